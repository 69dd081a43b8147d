interface Entry {
  value: unknown;
  bytes: number;
  release: () => void;
  usedSinceTrim: boolean;
}

export interface Built<T> {
  value: T;
  bytes: number;
  release?: () => void;
}

/** Keeps what is costly to build. Entries leave only in `trim`, so a caller may hold them until then. */
export class Cache {
  readonly #entries = new Map<string, Entry>();
  readonly #budget: number;
  #bytes = 0;

  constructor(budgetBytes: number) {
    this.#budget = budgetBytes;
  }

  get<T>(key: string, build: () => Built<T>): T {
    let entry = this.#entries.get(key);
    if (!entry) {
      entry = { release: () => {}, ...build(), usedSinceTrim: true };
      this.#bytes += entry.bytes;
    }
    entry.usedSinceTrim = true;
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    return entry.value as T;
  }

  /** Drops the least recently used entries beyond the budget, but none that was used since the last trim. */
  trim(): void {
    for (const [key, entry] of this.#entries) {
      if (this.#bytes > this.#budget && !entry.usedSinceTrim) {
        this.#entries.delete(key);
        this.#bytes -= entry.bytes;
        entry.release();
      }
      entry.usedSinceTrim = false;
    }
  }

  clear(): void {
    for (const entry of this.#entries.values()) entry.release();
    this.#entries.clear();
    this.#bytes = 0;
  }
}
