// The matched filter's loudest sample, as src/layout/network.ts has it. A workgroup takes one row in one detector.
// include network
// include reduce

struct Parameters { length: i32, firstSample: i32, endSample: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
// correlate.wgsl's result, transformed.
@group(0) @binding(1) var series: Table;

fn sampleOf(row: i32, detector: i32, n: i32) -> vec2f {
  let both = floats(series, (row * ((network.detectors + 1) / 2) + detector / 2) * parameters.length + n);
  return select(both.xy, both.zw, (detector & 1) == 1);
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let detector = i32(group.x);
  let row = i32(group.y);
  var power = 0.0;
  for (var bin = network.firstBin + i32(thread); bin < network.endBin; bin += 64) {
    let h = floats(spectra, row * network.bins + bin).xy * floats(data, detector * network.bins + bin).z;
    power += dot(h, h);
  }
  var best = vec2f(-1.0, 0.0);
  for (var n = parameters.firstSample + i32(thread); n < parameters.endSample; n += 64) {
    let z = sampleOf(row, detector, n);
    best = select(best, vec2f(dot(z, z), f32(n)), dot(z, z) > best.x);
  }
  let found = sumAndPeakOverWorkgroup(vec4f(power, 0.0, best), i32(thread));
  if (thread == 0) { emit(row, detector, vec4f(sampleOf(row, detector, i32(found.w)), found.w, found.x)); }
}
