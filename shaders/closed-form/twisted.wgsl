// Turns the co-precessing waveform into the observer's polarizations. kernels/closed-form/twist.ts has the formulas.
// include closed-form/spectrum

// The complex product of m with one axis of polarization.
fn alongAxis(axis: vec3f, alpha: vec2f, cosBeta: f32, sinBeta: f32) -> vec2f {
  return vec2f(cosBeta * dot(axis.xy, alpha) - sinBeta * axis.z, axis.x * alpha.y - axis.y * alpha.x);
}

fn twisted(carrier: Carrier, twist: TwistRow, alpha: Phase, aligned: f32) -> vec4f {
  let turns = fractionalTurns(alpha);
  let both = phasors(vec4f(-fractionalTurns(carrier.phase) - 2.0 * turns, turns, 0.0, 0.0));
  let h = carrier.scales.plus * carrier.amplitude * vec2f(both[0].x, both[1].x);
  let beta = normalize(vec2f(abs(aligned) + 1e-15, twist.inPlaneMomentum));
  let p = alongAxis(vec3f(twist.pX, twist.pY, twist.pZ), vec2f(both[0].y, both[1].y), beta.x, beta.y);
  let q = alongAxis(vec3f(twist.qX, twist.qY, twist.qZ), vec2f(both[0].y, both[1].y), beta.x, beta.y);
  return vec4f(product(h, 0.5 * product(p - q, p + q)), product(h, product(p, q)));
}
