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
// [row][term], rising by m: the gains of Re z and Im z (src/models/hybrid/gains.ts), then the real and the imaginary
// piece (each plus 1, or 0 for none) in the halves of a word, then m.
@group(0) @binding(4) var terms: Table;

const SEGMENT = 1 << HYBRID_SEGMENT_BITS;

fn findSegment(index: i32, n: i32) -> i32 {
  var segment = 0;
  for (var stride = 1 << firstLeadingBit(u32(parameters.segments)); stride > 0; stride >>= 1) {
    let next = min(segment + stride, parameters.segments - 1);
    segment = select(segment, next, integers(segments, index * parameters.segments + next).x <= n);
  }
  return segment;
}

// The four B-splines' weights at four samples. The outer two are plain cubes; the inner two follow because the four
// reproduce 1 and t.
fn blend(knots: vec4f, first: vec4f, last: vec4f, line: vec4f, total: f32) -> mat4x4f {
  let w0 = first / ((1.0 + knots.y) * (1.0 + knots.x));
  let w3 = last / (knots.z * knots.w);
  let w2 = (line + w0 * (1.0 + knots.x) - w3 * (knots.z + knots.w + knots.y)) / (knots.z + knots.y);
  return mat4x4f(w0, total - w0 - w2 - w3, w2, w3);
}

// A piece's four coefficients on interval j, which lie across two texels.
fn coefficientsOf(piece: i32, index: i32, j: i32) -> vec4f {
  let at = (max(piece, 0) * parameters.rows + index) * parameters.quads + (j >> 2);
  let low = floats(pieces, at);
  let high = floats(pieces, at + 1);
  let far = (j & 2) == 2;
  let five = select(low, vec4f(low.zw, high.xy), far);
  let four = select(five, vec4f(five.yzw, select(high.x, high.z, far)), (j & 1) == 1);
  return select(vec4f(), four, piece >= 0);
}

fn sumModes(index: i32, part: i32, j: i32, anchor: vec4u, value: mat4x4f, slope: mat4x4f) -> Complex4 {
  let rises = select(vec4f(), vec4f(bitcast<f32>(anchor.w)), (j & (SEGMENT - 1)) + vec4i(0, 1, 2, 3) >= vec4i(SEGMENT));
  let phase = 0.5 * (coefficientsOf(0, index, j) + rises);
  let turns = fixedTurns(anchor.z) + fract(value * phase / TWO_PI);
  let firstTerm = index * parameters.terms + part * parameters.termsPerPart;
  let step = phasors(-turns);
  var turn = Complex4(vec4f(1.0), vec4f());
  var order = 0;
  var m = 0;
  var sum = Complex4();
  // Each turn of the loop raises m if the term needs that, and adds the term once m is its own.
  for (var i = firstTerm; i < firstTerm + parameters.termsPerPart; i += i32(order == m)) {
    let term = words(terms, i);
    m = i32(term.w);
    let raised = product4(turn, step);
    turn = Complex4(select(turn[0], raised[0], order < m), select(turn[1], raised[1], order < m));
    order += i32(order < m);
    let coefficients = mat2x4f(coefficientsOf(i32(term.z & 0xffff) - 1, index, j), coefficientsOf(i32(term.z >> 16) - 1, index, j));
    var mode = value * coefficients;
    if (SLOPE) { mode = slope * coefficients + scaled4(Complex4(mode[1], -mode[0]), f32(m) * (slope * phase)); }
    let z = product4(mode, turn);
    let gain = select(vec2f(), bitcast<vec2f>(term.xy), order == m);
    sum += Complex4(z[0] * gain.x, z[1] * gain.y);
  }
  return sum;
}

// Each turn of the loop serves all the samples that share an interval, which in the inspiral is nearly always all four.
fn samplesAt(row: SampledRow, index: i32, part: i32, n: vec4i, roughTimes: vec4f) -> Complex4 {
  var result = Complex4();
  var next = n.x;
  loop {
    let segment = findSegment(index, next);
    let anchor = words(segments, index * parameters.segments + segment);
    let times = bitcast<f32>(anchor.y) + timesSince(row, bitcast<i32>(anchor.x), n);
    let isNext = n == vec4i(next);
    let time = select(select(select(times.w, times.z, isNext.z), times.y, isNext.y), times.x, isNext.x);
    var j = segment * SEGMENT;
    for (var stride = SEGMENT / 2; stride > 0; stride >>= 1) {
      j += select(0, stride, floats(intervals, 2 * (parameters.firstInterval + j + stride)).x <= time);
    }
    let interval = floats(intervals, 2 * (parameters.firstInterval + j));
    let knots = floats(intervals, 2 * (parameters.firstInterval + j) + 1);
    let u = (times - interval.x) * interval.y;
    let v = 1.0 - u;
    let value = blend(knots, v * v * v, u * u * u, 3.0 * u - 1.0 + knots.y, 1.0);
    let slope = blend(knots, -v * v, u * u, vec4f(1.0), 0.0) * (3.0 * interval.y);
    let sum = sumModes(index, part, j, anchor, value, slope);
    let pending = n >= vec4i(next);
    result = Complex4(select(result[0], sum[0], pending), select(result[1], sum[1], pending));
    let beyond = select(vec4i(row.end), n, (n > vec4i(next)) & (u >= vec4f(1.0)));
    next = min(min(beyond.x, beyond.y), min(beyond.z, beyond.w));
    continuing { break if next == row.end; }
  }
  return result;
}
