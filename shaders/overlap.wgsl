// The sums from which the radiated quantities follow (src/base/math/radiation.ts). A workgroup takes one overlap of one row;
// one more workgroup a row finds the peak power.
// include layout
// include reduce

struct Parameters { modes: i32, items: i32, firstItem: i32, overlaps: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
// [row][mode][two samples], from sampling.wgsl.
@group(0) @binding(1) var slopes: Table;
@group(0) @binding(2) var values: Table;
// [overlap]: its two series.
@group(0) @binding(3) var pairs: Table;
// [two samples]: their weights. A row's first sample has a weight of its own.
@group(0) @binding(4) var widths: Table;
// [row]: its first sample, and that weight.
@group(0) @binding(5) var firstCells: Table;

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let overlap = i32(group.x);
  let row = i32(group.y);
  let pair = integers(pairs, overlap);
  let firstCell = floats(firstCells, row);
  let first = i32(firstCell.x);
  let rowStart = row * parameters.modes * parameters.items - parameters.firstItem;
  let end = parameters.firstItem + parameters.items;
  let isPeak = overlap == parameters.overlaps;
  var result = vec4f();
  for (var item = (first >> 1) + i32(thread); item < select(end, 0, isPeak); item += 64) {
    let at = rowStart + (pair.x % parameters.modes) * parameters.items + item;
    let a = select(floats(values, at), floats(slopes, at), pair.x < parameters.modes);
    let b = floats(slopes, rowStart + pair.y * parameters.items + item);
    let weights = select(floats(widths, item).xy, firstCell.yy, 2 * item + vec2i(0, 1) == vec2i(first));
    result += vec4f(dot(weights, a.xy * b.xy + a.zw * b.zw), dot(weights, a.zw * b.xy - a.xy * b.zw), 0.0, 0.0);
  }
  for (var item = (first >> 1) + i32(thread); item < select(0, end, isPeak); item += 64) {
    var power = vec4f();
    for (var mode = 0; mode < parameters.modes; mode++) {
      let slope = floats(slopes, rowStart + mode * parameters.items + item);
      power += slope * slope;
    }
    result.z = max(result.z, max(power.x + power.z, power.y + power.w));
  }
  result = sumAndPeakOverWorkgroup(result, i32(thread));
  if (thread == 0) { emit(row, overlap, select(result, result.zzzz, isPeak)); }
}
