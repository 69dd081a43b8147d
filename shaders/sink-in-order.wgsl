// For sink-planes.wgsl, where the chunk's rows follow one another in the output.

fn placeOf(row: i32) -> i32 {
  return row;
}
