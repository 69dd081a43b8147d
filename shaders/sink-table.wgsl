// A sink takes a kernel's results through `emit`. This one keeps them on the device, for the next kernel.
// include layout

struct Sink { items: i32 }

@group(0) @binding(20) var<uniform> sink: Sink;
@group(0) @binding(21) var sinkTable: TableOut;

fn emit(row: i32, item: i32, value: vec4f) {
  textureStore(sinkTable, texel(row * sink.items + item), bitcast<vec4u>(value));
}
