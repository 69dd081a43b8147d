interface Destroyable {
  destroy(): void;
}

/** Chunks after which an unused buffer or texture is given back to the driver. */
const IDLE_CHUNKS = 8;

/** Reuses buffers or textures of like sizes, since a driver is slow to make and to clear them. */
export class Recycler<T extends Destroyable> {
  readonly #create: (size: number) => T;
  readonly #largest: number;
  readonly #sizes = new Map<T, number>();
  #spare: { item: T; idle: number }[] = [];

  constructor(create: (size: number) => T, largest: number) {
    this.#create = create;
    this.#largest = largest;
  }

  take(size: number): T {
    let best = -1;
    let bestSize = 2 * size + 1;
    for (const [index, { item }] of this.#spare.entries()) {
      const itemSize = this.#sizes.get(item) ?? 0;
      if (itemSize >= size && itemSize < bestSize) [best, bestSize] = [index, itemSize];
    }
    if (best >= 0) return this.#spare.splice(best, 1)[0].item;
    const grain = 2 ** Math.max(0, Math.floor(Math.log2(size)) - 2);
    const rounded = Math.max(size, Math.min(Math.ceil(size / grain) * grain, this.#largest));
    const item = this.#create(rounded);
    this.#sizes.set(item, rounded);
    return item;
  }

  give(item: T): void {
    this.#spare.push({ item, idle: 0 });
  }

  /** Called once a chunk. */
  age(limit = IDLE_CHUNKS): void {
    this.#spare = this.#spare.filter((spare) => {
      if (++spare.idle <= limit) return true;
      this.#sizes.delete(spare.item);
      spare.item.destroy();
      return false;
    });
  }
}
