// Combines one value from each of a workgroup's 64 threads. The result is thread 0's.

var<workgroup> partial: array<vec4f, 64>;

fn combined(a: vec4f, b: vec4f, withPeak: bool) -> vec4f {
  let peak = select(a.zw, b.zw, b.z > a.z || (b.z == a.z && b.w < a.w));
  return vec4f(a.xy + b.xy, select(a.zw + b.zw, peak, withPeak));
}

fn reduce(value: vec4f, thread: i32, withPeak: bool) -> vec4f {
  partial[thread] = value;
  workgroupBarrier();
  var result = value;
  if (thread < 8) {
    for (var i = thread + 8; i < 64; i += 8) { result = combined(result, partial[i], withPeak); }
    partial[thread] = result;
  }
  workgroupBarrier();
  if (thread == 0) {
    for (var i = 1; i < 8; i++) { result = combined(result, partial[i], withPeak); }
  }
  return result;
}

fn sumOverWorkgroup(value: vec4f, thread: i32) -> vec4f {
  return reduce(value, thread, false);
}

// The sums of x and y, the largest z, and the w that came with it.
fn sumAndPeakOverWorkgroup(value: vec4f, thread: i32) -> vec4f {
  return reduce(value, thread, true);
}
