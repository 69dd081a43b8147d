/**
 * A file has one owner at a time, also across the machines of a cluster. The owner keeps touching FILE.lock.N. A dead
 * owner is succeeded by creating the next number, which only one process can do.
 */
import { randomUUID } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { type FileHandle, open, readdir, readFile, rm } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasCode } from "../errors.js";

const TOUCH_MS = 1000;
const LOOK_MS = 150;
/** NFS says ESTALE of a file that another machine has just removed. */
const GONE = ["ENOENT", "ESTALE"];
/** If lock files go on vanishing, with no owner seen in between, the folder or its mount is at fault. */
const MOST_TRIES = 20;

interface Owner {
  lockVersion: 1;
  id: string;
  host: string;
  /** Where `pid` has a meaning: one container of one machine, until it restarts. */
  space: string;
  pid: number;
  started?: string;
}

export interface LockOptions {
  /** How long an owner that cannot be asked may be silent. It is timed here, since machines' clocks differ. */
  silenceMs: number;
  /** Called each time that the owner is found to live. It throws to give up; otherwise the owner is waited for. */
  onAlive?: (owner: string) => void;
  /** Called once for each owner that is waited for. */
  onWait?: (owner: string) => void;
  signal?: AbortSignal;
}

function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Linux tells a process from a later one with its number by its start, which is field 22 in proc(5). */
function startOf(pid: number): string | undefined {
  const fields = ifReadable(() => readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)?.split(" "));
  return fields?.[0] === "Z" ? "ended" : fields?.[19];
}

function thisProcess(): Owner {
  const boot = ifReadable(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim());
  const { pid } = process;
  const space = [boot, ifReadable(() => readlinkSync("/proc/self/ns/pid"))].join(" ");
  return { lockVersion: 1, id: randomUUID(), host: hostname(), space, pid, started: startOf(pid) };
}

/** Undefined if this machine cannot tell. */
function isAlive(owner: Owner | undefined, self: Owner): boolean | undefined {
  if (owner?.host !== self.host || owner.space !== self.space) return undefined;
  try {
    process.kill(owner.pid, 0);
  } catch (error) {
    if (hasCode(error, "ESRCH")) return false;
  }
  const started = startOf(owner.pid);
  return started && owner.started ? started === owner.started : undefined;
}

/** NFS answers `stat` from its cache, but asks the server when a file is opened. */
async function look(lock: string): Promise<{ owner?: Owner; touched: number }> {
  const file = await open(lock);
  try {
    const text = await file.readFile("utf8");
    return { owner: ifReadable(() => JSON.parse(text)), touched: (await file.stat()).mtimeMs };
  } finally {
    await file.close();
  }
}

/** Returns once the lock's owner is dead, or has been silent for too long. */
async function outwait(lock: string, self: Owner, { silenceMs, onAlive, onWait, signal }: LockOptions): Promise<void> {
  let lastTouch: number | undefined;
  let lastSign = performance.now();
  for (;;) {
    const { owner, touched } = await look(lock);
    const alive = isAlive(owner, self);
    if (alive === false) return;
    const who = owner ? `process ${owner.pid} on ${owner.host}` : "an unknown process";
    const wasTouched = lastTouch !== undefined && touched !== lastTouch;
    if (alive || wasTouched) onAlive?.(who);
    // A process that lives but is stopped is not waited for without end.
    if (wasTouched) lastSign = performance.now();
    if (performance.now() - lastSign > silenceMs) return;
    if (lastTouch === undefined) onWait?.(who);
    lastTouch = touched;
    await sleep(LOOK_MS * (1 + Math.random()), undefined, { signal });
  }
}

/** The numbers of a file's locks, whether or not their owners live. */
export async function locksOn(path: string): Promise<number[]> {
  const prefix = `${basename(path)}.lock.`;
  return (await readdir(dirname(path))).flatMap((name) => {
    const number = name.slice(prefix.length);
    return name.startsWith(prefix) && /^[1-9]\d{0,8}$/.test(number) ? Number(number) : [];
  });
}

export class Lock {
  readonly #lock: string;
  readonly #file: FileHandle;
  readonly #text: string;
  readonly #touching: NodeJS.Timeout;

  static async take(path: string, options: LockOptions): Promise<Lock> {
    const self = thisProcess();
    const text = JSON.stringify(self);
    const nameOf = (number: number): string => `${path}.lock.${number}`;
    let tries = 0;
    const onWait = (owner: string): void => {
      tries = 0;
      options.onWait?.(owner);
    };
    for (;;) {
      let lock: Lock | undefined;
      try {
        const numbers = await locksOn(path);
        const last = Math.max(0, ...numbers);
        if (last) await outwait(nameOf(last), self, { ...options, onWait });
        const file = await open(nameOf(last + 1), "wx");
        lock = new Lock(nameOf(last + 1), file, text);
        await file.writeFile(text);
        // An owner that was only asleep finds its file gone, and stops.
        for (const number of numbers) await rm(nameOf(number), { force: true });
        return lock;
      } catch (error) {
        if (lock) await lock.#drop(true);
        options.signal?.throwIfAborted();
        // Another process came or went meanwhile.
        if (!hasCode(error, "EEXIST", ...GONE) || ++tries === MOST_TRIES) throw error;
        await sleep(LOOK_MS);
      }
    }
  }

  private constructor(lock: string, file: FileHandle, text: string) {
    this.#lock = lock;
    this.#file = file;
    this.#text = text;
    this.#touching = setInterval(() => file.utimes(new Date(), new Date()).catch(() => {}), TOUCH_MS).unref();
  }

  async isHeld(): Promise<boolean> {
    try {
      return (await readFile(this.#lock, "utf8")) === this.#text;
    } catch (error) {
      if (hasCode(error, ...GONE)) return false;
      throw error;
    }
  }

  async #drop(remove: boolean): Promise<void> {
    clearInterval(this.#touching);
    // A lock that stays behind has a dead owner, and blocks nobody.
    await this.#file.close().catch(() => {});
    if (remove) await rm(this.#lock).catch(() => {});
  }

  async release(): Promise<void> {
    await this.#drop(await this.isHeld().catch(() => false));
  }
}
