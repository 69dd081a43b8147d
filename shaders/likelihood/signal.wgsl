// One detector's part in a likelihood, at any multiples of deltaF. Strain squared would underflow, so the spectra come
// without their scale, and the weights scaled to at most 1.
// include layout
// include turns

// Whether any detector has a calibration error.
override CALIBRATED: bool;

// `cubicTexels` is the room for one detector's cubics in one row.
struct Sums { frequencies: i32, first: i32, detectors: i32, cubicTexels: i32 }

@group(0) @binding(4) var<uniform> sums: Sums;
// [row][frequency]: plus and cross.
@group(0) @binding(5) var spectra: Table;
// [detector][frequency]: the complex weight in <d|h>, the weight in <h|h>, and the multiple of deltaF.
@group(0) @binding(6) var weights: Table;
// [row][detector]: the turns of the delay for each multiple of deltaF (two words), then F+ and Fx.
@group(0) @binding(7) var responses: Table;
// [detector][frequency]: its position in an interval of the calibration's spline, and that interval.
@group(0) @binding(8) var places: Table;
// [row][detector][interval][power]: the cubics of dA and dPhi, two powers a texel.
@group(0) @binding(9) var cubics: Table;

// (1 + dA) (2 + i dPhi) / (2 - i dPhi); see src/base/math/calibration.ts.
fn calibrationFactor(row: i32, detector: i32, k: i32) -> vec2f {
  let place = floats(places, detector * sums.frequencies + k);
  let at = (row * sums.detectors + detector) * sums.cubicTexels + 2 * i32(place.y);
  let low = floats(cubics, at);
  let high = floats(cubics, at + 1);
  let error = low.xy + place.x * (low.zw + place.x * (high.xy + place.x * high.zw));
  return (1.0 + error.x) / (4.0 + error.y * error.y) * vec2f(4.0 - error.y * error.y, 4.0 * error.y);
}

// Frequency k's complex term of <d|h>, and its term of <h|h>.
fn termsAt(row: i32, detector: i32, response: vec4u, k: i32) -> vec3f {
  let both = floats(spectra, row * sums.frequencies + k);
  let weight = words(weights, detector * sums.frequencies + k);
  let antenna = bitcast<vec2f>(response.zw);
  var h = antenna.x * both.xy + antenna.y * both.zw;
  if (CALIBRATED) { h = product(h, calibrationFactor(row, detector, k)); }
  let delay = phasor(steppedTurns(response.xy, i32(weight.w)));
  return vec3f(product(product(h, bitcast<vec2f>(weight.xy)), delay), dot(h, h) * bitcast<f32>(weight.z));
}
