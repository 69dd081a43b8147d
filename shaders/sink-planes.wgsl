// What the sinks share that lay results out as the caller will see them. A kernel emits `parts` rows of `length` numbers
// for each row of the result. sink-in-order.wgsl or sink-scattered.wgsl gives
//   fn placeOf(row: i32) -> i32

struct Sink { length: i32, parts: i32, start: i32 }

@group(0) @binding(20) var<uniform> sink: Sink;
@group(0) @binding(21) var<storage, read_write> firstPlane: array<f32>;

fn startOf(row: i32) -> i32 {
  return sink.start + placeOf(row) * sink.length;
}

fn emitTwo(start: i32, at: i32, value: vec2f) {
  if (at < sink.length) { firstPlane[start + at] = value.x; }
  if (at + 1 < sink.length) { firstPlane[start + at + 1] = value.y; }
}
