import { roundUp } from "../../base/arrays.js";
import { BINDING_ALIGNMENT } from "./budget.js";
import { type Gpu, heightFor, Table, type Words } from "./gpu.js";
import type { Input } from "./inputs.js";
import type { Binding } from "./link.js";
import type { Bindings, Sink } from "./sinks.js";

export interface Dispatch {
  bindings: Bindings;
  workgroups: readonly [x: number, y?: number, z?: number];
  constants?: Record<string, number>;
  sink?: Sink;
}

const UNIFORM_WORDS = 4096;

/** Records one chunk's kernels into one submission. */
export class Pass {
  readonly gpu: Gpu;
  readonly encoder: GPUCommandEncoder;
  readonly #taken: (Table | GPUBuffer)[] = [];
  readonly #uniforms: { buffer: GPUBuffer; view: DataView<ArrayBuffer>; used: number }[] = [];

  readonly #packed: ReadonlyMap<Input, Words>;

  constructor(gpu: Gpu, packed: ReadonlyMap<Input, Words>) {
    this.gpu = gpu;
    this.#packed = packed;
    this.encoder = gpu.device.createCommandEncoder();
  }

  /** A table for this chunk alone. */
  table(texels: number): Table {
    const table = this.gpu.pool.take(this.gpu.tables, heightFor(texels));
    this.#taken.push(table);
    return table;
  }

  /** A buffer for this chunk's results. */
  output(words: number): GPUBuffer {
    const buffer = this.gpu.pool.take(this.gpu.outputs, words);
    this.#taken.push(buffer);
    return buffer;
  }

  upload(words: Words): Table {
    const table = this.table(words.length / 4);
    this.gpu.write(table, words);
    return table;
  }

  /** The table that was packed for one of the program's inputs. */
  input(input: Input): Table {
    return this.upload(this.#packed.get(input) as Words);
  }

  #uniform({ fields = [] }: Binding, value: Words | Record<string, number>): GPUBufferBinding {
    const words = roundUp(ArrayBuffer.isView(value) ? value.length : fields.length, BINDING_ALIGNMENT / 4);
    let block = this.#uniforms.at(-1);
    if (!block || block.used + words > UNIFORM_WORDS) {
      block = {
        buffer: this.gpu.pool.take(this.gpu.uniforms, UNIFORM_WORDS),
        view: new DataView(new ArrayBuffer(4 * UNIFORM_WORDS)),
        used: 0,
      };
      this.#uniforms.push(block);
    }
    const offset = 4 * block.used;
    block.used += words;
    if (ArrayBuffer.isView(value)) {
      new Uint32Array(block.view.buffer, offset).set(new Uint32Array(value.buffer, value.byteOffset, value.length));
    } else {
      for (const [i, { name, type }] of fields.entries()) {
        if (value[name] === undefined) throw new Error(`The uniform field ${name} has no value.`);
        block.view[type === "f32" ? "setFloat32" : "setInt32"](offset + 4 * i, value[name], true);
      }
    }
    return { buffer: block.buffer, offset, size: 4 * words };
  }

  run(file: string, { bindings, workgroups, constants, sink }: Dispatch): void {
    const kernel = this.gpu.kernel(sink ? [file, ...sink.files] : [file], { ...constants, ...sink?.constants });
    const values = { ...bindings, ...sink?.bindings };
    const entries = kernel.bindings.map((binding) => {
      const value = values[binding.name];
      if (!value) throw new Error(`${file} needs the binding ${binding.name}.`);
      if (value instanceof Table) return { binding: binding.entry.binding, resource: value.view };
      const uniform = binding.entry.buffer?.type === "uniform";
      const resource = uniform ? this.#uniform(binding, value as Words) : (value as GPUBufferBinding);
      return { binding: binding.entry.binding, resource };
    });
    const pass = this.encoder.beginComputePass({ label: file });
    pass.setPipeline(kernel.pipeline);
    pass.setBindGroup(0, kernel.groups.of(entries));
    pass.dispatchWorkgroups(Math.ceil(workgroups[0]), Math.ceil(workgroups[1] ?? 1), Math.ceil(workgroups[2] ?? 1));
    pass.end();
  }

  submit(): void {
    const { queue } = this.gpu.device;
    for (const { buffer, view, used } of this.#uniforms) queue.writeBuffer(buffer, 0, view.buffer, 0, 4 * used);
    queue.submit([this.encoder.finish()]);
  }

  /** The queue runs in order, so the next chunk may reuse all of this at once. */
  release(): void {
    for (const item of this.#taken) this.gpu.pool.give(item);
    for (const { buffer } of this.#uniforms) this.gpu.pool.give(buffer);
    this.gpu.endChunk();
  }
}
