export { type PsdFileOptions, readPsd } from "./psd-file.js";
export { readStrain } from "./strain-file.js";
