// A table is a list of four-word texels, folded into the rows of a texture. Textures are cached on every GPU, are not
// limited to eight a kernel, and cost llvmpipe a sixth of what a storage buffer's loads do.

alias Table = texture_2d<u32>;
alias TableOut = texture_storage_2d<rgba32uint, write>;

fn texel(index: i32) -> vec2i {
  return vec2i(index & (TABLE_WIDTH - 1), index >> TABLE_WIDTH_BITS);
}

fn words(table: Table, index: i32) -> vec4u {
  return textureLoad(table, texel(index), 0);
}

fn floats(table: Table, index: i32) -> vec4f {
  return bitcast<vec4f>(words(table, index));
}

fn integers(table: Table, index: i32) -> vec4i {
  return bitcast<vec4i>(words(table, index));
}
