// Interpolates NRHybSur3dq8's pieces and sums its modes. The pieces are B-spline coefficients, from matmul.wgsl.
// Single precision cannot hold the times or the phase of a long inspiral, so both count from the start of a segment
// of knots, where the host has found them in double precision.
// include sampling
// include turns

override SLOPE: bool;

// Intervals and segments count from the first that the chunk touches, which is `firstInterval` in `intervals`.
struct Parameters { rows: i32, quads: i32, segments: i32, firstInterval: i32, termsPerPart: i32, terms: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
// [piece][row][four coefficients]. Piece 0 is the phase, in radians from its segment's first coefficient.
@group(0) @binding(1) var pieces: Table;
// [interval]: (its start within its segment, 1 / its length), then the knots two and one before it and two and three
// after it, in its own lengths from its start.
@group(0) @binding(2) var intervals: Table;
// [row][segment]: its first sample, that sample's time within it, half its first phase coefficient in fixed point, and
// the phase's rise to the next segment.
@group(0) @binding(3) var segments: Table;
// [row][term]: the gains of Re z and Im z (src/models/hybrid/gains.ts).
@group(0) @binding(4) var gains: Table;
// [term]: the real piece, the imaginary piece (or -1 for none), and m.
@group(0) @binding(5) var<uniform> terms: array<vec4i, 2 * HYBRID_MAX_MODES>;

const SEGMENT = 1 << HYBRID_SEGMENT_BITS;

fn findSegment(index: i32, n: i32) -> i32 {
  var segment = 0;
  for (var stride = 1 << firstLeadingBit(u32(parameters.segments)); stride > 0; stride >>= 1) {
    let next = min(segment + stride, parameters.segments - 1);
    segment = select(segment, next, integers(segments, index * parameters.segments + next).x <= n);
  }
  return segment;
}

// The outer B-splines are plain cubes; the inner two follow because the four reproduce 1 and t.
fn blend(knots: vec4f, first: f32, last: f32, line: f32, total: f32) -> vec4f {
  let outer = vec2f(first / ((1.0 + knots.y) * (1.0 + knots.x)), last / (knots.z * knots.w));
  let third = (line + outer.x * (1.0 + knots.x) - outer.y * (knots.z + knots.w + knots.y)) / (knots.z + knots.y);
  return vec4f(outer.x, total - outer.x - third - outer.y, third, outer.y);
}

// Spreads four weights over the two texels that their coefficients lie in.
fn aligned(w: vec4f, offset: i32) -> mat2x4f {
  let odd = (offset & 1) == 1;
  let low = select(w, vec4f(0.0, w.xyz), odd);
  let high = select(0.0, w.w, odd);
  let far = (offset & 2) == 2;
  return mat2x4f(select(low, vec4f(0.0, 0.0, low.xy), far), select(vec4f(high, 0.0, 0.0, 0.0), vec4f(low.zw, high, 0.0), far));
}

struct Stencil { at: i32, value: mat2x4f, slope: mat2x4f }

// A piece's value and slope.
fn pieceAt(stencil: Stencil, piece: i32) -> vec2f {
  let at = max(piece, 0) * parameters.rows * parameters.quads + stencil.at;
  let low = floats(pieces, at);
  let high = floats(pieces, at + 1);
  let both = vec2f(dot(low, stencil.value[0]) + dot(high, stencil.value[1]), dot(low, stencil.slope[0]) + dot(high, stencil.slope[1]));
  return select(vec2f(), both, piece >= 0);
}

fn sampleAt(row: SampledRow, index: i32, part: i32, n: i32, roughTime: f32) -> vec2f {
  let segment = findSegment(index, n);
  let anchor = words(segments, index * parameters.segments + segment);
  let time = bitcast<f32>(anchor.y) + timeBetween(row, bitcast<i32>(anchor.x), n);
  var j = segment * SEGMENT;
  for (var stride = SEGMENT / 2; stride > 0; stride >>= 1) {
    j += select(0, stride, floats(intervals, 2 * (parameters.firstInterval + j + stride)).x <= time);
  }
  let interval = floats(intervals, 2 * (parameters.firstInterval + j));
  let knots = floats(intervals, 2 * (parameters.firstInterval + j) + 1);
  let u = (time - interval.x) * interval.y;
  let v = 1.0 - u;
  let value = blend(knots, v * v * v, u * u * u, 3.0 * u - 1.0 + knots.y, 1.0);
  let slope = blend(knots, -v * v, u * u, 1.0, 0.0) * (3.0 * interval.y);
  let stencil = Stencil(index * parameters.quads + (j >> 2), aligned(value, j), aligned(slope, j));

  let rises = select(vec4f(), vec4f(bitcast<f32>(anchor.w)), (j & (SEGMENT - 1)) + vec4i(0, 1, 2, 3) >= vec4i(SEGMENT));
  let phase = 0.5 * (pieceAt(stencil, 0) + vec2f(dot(rises, value), dot(rises, slope)));
  let turns = fixedTurns(anchor.z) + fract(phase.x / TWO_PI);

  var sum = vec2f();
  for (var i = part * parameters.termsPerPart; i < (part + 1) * parameters.termsPerPart; i++) {
    let term = terms[i];
    let re = pieceAt(stencil, term.x);
    let im = pieceAt(stencil, term.y);
    let m = f32(term.z);
    let mode = select(vec2f(re.x, im.x), vec2f(re.y, im.y) + m * phase.y * vec2f(im.x, -re.x), SLOPE);
    sum += product(mode, phasor(-m * turns)) * floats(gains, index * parameters.terms + i).xy;
  }
  return sum;
}
