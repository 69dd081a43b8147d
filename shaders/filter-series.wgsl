// The matched filter's output, and the times in which its peak is sought.
// include network

// Those times run from firstOffset past sample firstCell to lastOffset past sample lastCell.
struct Parameters { length: i32, firstCell: i32, lastCell: i32, firstOffset: f32, lastOffset: f32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
// correlate.wgsl's result, transformed.
@group(0) @binding(1) var series: Table;

// The series is periodic.
fn sampleOf(row: i32, detector: i32, n: i32) -> vec2f {
  var inside = n;
  if (n < 0 || n >= parameters.length) { inside = (n + 32 * parameters.length) % parameters.length; }
  let both = floats(series, (row * ((network.detectors + 1) / 2) + detector / 2) * parameters.length + inside);
  return select(both.xy, both.zw, (detector & 1) == 1);
}

// The least and the most offset from sample n that are searched.
fn cellRange(n: i32) -> vec2f {
  return vec2f(
    select(-0.5, parameters.firstOffset, n == parameters.firstCell),
    select(0.5, parameters.lastOffset, n == parameters.lastCell),
  );
}
