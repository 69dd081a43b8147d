// Samples the series that an inverse transform has left in a table.
// include sampling

struct Parameters { half: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var source: Table;
// [row]: where in its series the row's sample `first` is.
@group(0) @binding(2) var offsets: Table;
// [part]: the gains of plus and cross.
@group(0) @binding(3) var<uniform> gains: array<vec4f, 2>;

fn sampleAt(row: SampledRow, index: i32, part: i32, n: i32, time: f32) -> vec2f {
  let i = n - row.first + integers(offsets, index).x;
  let pair = floats(source, index * parameters.half + (i >> 1));
  return select(pair.xz, pair.yw, (i & 1) == 1) * gains[part].xy;
}
