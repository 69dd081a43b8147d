// Combines one value from each of a workgroup's 64 threads: x and y by their sums, z by its largest, and w as the w that
// came with that z.

var<workgroup> partial: array<vec4f, 64>;

fn combined(a: vec4f, b: vec4f) -> vec4f {
  return vec4f(a.xy + b.xy, select(a.zw, b.zw, b.z > a.z || (b.z == a.z && b.w < a.w)));
}

// The result is thread 0's.
fn reduce(value: vec4f, thread: i32) -> vec4f {
  partial[thread] = value;
  workgroupBarrier();
  var result = value;
  if (thread < 8) {
    for (var i = thread + 8; i < 64; i += 8) { result = combined(result, partial[i]); }
    partial[thread] = result;
  }
  workgroupBarrier();
  if (thread == 0) {
    for (var i = 1; i < 8; i++) { result = combined(result, partial[i]); }
  }
  return result;
}
