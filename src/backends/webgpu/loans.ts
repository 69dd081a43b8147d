/**
 * Workers read a buffer's mapped ranges where they lie. Destroying the device would free that memory under them, and
 * crash the process. So while a range is lent, the device's `destroy` waits until it is back.
 */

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

  async lend(use: () => Promise<void>): Promise<void> {
    this.#begin();
    try {
      await use();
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
