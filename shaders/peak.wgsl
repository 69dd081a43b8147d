// The matched filter's highest peak in continuous time, by the method of kernels/peak.ts, which explains its
// steps. A workgroup takes one row in one detector, and emits two items: (re, im, sample, <h|h>), and the offset.
// include filter-series
// include reduce

const NEWTON_STEPS = 3;

// What loudest.wgsl has found.
@group(0) @binding(2) var loudest: Table;
// [sample][three texels]: cellWeights of src/base/math/peak-cell.ts.
@group(0) @binding(3) var weights: Table;

struct Peak { z: vec2f, sample: i32, offset: f32 }

var<workgroup> peaks: array<Peak, 64>;

fn bendAt(row: i32, detector: i32, n: i32) -> f32 {
  let z = sampleOf(row, detector, n);
  let before = sampleOf(row, detector, n - 1);
  let after = sampleOf(row, detector, n + 1);
  let turn = product(after, conjugate(z)) + product(z, conjugate(before));
  // Scaling comes first, since the square of a turn may not fit a float.
  let scaled = turn / max(max(abs(turn.x), abs(turn.y)), 1e-37);
  let unit = scaled / max(length(scaled), 1e-3);
  return length(2.0 * z - product(after, conjugate(unit)) - product(before, unit));
}

fn mayExceed(row: i32, detector: i32, n: i32, bestPower: f32) -> bool {
  let z = sampleOf(row, detector, n);
  if (!(dot(z, z) > CELL_LEAST_SHARE * bestPower)) { return false; }
  var bend = bendAt(row, detector, n);
  if (dot(z, z) > CELL_NEAR_SHARE * bestPower) {
    bend = max(bend, max(bendAt(row, detector, n - 1), bendAt(row, detector, n + 1)));
  }
  let bound = length(z) + bend / 2.0;
  return bound * bound > bestPower * (1.0 + 2e-6);
}

// The polynomial's terms, in rising powers.
struct Cell { re: mat3x4f, im: mat3x4f }

fn fitCell(row: i32, detector: i32, n: i32) -> Cell {
  var cell = Cell();
  var unit = vec2f(1.0, 0.0);
  for (var i = 0; i <= 2 * CELL_REACH; i++) {
    let w = product(sampleOf(row, detector, n + i - CELL_REACH), unit);
    let own = mat3x4f(floats(weights, 3 * i), floats(weights, 3 * i + 1), floats(weights, 3 * i + 2));
    cell.re += own * w.x;
    cell.im += own * w.y;
    unit = vec2f(-unit.y, unit.x);
  }
  return cell;
}

// The columns are w, its slope, and half of its second derivative.
fn evaluate(cell: Cell, t: f32) -> mat3x2f {
  var w = mat3x2f();
  for (var j = CELL_TERMS - 1; j >= 0; j--) {
    w = w * t + mat3x2f(vec2f(cell.re[j >> 2][j & 3], cell.im[j >> 2][j & 3]), w[0], w[1]);
  }
  return w;
}

fn climbPart(cell: Cell, n: i32, reach: vec2f) -> Peak {
  var t = reach.x;
  var w = mat3x2f();
  for (var k = 0; k <= 2; k++) {
    let point = mix(reach.x, reach.y, 0.5 * f32(k));
    let value = evaluate(cell, point);
    if (dot(value[0], value[0]) > dot(w[0], w[0])) {
      w = value;
      t = point;
    }
  }
  for (var steps = 0; steps < NEWTON_STEPS; steps++) {
    let rise = dot(w[0], w[1]);
    let fall = -dot(w[1], w[1]) - 2.0 * dot(w[0], w[2]);
    let step = select(CELL_LONGEST_STEP * sign(rise), rise / fall, CELL_LONGEST_STEP * fall > abs(rise));
    t = clamp(t + step, reach.x, reach.y);
    w = evaluate(cell, t);
  }
  return Peak(product(w[0], phasor(-t / 4.0)), n, t);
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let detector = i32(group.x);
  let row = i32(group.y);
  let found = floats(loudest, row * network.detectors + detector);
  var best = Peak(vec2f(), parameters.firstCell, max(0.0, parameters.firstOffset));
  for (var n = parameters.firstCell + i32(thread); n <= parameters.lastCell; n += 64) {
    let isEnd = n == parameters.firstCell || n == parameters.lastCell;
    if (isEnd || n == i32(found.w) || mayExceed(row, detector, n, max(found.z, dot(best.z, best.z)))) {
      let cell = fitCell(row, detector, n);
      let reach = cellRange(n);
      for (var half = 0.0; half < 1.0; half += 0.5) {
        let peak = climbPart(cell, n, mix(reach.xx, reach.yy, vec2f(half, half + 0.5)));
        if (dot(peak.z, peak.z) > dot(best.z, best.z)) { best = peak; }
      }
    }
  }
  peaks[thread] = best;
  let winner = sumAndPeakOverWorkgroup(vec4f(0.0, 0.0, dot(best.z, best.z), f32(thread)), i32(thread));
  if (thread == 0) {
    let peak = peaks[i32(winner.w)];
    emit(row, 2 * detector, vec4f(peak.z, f32(peak.sample), found.x));
    emit(row, 2 * detector + 1, vec4f(peak.offset));
  }
}
