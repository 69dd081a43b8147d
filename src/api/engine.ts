import { platform } from "#platform";
import type { BackendName } from "../backends/backend.js";
import { checkKeys, GwsurError, show } from "../base/errors.js";
import {
  type Interpolation,
  interpolate,
  type Matrix,
  type MatrixOptions,
  type MatrixProduct,
  matmul,
} from "../engine/linear.js";
import { type BackendOptions, type EngineInfo, Runtime } from "../engine/runtime.js";
import { type FileLocation, openSource } from "../hdf5/source.js";
import { CATALOG, findModel } from "../models/catalog.js";
import type { LoadedModel, ModelDefinition, ModelInfo } from "../models/definition.js";
import { createModel, type Model } from "./model.js";

export type EngineOptions = BackendOptions;

export interface LoadOptions {
  /** The model's HDF5 file, gzipped or not. It is used as it is, and never cached. */
  file?: FileLocation;
}

export interface Engine {
  /** The backend in use now. */
  readonly backend: BackendName;
  readonly info: EngineInfo;
  /** The WebGPU device in use, which owns the buffers of `model.onDevice`. */
  readonly device: GPUDevice | undefined;
  readonly models: readonly ModelInfo[];
  load(name: string, options?: LoadOptions): Promise<Model>;
  /** The matrix product a b. */
  matmul(product: MatrixProduct, options?: MatrixOptions): Promise<Matrix>;
  /** Each row's natural cubic spline, at shared points. */
  interpolate(interpolation: Interpolation, options?: MatrixOptions): Promise<Matrix>;
  /** Waits for the calls under way, then frees the threads, the device and the files. */
  close(): Promise<void>;
}

function checkEngineOptions(options: EngineOptions): void {
  checkKeys("option", options, ["backend", "threads", "device"]);
  const { backend = "auto", threads = 1 } = options;
  if (!["auto", "cpu", "webgpu"].includes(backend)) {
    throw new GwsurError("invalid-argument", `backend must be "auto", "cpu" or "webgpu", not ${show(backend)}.`);
  }
  if (!Number.isInteger(threads) || threads < 1) {
    throw new GwsurError("invalid-argument", `threads must be a whole number of at least 1, not ${show(threads)}.`);
  }
}

async function hashOf(file: FileLocation): Promise<string> {
  const source = await openSource(file, "model-file");
  return platform.sha256(source).finally(() => source.close());
}

export async function createEngine(options: EngineOptions = {}): Promise<Engine> {
  checkEngineOptions(options);
  const runtime = await Runtime.create(options);
  const loaded: LoadedModel[] = [];
  const byName = new Map<string, Promise<Model>>();

  async function locate({ name, weights }: ModelInfo): Promise<FileLocation | undefined> {
    if (weights === "download")
      throw new GwsurError("model-file", `${name} needs its file: engine.load("${name}", { file }).`);
    return weights === "bundled" ? platform.bundledWeights() : undefined;
  }

  async function load(definition: ModelDefinition, given?: FileLocation): Promise<Model> {
    const file = given ?? (await locate(definition.info));
    const model = await definition.load(file);
    loaded.push(model);
    return createModel({ runtime, info: definition.info, model }, async () =>
      file === undefined ? undefined : hashOf(file),
    );
  }

  return {
    get backend() {
      return runtime.backend.name;
    },
    get info() {
      return runtime.info;
    },
    get device() {
      return runtime.gpu?.gpu.device;
    },
    models: CATALOG.map(({ info }) => info),
    load: (name, loadOptions = {}) =>
      runtime.track(async () => {
        checkKeys("option", loadOptions, ["file"]);
        const definition = findModel(name);
        if (loadOptions.file !== undefined) return load(definition, loadOptions.file);
        const model = byName.get(name) ?? load(definition);
        byName.set(name, model);
        model.catch(() => byName.delete(name));
        return model;
      }),
    matmul: (product, callOptions = {}) => matmul(runtime, product, callOptions),
    interpolate: (interpolation, callOptions = {}) => interpolate(runtime, interpolation, callOptions),
    async close() {
      await runtime.close();
      for (const model of loaded.splice(0)) model.close();
    },
  };
}
