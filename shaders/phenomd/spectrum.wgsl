// IMRPhenomD on a grid of frequencies. A workgroup takes a block of one row's bins, with a loop for each stretch of
// the phase, so that a bin loads only the powers that its stretch has.
// include phenomd/ansatz

// Whether to give the face-on amplitude and the unwrapped phase, in place of plus and cross.
override AMPLITUDE_AND_PHASE: bool;

struct Parameters { bins: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var phenomRows: Table;

fn finish(row: PhenomRow, bin: i32, x: f32, phase: Phase, extraTurns: f32) {
  let amplitude = amplitudeAt(row, x);
  let turns = fixedTurns(phase.ticks) + phase.small + extraTurns;
  if (AMPLITUDE_AND_PHASE) {
    let unwrapped = turns + round(phase.rough + extraTurns - turns);
    emit(row.slot, bin, vec4f(amplitude * row.plusGain, 0.0, TWO_PI * unwrapped, 0.0));
  } else {
    let h = amplitude * phasor(-turns);
    emit(row.slot, bin, vec4f(row.plusGain * h, row.crossGain * vec2f(h.y, -h.x)));
  }
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let index = i32(group.y);
  let row = loadPhenomRow(phenomRows, index);
  let bins = parameters.bins;
  let end = min((i32(group.x) + 1) * PHENOM_DEVICE_BLOCK, bins);
  var bin = i32(group.x) * PHENOM_DEVICE_BLOCK + i32(thread);
  for (; bin < min(end, row.firstBin); bin += 64) { emit(row.slot, bin, vec4f()); }

  var terms = termsOf(index, 0);
  let second = termsOf(index, 1);
  let third = termsOf(index, 2);
  for (; bin < min(end, row.middleBin); bin += 64) {
    let first = powersAt(0, bins, bin);
    let x = first.all.x * row.massFrequency;
    var phase = plusTerms(Phase(row.inspiralTicks, 0.0, row.inspiralTurns), terms, first);
    phase = plusTerms(plusTerms(phase, second, powersAt(1, bins, bin)), third, powersAt(2, bins, bin));
    finish(row, bin, x, phase, row.square * x * x);
  }

  terms = termsOf(index, 3);
  for (; bin < min(end, row.lateBin); bin += 64) {
    let first = powersAt(0, bins, bin);
    let x = first.all.x * row.massFrequency;
    finish(row, bin, x, plusTerms(Phase(row.middleTicks, 0.0, row.middleTurns), terms, first), row.inverseCube / (x * x * x));
  }

  terms = termsOf(index, 4);
  for (; bin < min(end, row.endBin); bin += 64) {
    let first = powersAt(0, bins, bin);
    let x = first.all.x * row.massFrequency;
    let ringing = row.arctangent * arctangent((x - row.arctangentCentre) * row.arctangentRate);
    finish(row, bin, x, plusTerms(Phase(row.lateTicks, 0.0, row.lateTurns), terms, first), ringing);
  }

  for (; bin < end; bin += 64) { emit(row.slot, bin, vec4f()); }
}
