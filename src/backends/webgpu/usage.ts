/** WebGPU's flag constants are not globals in Node. */
export const BUFFER = { mapRead: 1, copyFrom: 4, copyTo: 8, uniform: 64, storage: 128, queryResolve: 512 } as const;
export const TEXTURE = { copyTo: 2, sampled: 4, storage: 8 } as const;
