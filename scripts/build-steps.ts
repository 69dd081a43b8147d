/** Skips a step of the build while its inputs are unchanged. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Leaves an unchanged file alone, since `npm pack` builds while other tests may be reading it. */
export function write(path: string, content: string): void {
  if (existsSync(path) && readFileSync(path, "utf8") === content) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

export function digestOf(files: readonly string[]): string {
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

/** Says from which inputs an output was made. */
export class Stamp {
  readonly #path: string;
  readonly #output: string;
  readonly #digest: string;

  constructor(name: string, output: string, inputs: readonly string[]) {
    this.#path = join(".cache", "stamps", name);
    this.#output = output;
    this.#digest = digestOf(inputs);
  }

  get isFresh(): boolean {
    return existsSync(this.#output) && existsSync(this.#path) && readFileSync(this.#path, "utf8") === this.#digest;
  }

  /** A step that fails halfway must not pass for an earlier one that succeeded. */
  remove(): void {
    rmSync(this.#path, { force: true });
  }

  save(): void {
    write(this.#path, this.#digest);
  }
}
