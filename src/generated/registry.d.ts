/** models/registry.json. Written by scripts/build.ts. */
export const TABLES: {
  version: 1;
  models: Record<
    string,
    { citations: string[]; files: { name: string; bytes?: number; md5: string; licence: string; urls: string[] }[] }
  >;
  citations: Record<string, Record<string, string>>;
};
