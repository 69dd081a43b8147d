/** What differs between Node and a browser. `#platform` resolves to the file that implements it there. */
export interface Platform {
  /** Threads that can work at once. */
  cores(): number;
  startWorker(entry: WorkerEntry, listeners: WorkerListeners): WorkerHandle;
  /** Resolves once timers and input have had their turn. */
  yieldToEvents(): Promise<void>;
  /** Throws with the reason if there is none. `wanted` is the setting `adapter`. */
  findAdapter(hardwareOnly: boolean, wanted?: string): Promise<GPUAdapter>;
  /** The same memory as a mapped range, in a buffer that can be moved to a worker. A browser does not allow that. */
  movable?(range: ArrayBuffer): ArrayBuffer;
  /** Says so if the environment tries to choose a GPU in a way that has no effect. */
  ignoredGpuChoice?(): string | undefined;
  /** Says so, and why, if the adapter of this name was reached through OpenGL. */
  openGlFallback?(adapterName: string): string | undefined;
  openFile(location: string | URL): Promise<ByteSource>;
  /** The names in a folder; undefined if the path is not one. A browser has no folders. */
  listFolder?(path: string): string[] | undefined;
  sha256(source: ByteSource): Promise<string>;
  /** The bytes of address space that the process may reserve, if there is a limit. */
  addressLimit?(): number | undefined;
}

/** A file that can be read in parts. */
export interface ByteSource {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  /** Returns the number of bytes read. */
  read(target: Uint8Array, position: number): number;
  close(): void;
}

/** The folder of src whose node-worker.ts or browser-worker.ts a worker runs. */
export type WorkerEntry = "api" | "tasks/estimate";

export interface WorkerListeners {
  onMessage(message: unknown): void;
  onDeath(reason: string): void;
}

export interface WorkerHandle {
  post(message: unknown, moved?: ArrayBuffer[]): void;
  /** An idle worker must not keep the process alive. */
  setBusy(busy: boolean): void;
  stop(): Promise<void>;
}

export function bytesSource(name: string, bytes: Uint8Array): ByteSource {
  return {
    name,
    size: bytes.length,
    read(target, position) {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
    close() {},
  };
}

export function readAll(source: ByteSource): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(source.size);
  source.read(bytes, 0);
  return bytes;
}

export async function fetchSource(url: string | URL): Promise<ByteSource> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`HTTP status ${response.status}`);
  return bytesSource(String(url), new Uint8Array(await response.arrayBuffer()));
}

/** The same bytes, for a reader that closes what it is given. The source stays its owner's to close. */
export function borrowed(source: ByteSource): ByteSource {
  return { name: source.name, size: source.size, read: (target, at) => source.read(target, at), close() {} };
}
