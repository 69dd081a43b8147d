// An item is four numbers of one output.
// include sink-planes

// Its two pairs are the real and the imaginary parts of two complex numbers.
override IS_COMPLEX: bool;

fn emit(row: i32, item: i32, value: vec4f) {
  let start = startOf(row);
  let ordered = select(value, value.xzyw, IS_COMPLEX);
  emitTwo(start, 4 * item, ordered.xy);
  emitTwo(start, 4 * item + 2, ordered.zw);
}
