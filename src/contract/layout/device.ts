/** The shape of the textures that hold tables; 4,096 is the width that every adapter grants. */
export const TABLE = { width: 4096, widthBits: 12 } as const;

/** Products that one dispatch of the matrix kernel can make. */
export const MATMUL = { ranges: 64 } as const;
