// Copies a table to a sink, which is where a kernel's results go (see sink-table.wgsl and sink-planes.wgsl).
// include layout

struct Parameters { items: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var source: Table;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let item = i32(id.x);
  let row = i32(id.y);
  if (item < parameters.items) { emit(row, item, floats(source, row * parameters.items + item)); }
}
