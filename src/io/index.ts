export type * from "../base/webgpu-types.js";
export type { BankAttributes } from "./bank/format.js";
export { readWaveforms, type StoredWaveforms, type WaveformFileOptions } from "./bank/read.js";
export type { WaveformBank } from "./bank/waveform-bank.js";
export { type NoiseCurve, type PsdFileOptions, readPsd } from "./noise/read.js";
export { readStrain } from "./strain/read.js";
export type { RecordedStrain, StrainFileOptions, StrainFlag } from "./strain/types.js";
export { type ParameterTable, readTable, type TableOptions } from "./tables/read.js";
