/** The models that a client names. Each is loaded once. */
import type { Engine } from "../../api/engine.js";
import type { Model, Simulation } from "../../api/model.js";
import { GwsurError } from "../../base/errors.js";
import type { SimulationFileOptions } from "../../index.js";

export interface ModelSource {
  name: string;
  file?: string;
  /** Tells a file from the one that it replaced. */
  modified?: string;
  /** The digest of a trained surrogate's bytes, which the client has sent, in place of a file. */
  content?: string;
  /** The file is a simulation, and these are its options. */
  simulation?: SimulationFileOptions;
}

export class ServedModels {
  readonly #engine: Engine;
  readonly #loaded = new Map<string, Promise<Model | Simulation>>();
  readonly #contents = new Map<string, Uint8Array>();

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  keep(digest: string, bytes: Uint8Array): void {
    this.#contents.set(digest, bytes);
  }

  get(source: ModelSource, signal: AbortSignal): Promise<Model | Simulation> {
    const key = JSON.stringify([source.name, source.file, source.modified, source.content, source.simulation]);
    const loading = this.#loaded.get(key) ?? this.#load(source, signal);
    this.#loaded.set(key, loading);
    loading.catch(() => this.#loaded.delete(key));
    return loading;
  }

  async #load({ name, file, content, simulation }: ModelSource, signal: AbortSignal): Promise<Model | Simulation> {
    if (simulation) return this.#engine.loadSimulation(file ?? "", simulation);
    if (content === undefined) return this.#engine.load(name, { file, signal });
    const bytes = this.#contents.get(content);
    if (!bytes) throw new GwsurError("invalid-argument", `The bytes of ${name} have not been sent.`);
    return this.#engine.loadTrained(bytes);
  }
}
