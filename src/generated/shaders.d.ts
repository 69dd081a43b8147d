/** The files of shaders/ by path, without the extension, and "layout". Written by scripts/build.ts. */
export const SHADERS: Readonly<Record<string, string>>;
