export type * from "../base/webgpu-types.js";
export { type NoiseCurve, type PsdFileOptions, readPsd } from "./noise/read.js";
export { readStrain } from "./strain/read.js";
export type { RecordedStrain, StrainFileOptions, StrainFlag } from "./strain/types.js";
export { type ParameterTable, readTable, type TableOptions } from "./tables/read.js";
