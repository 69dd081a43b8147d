/**
 * Workers read a buffer's mapped ranges where they lie. Destroying the device would free that memory under them, and
 * crash the process. So while a range is lent, the device's `destroy` waits until it is back.
 */
import { platform } from "#platform";

class Loans {
  readonly #device: GPUDevice;
  #count = 0;
  #isDestroyPending = false;
  /** The device's own property `destroy`, if it had one. */
  #original: PropertyDescriptor | undefined;

  constructor(device: GPUDevice) {
    this.#device = device;
  }

  /** Whether `destroy` was called during a loan. The device then counts as lost. */
  get isDestroyed(): boolean {
    return this.#isDestroyPending;
  }

  #begin(): void {
    if (this.#count++ > 0) return;
    this.#original = Object.getOwnPropertyDescriptor(this.#device, "destroy");
    this.#device.destroy = (): undefined => {
      this.#isDestroyPending = true;
    };
  }

  #end(): void {
    if (--this.#count > 0) return;
    if (this.#original) Object.defineProperty(this.#device, "destroy", this.#original);
    else Reflect.deleteProperty(this.#device, "destroy");
    if (this.#isDestroyPending) this.#device.destroy();
  }

  /** `use` gets pieces that it can move to workers. Where a mapped range cannot be moved, they are copies. */
  async lend<Piece extends { planes: readonly ArrayBuffer[] }>(
    pieces: readonly Piece[],
    use: (movable: readonly Piece[]) => Promise<void>,
  ): Promise<void> {
    const movable = (range: ArrayBuffer) => platform.movable?.(range) ?? range.slice(0);
    this.#begin();
    try {
      const moving = pieces.map(async (piece) => ({
        ...piece,
        planes: await Promise.all(piece.planes.map(movable)),
      }));
      await use(await Promise.all(moving));
    } finally {
      this.#end();
    }
  }
}

const known = new WeakMap<GPUDevice, Loans>();

/** Engines may share a device. */
export function loansOf(device: GPUDevice): Loans {
  const loans = known.get(device) ?? new Loans(device);
  known.set(device, loans);
  return loans;
}
