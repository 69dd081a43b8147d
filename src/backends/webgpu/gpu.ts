import { Cache } from "../../base/cache.js";
import { GwsurError, messageOf } from "../../base/errors.js";
import { adapterName, isSoftware } from "../../base/platform/adapters.js";
import { TABLE } from "../../contract/layout/device.js";
import { BindGroups } from "./bind-groups.js";
import { Budget, TEXEL_BYTES } from "./budget.js";
import { type Binding, link } from "./link.js";
import { loansOf } from "./loans.js";
import { type Kind, Pool } from "./pool.js";
import { BUFFER, TEXTURE } from "./usage.js";

const LINE_BYTES = TABLE.width * TEXEL_BYTES;
const LINE_WORDS = LINE_BYTES / 4;
/** The tables that outlive a chunk get this share of the memory, up to this many bytes. */
const CACHE = { share: 1 / 3, bytes: 128 * 2 ** 20 };
/** Dawn allocates anew for each upload of over 4 MiB. This many lines also stay in the host's cache. */
const UPLOAD_LINES = 8;

/** A list of four-word texels on the device; see shaders/tables.wgsl. */
export class Table {
  readonly texture: GPUTexture;
  readonly view: GPUTextureView;

  constructor(device: GPUDevice, height: number) {
    const usage = TEXTURE.copyTo | TEXTURE.sampled | TEXTURE.storage;
    this.texture = device.createTexture({ size: [TABLE.width, height], format: "rgba32uint", usage });
    this.view = this.texture.createView();
  }

  destroy(): void {
    this.texture.destroy();
  }
}

export type Words = Float32Array | Int32Array | Uint32Array;

export function heightFor(texels: number): number {
  return Math.max(1, Math.ceil(texels / TABLE.width));
}

const lossOf = (reason: string): GwsurError => new GwsurError("device-lost", `The WebGPU device was lost: ${reason}`);

export interface Kernel {
  readonly pipeline: GPUComputePipeline;
  readonly groups: BindGroups;
  readonly bindings: readonly Binding[];
}

/** A device, with everything that outlives one chunk. */
export class Gpu {
  readonly device: GPUDevice;
  readonly name: string;
  readonly software: boolean;
  /** llvmpipe's workgroup memory is slower than its textures, so there the kernels do without workgroup memory. */
  readonly sharesThroughWorkgroups: boolean;
  readonly maxTexels: number;
  readonly maxBufferBytes: number;
  readonly largestBufferBytes: number;
  readonly budget: Budget;
  readonly pool = new Pool(() => this.budget.room());
  /** A texture's size is counted in lines of texels. */
  readonly tables: Kind<Table>;
  /** A buffer's size is counted in 32-bit words. */
  readonly outputs: Kind<GPUBuffer>;
  readonly readbacks: Kind<GPUBuffer>;
  readonly uniforms: Kind<GPUBuffer>;
  readonly #cache: Cache;
  readonly #kernels = new Map<string, Kernel>();
  readonly #waiting = new Set<(error: GwsurError) => void>();
  #loss: GwsurError | undefined;
  #uploadCopy: Int32Array<ArrayBuffer> | undefined;

  /** `deviceMemory` is the setting, in MiB. */
  constructor(device: GPUDevice, deviceMemory?: number) {
    const { limits } = device;
    this.device = device;
    this.name = adapterName(device.adapterInfo);
    this.software = isSoftware(device.adapterInfo);
    this.sharesThroughWorkgroups = !/llvmpipe/i.test(this.name);
    this.maxTexels = TABLE.width * Math.min(limits.maxTextureDimension2D, 16384);
    this.maxBufferBytes = Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize, 2 ** 30);
    this.largestBufferBytes = limits.maxBufferSize;
    this.budget = new Budget(this, deviceMemory);
    this.#cache = new Cache(Math.min(CACHE.bytes, CACHE.share * this.budget.ceiling));
    const buffers = (usage: number): Kind<GPUBuffer> => ({
      create: (words) => device.createBuffer({ size: 4 * words, usage }),
      unitBytes: 4,
      largest: Math.floor(this.maxBufferBytes / 4),
    });
    this.tables = {
      create: (height) => new Table(device, height),
      unitBytes: LINE_BYTES,
      largest: this.maxTexels / TABLE.width,
    };
    this.outputs = buffers(BUFFER.storage | BUFFER.copyFrom);
    this.readbacks = buffers(BUFFER.mapRead | BUFFER.copyTo);
    this.uniforms = buffers(BUFFER.uniform | BUFFER.copyTo);
    device.lost.then(({ message, reason }) => {
      this.#loss = lossOf(message || reason);
      for (const reject of this.#waiting) reject(this.#loss);
    });
  }

