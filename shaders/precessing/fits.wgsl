// The sparse polynomial fits. Monomials are built by selection, since a thread's table of them would spill.
// include layout
// include turns

// Batches of eight terms: two texels of coefficients, then one of 16-bit codes (two bits for each variable's order).
@group(0) @binding(9) var terms: Table;

struct Variables { massRatio: f32, first: vec3f, second: vec3f }

// `phase` is the orbital phase's phasor, which turns the spins into the co-orbital frame.
fn fitVariables(row: PrecessingRow, spin1: vec3f, spin2: vec3f, phase: vec2f) -> Variables {
  return Variables(
    row.massRatioVariable,
    vec3f(product(spin1.xy, conjugate(phase)), row.firstFromSpin1 * spin1.z + row.firstFromSpin2 * spin2.z),
    vec3f(product(spin2.xy, conjugate(phase)), row.secondFromSpin1 * spin1.z + row.secondFromSpin2 * spin2.z),
  );
}

// A bit is tested by moving it to the sign, which a blend instruction reads as it is.
fn either(otherwise: vec4f, x: f32, codes: vec4u, bit: u32) -> vec4f {
  return select(otherwise, vec4f(x), bitcast<vec4i>(codes << vec4u(31 - bit)) < vec4i());
}

fn power(x: f32, codes: vec4u, bit: u32) -> vec4f {
  return either(either(vec4f(1.0), x, codes, bit), x * x, codes, bit + 1);
}

fn powers(x: vec3f, codes: vec4u, bit: u32) -> vec4f {
  return power(x.x, codes, bit) * power(x.y, codes, bit + 2) * power(x.z, codes, bit + 4);
}

fn monomials(x: Variables, codes: vec4u, bit: u32) -> vec4f {
  let ofMassRatio = either(vec4f(1.0), x.massRatio, codes, bit) * either(vec4f(1.0), x.massRatio * x.massRatio, codes, bit + 1);
  return ofMassRatio * powers(x.first, codes, bit + 2) * powers(x.second, codes, bit + 8);
}

// Sums every `stride`th batch of [first, end).
fn sumFit(x: Variables, first: i32, end: i32, stride: i32) -> f32 {
  var sum = vec4f();
  for (var batch = first; batch < end; batch += stride) {
    let codes = words(terms, 3 * batch + 2);
    sum += floats(terms, 3 * batch) * monomials(x, codes, 0) + floats(terms, 3 * batch + 1) * monomials(x, codes, 16);
  }
  return dot(sum, vec4f(1.0));
}

// Zero stays zero.
fn withLength(vector: vec4f, wanted: f32) -> vec4f {
  let squared = dot(vector, vector);
  return select(vec4f(), vector * (wanted / sqrt(squared)), squared > 1e-36);
}

fn firstSpin(row: PrecessingRow) -> vec4f {
  return vec4f(row.spin1x, row.spin1y, row.spin1z, 0.0);
}

fn secondSpin(row: PrecessingRow) -> vec4f {
  return vec4f(row.spin2x, row.spin2y, row.spin2z, 0.0);
}
