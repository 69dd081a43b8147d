/**
 * A record's layout, declared once. From each declaration the build makes an AssemblyScript class or a WGSL struct.
 * On the host and in Wasm every field is one f64; on the device every field is one 32-bit word of the declared type.
 */
export type FieldType = "float" | "int" | "uint";

export type View<F extends string> = { [K in F]: number };

export interface Layout<F extends string = string> {
  readonly name: string;
  readonly fields: Readonly<Record<F, FieldType>>;
  readonly at: Readonly<Record<F, number>>;
  readonly size: number;
  /** Reads and writes the record that starts at `data[offset]`. */
  view(data: Float64Array, offset?: number): View<F>;
}

/** What the build writes out for the kernels and the shaders. */
export interface Declarations {
  readonly wasm: readonly Layout[];
  readonly device: readonly Layout[];
  /** By group: { TABLE: { widthBits: 12 } } becomes TABLE_WIDTH_BITS. */
  readonly constants: Readonly<Record<string, Readonly<Record<string, number>>>>;
}

export type ViewOf<L> = L extends Layout<infer F> ? View<F> : never;

export function record<F extends string>(name: string, fields: Record<F, FieldType>): Layout<F> {
  const names = Object.keys(fields) as F[];
  class RecordView {
    constructor(
      readonly $data: Float64Array,
      readonly $offset: number,
    ) {}
  }
  for (const [index, field] of names.entries()) {
    Object.defineProperty(RecordView.prototype, field, {
      get(this: RecordView): number {
        return this.$data[this.$offset + index];
      },
      set(this: RecordView, value: number): void {
        this.$data[this.$offset + index] = value;
      },
    });
  }
  return {
    name,
    fields,
    at: Object.fromEntries(names.map((field, index) => [field, index])) as Record<F, number>,
    size: names.length,
    view: (data, offset = 0) => new RecordView(data, offset) as unknown as View<F>,
  };
}

export function encode<F extends string>(layout: Layout<F>, values: View<F>): Float64Array {
  return Float64Array.from(Object.keys(layout.fields) as F[], (field) => values[field]);
}
