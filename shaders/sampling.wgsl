// The entry point of every kernel that samples a model in time. The model supplies
//   fn sampleAt(row: SampledRow, index: i32, part: i32, n: i32, time: f32) -> vec2f
// and this tapers, scales and pads. An item is two samples: both first components, then both second ones.
// include layout
// include turns

// Whether samples lie at `sampleTimes` or evenly.
override LISTED_TIMES: bool;

// Items before `firstItem` are left out of the result.
struct Sampling { firstItem: i32, items: i32, parts: i32 }

@group(0) @binding(10) var<uniform> sampling: Sampling;
@group(0) @binding(11) var sampledRows: Table;
// Each time as (its f32, what that leaves of the f64, 0, 0).
@group(0) @binding(12) var sampleTimes: Table;

fn timeBetween(row: SampledRow, earlier: i32, n: i32) -> f32 {
  if (!LISTED_TIMES) { return f32(n - earlier) * row.step; }
  let start = words(sampleTimes, earlier);
  let difference = floats(sampleTimes, n).xy - bitcast<vec2f>(start.xy);
  // The third word is zero, which the compiler cannot know: it stops the two differences from being reassociated.
  return (bitcast<f32>(bitcast<u32>(difference.x) | start.z) + difference.y) * row.step;
}

fn finishedSample(row: SampledRow, index: i32, part: i32, wanted: i32) -> vec2f {
  let n = clamp(wanted, row.first, row.end - 1);
  let sinceAnchor = timeBetween(row, row.anchorSample, n);
  let taper = smoothStep(row.taperAtAnchor + sinceAnchor * row.taperRate);
  return select(vec2f(), sampleAt(row, index, part, n, row.anchorTime + sinceAnchor) * (taper * row.scale), n == wanted);
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let index = i32(group.y);
  let part = i32(group.z);
  let row = loadSampledRow(sampledRows, index);
  let outRow = row.slot * sampling.parts + part;
  let blockStart = sampling.firstItem + i32(group.x) * SAMPLING_BLOCK;
  let blockEnd = min(blockStart + SAMPLING_BLOCK, sampling.items);
  let signalEnd = select(0, min(blockEnd, (row.end + 1) >> 1), row.first < row.end);
  // Three loops, not one with a branch: llvmpipe runs both sides of a branch.
  var item = blockStart + i32(thread);
  for (; item < min(blockEnd, row.first >> 1); item += 64) { emit(outRow, item - sampling.firstItem, vec4f()); }
  for (; item < signalEnd; item += 64) {
    let even = finishedSample(row, index, part, 2 * item);
    let odd = finishedSample(row, index, part, 2 * item + 1);
    emit(outRow, item - sampling.firstItem, vec4f(even.x, odd.x, even.y, odd.y));
  }
  for (; item < blockEnd; item += 64) { emit(outRow, item - sampling.firstItem, vec4f()); }
}
