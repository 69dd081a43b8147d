// The weights of the co-orbital modes' basis functions: one fit each, at the spins of its own time.
// include precessing/fits
// include precessing/track

// [basis function]: (first batch, end, time, the time's interval)
@group(0) @binding(0) var basisFits: Table;
// [basis function][four rows]
@group(0) @binding(1) var weights: TableOut;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = i32(id.x);
  let basis = i32(id.y);
  if (4 * quad >= track.rows) { return; }
  let fit = integers(basisFits, basis);
  var sums = vec4f();
  for (var index = 4 * quad; index < 4 * quad + 4; index++) {
    let row = loadPrecessingRow(precessingRows, index);
    let tap = tapOf(index, fit.w, fit.z);
    let spin1 = withLength(vectorAt(tap, FIRST_SPIN), length(firstSpin(row)));
    let spin2 = withLength(vectorAt(tap, SECOND_SPIN), length(secondSpin(row)));
    let x = fitVariables(row, spin1.xyz, spin2.xyz, phasor(pairAt(tap, PHASE).x));
    sums = vec4f(sums.yzw, sumFit(x, fit.x, fit.y, 1));
  }
  textureStore(weights, texel(basis * (track.rows / 4) + quad), bitcast<vec4u>(sums));
}
