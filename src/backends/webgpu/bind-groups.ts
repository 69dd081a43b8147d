/** Chunks take the same tables from the pool again and again, and making a bind group is half the cost of recording a kernel. */

/** For the same tables and buffers, bind groups differ by their offsets and sizes. */
const MOST_RANGES = 16;

/** One step for each resource. The keys are weak, so that a caller's buffer is not kept alive. */
interface Step {
  readonly next: WeakMap<object, Step>;
  readonly byRanges: Map<string, GPUBindGroup>;
}

const newStep = (): Step => ({ next: new WeakMap(), byRanges: new Map() });

export type Resource = GPUTextureView | GPUBufferBinding;

/** The bind groups of one kernel. */
export class BindGroups {
  readonly #device: GPUDevice;
  readonly #layout: GPUBindGroupLayout;
  readonly #first = newStep();

  constructor(device: GPUDevice, layout: GPUBindGroupLayout) {
    this.#device = device;
    this.#layout = layout;
  }

  of(entries: { binding: number; resource: Resource }[]): GPUBindGroup {
    let step = this.#first;
    let ranges = "";
    for (const { resource } of entries) {
      const key = "buffer" in resource ? resource.buffer : resource;
      if ("buffer" in resource) ranges += `${resource.offset}+${resource.size} `;
      if (!step.next.has(key)) step.next.set(key, newStep());
      step = step.next.get(key) as Step;
    }
    let group = step.byRanges.get(ranges);
    if (!group) {
      if (step.byRanges.size === MOST_RANGES) step.byRanges.clear();
      group = this.#device.createBindGroup({ layout: this.#layout, entries });
      step.byRanges.set(ranges, group);
    }
    return group;
  }
}
