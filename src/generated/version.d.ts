/** Written by scripts/build.ts. */
export const VERSION: string;
