// The sink that lays results out as the caller will see them, with `length` numbers a row.

// 0: an item is two numbers of the first output, then two of the second, which starts at `secondPlane`.
// 1: the same two pairs are the real and the imaginary parts of one complex output.
// 2: an item is four numbers of one output.
// 3: an item is one number (x) of the first output and one (z) of the second.
override ARRANGEMENT: i32;

struct Sink { length: i32, secondPlane: i32 }

@group(0) @binding(20) var<uniform> sink: Sink;
@group(0) @binding(21) var<storage, read_write> sinkBuffer: array<f32>;

fn emitTwo(start: i32, at: i32, value: vec2f) {
  if (at < sink.length) { sinkBuffer[start + at] = value.x; }
  if (at + 1 < sink.length) { sinkBuffer[start + at + 1] = value.y; }
}

fn emit(row: i32, item: i32, value: vec4f) {
  let start = row * sink.length;
  if (ARRANGEMENT == 0) {
    emitTwo(start, 2 * item, value.xy);
    emitTwo(start + sink.secondPlane, 2 * item, value.zw);
  } else if (ARRANGEMENT == 3) {
    sinkBuffer[start + item] = value.x;
    sinkBuffer[start + sink.secondPlane + item] = value.z;
  } else {
    let ordered = select(value, value.xzyw, ARRANGEMENT == 1);
    emitTwo(start, 4 * item, ordered.xy);
    emitTwo(start, 4 * item + 2, ordered.zw);
  }
}
