// Each template's <h|h>, and the matched filter's loudest sample. A workgroup takes one row in one detector.
// include filter-series
// include reduce

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let detector = i32(group.x);
  let row = i32(group.y);
  var power = 0.0;
  for (var bin = network.firstBin + i32(thread); bin < network.endBin; bin += 64) {
    let h = floats(spectra, row * network.bins + bin).xy * floats(data, detector * network.bins + bin).z;
    power += dot(h, h);
  }
  var best = vec2f(0.0, f32(parameters.firstCell));
  for (var n = parameters.firstCell + i32(thread); n <= parameters.lastCell; n += 64) {
    let z = sampleOf(row, detector, n);
    let reach = cellRange(n);
    best = select(best, vec2f(dot(z, z), f32(n)), dot(z, z) > best.x && reach.x <= 0.0 && reach.y >= 0.0);
  }
  let found = sumAndPeakOverWorkgroup(vec4f(power, 0.0, best), i32(thread));
  if (thread == 0) { emit(row, detector, found); }
}