  checkAlive(): void {
    if (loansOf(this.device).isDestroyed) this.#loss ??= lossOf("it was destroyed");
    if (this.#loss) throw this.#loss;
  }

  /** Waits for the device, but not beyond its loss. */
  async wait<T>(work: Promise<T>): Promise<T> {
    let reject = (_: GwsurError): void => {};
    try {
      const result = await new Promise<T>((resolve, onLoss) => {
        reject = onLoss;
        this.#waiting.add(onLoss);
        work.then(resolve, onLoss);
        this.checkAlive();
      });
      this.checkAlive();
      return result;
    } catch (cause) {
      throw this.#loss ?? new GwsurError("device-lost", `The WebGPU device failed: ${messageOf(cause)}`, { cause });
    } finally {
      this.#waiting.delete(reject);
    }
  }

  kernel(files: readonly string[], constants: Record<string, number>): Kernel {
    const key = `${files} ${Object.values(constants)}`;
    let kernel = this.#kernels.get(key);
    if (!kernel) {
      const { device } = this;
      const { code, bindings } = link(files, constants);
      const layout = device.createBindGroupLayout({ entries: bindings.map(({ entry }) => entry) });
      const pipeline = device.createComputePipeline({
        label: files[0],
        layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
        compute: { module: device.createShaderModule({ label: files[0], code }) },
      });
      kernel = { pipeline, groups: new BindGroups(device, layout), bindings };
      this.#kernels.set(key, kernel);
    }
    return kernel;
  }

  /** `words` is a whole number of texels. They go through a copy, since Dawn's binding crashes on shared memory. */
  write({ texture }: Table, words: Words): void {
    this.#uploadCopy ??= new Int32Array(UPLOAD_LINES * LINE_WORDS);
    const copy = this.#uploadCopy;
    for (let from = 0; from < words.length; from += copy.length) {
      const count = Math.min(copy.length, words.length - from);
      copy.set(new Int32Array(words.buffer, words.byteOffset + 4 * from, count));
      const width = Math.min(TABLE.width, count / 4);
      const lines = heightFor(count / 4);
      copy.fill(0, count, 4 * width * lines);
      const target = { texture, origin: [0, from / LINE_WORDS] };
      const piece = copy.subarray(0, 4 * width * lines);
      this.device.queue.writeTexture(target, piece, { bytesPerRow: LINE_BYTES }, [width, lines]);
    }
  }

  /** Uploads tables that later chunks can use again. */
  resident<T>(key: string, build: (upload: (words: Words) => Table) => T): T {
    return this.#cache.get(key, () => {
      const tables: Table[] = [];
      let bytes = 0;
      const release = (): void => {
        for (const table of tables) table.destroy();
        this.budget.residentBytes -= bytes;
      };
      const upload = (words: Words): Table => {
        const height = heightFor(words.length / 4);
        bytes += height * LINE_BYTES;
        this.budget.residentBytes += height * LINE_BYTES;
        this.pool.makeRoom(0);
        const table = new Table(this.device, height);
        tables.push(table);
        this.write(table, words);
        return table;
      };
      try {
        const value = build(upload);
        return { value, bytes, release };
      } catch (error) {
        release();
        throw error;
      }
    });
  }

  endChunk(): void {
    this.#cache.trim();
    this.pool.age();
  }

  /** Drops all that is kept between chunks. It is made again when it is needed. */
  release(): void {
    this.#cache.clear();
    this.#kernels.clear();
    this.pool.clear();
  }
}
