// An item is two numbers of the first output, then two of the second.
// include sink-planes

// It has only one of each: x and z.
override IS_SCALAR: bool;

@group(0) @binding(22) var<storage, read_write> secondPlane: array<f32>;

fn emit(row: i32, item: i32, value: vec4f) {
  let start = startOf(row);
  if (IS_SCALAR) {
    firstPlane[start + item] = value.x;
    secondPlane[start + item] = value.z;
  } else {
    let at = 2 * item;
    emitTwo(start, at, value.xy);
    if (at < sink.length) { secondPlane[start + at] = value.z; }
    if (at + 1 < sink.length) { secondPlane[start + at + 1] = value.w; }
  }
}
