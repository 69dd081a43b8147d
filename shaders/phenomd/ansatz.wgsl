// IMRPhenomD's amplitude (arXiv:1508.07253, equations 19, 21 and 30), and the pieces of its phase.
// include layout
// include turns

// [power group][fixed point, remainder][bin]. The twelve powers of f in the phase, each scaled into [-1/4, 1/4].
@group(0) @binding(2) var powers: Table;
// [row][five groups][whole part, fraction, all]: the turns that each scaled power is worth.
@group(0) @binding(3) var phaseTerms: Table;

struct Powers { fixed: vec4u, remainder: vec4f, all: vec4f }
struct Terms { whole: vec4u, fraction: vec4f, all: vec4f }

// An angle in turns: exact but for whole turns in `ticks` plus `small`, and unwrapped but rough in `rough`.
struct Phase { ticks: u32, small: f32, rough: f32 }

fn powersAt(group: i32, bins: i32, bin: i32) -> Powers {
  let fixed = words(powers, 2 * group * bins + bin);
  let remainder = floats(powers, (2 * group + 1) * bins + bin);
  return Powers(fixed, remainder, vec4f(bitcast<vec4i>(fixed)) * 0x1p-32f + remainder);
}

fn termsOf(index: i32, group: i32) -> Terms {
  let at = 3 * (5 * index + group);
  return Terms(words(phaseTerms, at), floats(phaseTerms, at + 1), floats(phaseTerms, at + 2));
}

// The product of the whole parts wraps exactly, and the cross terms are less than a turn: so 1e5 radians keep 1e-6.
fn plusTerms(phase: Phase, terms: Terms, at: Powers) -> Phase {
  return Phase(
    phase.ticks + dot(terms.whole, at.fixed),
    phase.small + dot(terms.fraction, at.all) + dot(terms.all - terms.fraction, at.remainder),
    phase.rough + dot(terms.all, at.all),
  );
}

// WGSL promises its own only to 4,096 units in the last place.
fn arctangent(x: f32) -> f32 {
  let size = abs(x);
  let z = min(size, 1.0) / max(size, 1.0);
  let far = z > 0.41421356;
  let r = select(z, (z - 1.0) / (z + 1.0), far);
  let y = r * r;
  let tail = 1.0 / 9.0 + y * (-1.0 / 11.0 + y * (1.0 / 13.0 - y / 15.0));
  let small = select(0.0, TWO_PI / 8.0, far) + r + r * y * (-1.0 / 3.0 + y * (1.0 / 5.0 + y * (-1.0 / 7.0 + y * tail)));
  return sign(x) * select(small, TWO_PI / 4.0 - small, size > 1.0);
}

// x^(-7/6) A(x).
fn amplitudeAt(row: PhenomRow, x: f32) -> f32 {
  let w = exp2(log2(x) / 3.0);
  let high = row.inspiral6 + w * (row.inspiral7 + w * (row.inspiral8 + w * row.inspiral9));
  let inspiral = 1.0 + w * w * (row.inspiral2 + w * (row.inspiral3 + w * (row.inspiral4 + w * (row.inspiral5 + w * high))));
  let y = x - PHENOM_JOIN_AMPLITUDE;
  let middle = row.middle0 + y * (row.middle1 + y * (row.middle2 + y * (row.middle3 + y * row.middle4)));
  let z = (x - row.ringdown) * row.lateRate;
  let late = row.lateGain * exp(-row.lateDecay * z) / (1.0 + z * z);
  return select(select(middle, late, x >= row.peak), inspiral, y < 0.0) / (x * sqrt(w));
}
