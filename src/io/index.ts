export { type PsdFileOptions, readPsd } from "./psd-file.js";
export { readStrain } from "./strain-file.js";
export { type ParameterTable, readTable } from "./tables/read.js";
