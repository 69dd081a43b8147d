// For sink-planes.wgsl, where other rows lie between the chunk's in the caller's buffer.
// include layout

@group(0) @binding(23) var sinkPlaces: Table;

fn placeOf(row: i32) -> i32 {
  let whole = row / sink.parts;
  return integers(sinkPlaces, whole >> 2)[whole & 3] * sink.parts + row % sink.parts;
}
