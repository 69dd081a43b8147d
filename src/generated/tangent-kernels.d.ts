/** The Wasm modules as base64, by the name of their build or of their closed form. Written by scripts/build.ts. */
export const KERNELS: Readonly<Record<string, string>>;
