// Without precession each carrier adds to plus and cross by itself; see src/families/closed-form/polarization.ts.
// include closed-form/spectrum

// Whether to give the face-on amplitude and the unwrapped phase of the one carrier, in place of plus and cross.
override AMPLITUDE_AND_PHASE: bool;

fn aligned(carrier: Carrier) -> vec4f {
  let turns = fractionalTurns(carrier.phase);
  if (AMPLITUDE_AND_PHASE) {
    let unwrapped = turns + round(carrier.phase.rough - turns);
    return vec4f(carrier.amplitude * carrier.scales.plus, 0.0, TWO_PI * unwrapped, 0.0);
  }
  let h = carrier.amplitude * phasor(-turns);
  return vec4f(carrier.scales.plus * h, carrier.scales.cross * vec2f(h.y, -h.x));
}
