/** An analysis's folder: its one owner, its checkpoints, and results that appear whole. */
import { createHash } from "node:crypto";
import { mkdir, open, readdir, readFile, rm, rmdir } from "node:fs/promises";
import { join } from "node:path";
import { hasCode } from "../../../base/errors.js";
import { Claim } from "../../../io/bank/claim.js";
import { checkOutput, outputError, writing } from "../../../io/bank/errors.js";
import { renameWithRetries } from "../../../platform/node-rename.js";
import type { Checkpointing } from "../../../sampler/index.js";

const FORMAT_VERSION = 1;
const CHECKPOINT = /^checkpoint-\d+\.bin(\.partial)?$/;
const RESULTS = ["samples.csv", "corner.svg", "result.json"] as const;
const LONGEST_WAIT_SECONDS = 30;

const digestOf = (...parts: (string | Uint8Array)[]): Buffer =>
  parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest();

export class OutputFolder {
  hasCheckpoint = false;

  /** Refuses a folder that cannot be written, that another run owns, or that holds a result, unless `force` is set. */
  static async open(path: string, force: boolean | undefined, note: (message: string) => void): Promise<OutputFolder> {
    const folder = await writing(path, async () => {
      const isNew = (await mkdir(path, { recursive: true })) !== undefined;
      return new OutputFolder(path, isNew, note, await Claim.take(join(path, "result.json"), { note }));
    });
    try {
      for (const name of RESULTS) checkOutput(join(path, name), force);
    } catch (error) {
      await folder.release();
      throw error;
    }
    return folder;
  }

  private constructor(
    private readonly path: string,
    private readonly isNew: boolean,
    private readonly note: (message: string) => void,
    private readonly claim: Claim,
  ) {}

  /** All the files are on the disk before any takes its name. */
  #replace(files: Record<string, string | Uint8Array>): Promise<void> {
    return writing(this.path, async () => {
      if (!(await this.claim.isHeld())) throw outputError(`Another run has taken over ${this.path}.`);
      for (const [name, content] of Object.entries(files)) {
        const file = await open(join(this.path, `${name}.partial`), "w");
        await file
          .writeFile(content)
          .then(() => file.sync())
          .finally(() => file.close());
      }
      for (const name of Object.keys(files))
        await renameWithRetries(join(this.path, `${name}.partial`), join(this.path, name));
    });
  }

  /**
   * `fingerprint` stands for the data and the settings. The file is a line with the version, a digest of the analysis and
   * the sampler's bytes together, and those bytes.
   */
  async checkpointFor(fingerprint: string, attempt: number, setup: string): Promise<Checkpointing> {
    const name = `checkpoint-${attempt}.bin`;
    const path = join(this.path, name);
    const headerOf = (bytes: Uint8Array): Buffer =>
      Buffer.concat([Buffer.from(`gwsur estimate ${FORMAT_VERSION}\n`), digestOf(fingerprint, setup, bytes)]);
    const found = await writing(path, () =>
      readFile(path).catch((error) => (hasCode(error, "ENOENT") ? undefined : Promise.reject(error))),
    );
    const { length } = headerOf(new Uint8Array());
    const saved = found?.subarray(0, length).equals(headerOf(found.subarray(length)))
      ? found.subarray(length)
      : undefined;
    if (found)
      this.note(
        saved ? `Resuming from ${path}.` : `${path} is of other data or settings, or is damaged. Starting afresh.`,
      );
    const began = performance.now();
    return {
      saved,
      save: async (bytes) => {
        await this.#replace({ [name]: Buffer.concat([headerOf(bytes), bytes]) });
        this.hasCheckpoint = true;
      },
      // A kill loses at most half of the work, even of a short run.
      get seconds() {
        return Math.min(LONGEST_WAIT_SECONDS, 0.5 + (performance.now() - began) / 2000);
      },
    };
  }

  /** The checkpoints go only once the results have their names. */
  async finish(files: Record<(typeof RESULTS)[number], string>): Promise<void> {
    await this.#replace(files);
    await writing(this.path, async () => {
      for (const name of await readdir(this.path)) if (CHECKPOINT.test(name)) await rm(join(this.path, name));
    });
  }

  async release(): Promise<void> {
    await this.claim.release();
    // A run that was refused leaves no empty folder. One that holds anything stays.
    if (this.isNew) await rmdir(this.path).catch(() => {});
  }
}
