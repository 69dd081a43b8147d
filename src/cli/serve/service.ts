/** What `gwsur serve` does with a request. */
import type { Likelihood } from "../../analysis/likelihood/index.js";
import type { SimulationOptions } from "../../analysis/simulate.js";
import { createEngine, type Engine, type EngineOptions } from "../../api/engine.js";
import type { Model, Simulation } from "../../api/model.js";
import { GwsurError, unknownName } from "../../base/errors.js";
import type { SimulationFileOptions } from "../../simulations/options.js";
import { dataCall, isDataCall, simulateFor } from "./data.js";
import { Layout, type LayoutNames } from "./layout.js";
import { inLalNames, type Table, withLalFiducial } from "./names.js";
import { type PointPipeNames, PointPipes } from "./points.js";
import { SamplerService } from "./sampler.js";

export interface Request {
  call: string;
  /** The engine's, for `open`. */
  options?: EngineOptions;
  /** With `simulation`, the file is one, and those are its options. */
  model?: { name: string; file?: string; simulation?: SimulationFileOptions };
  geometric?: boolean;
  /** The client's name for a likelihood or a layout. */
  handle?: string;
  binaries?: Table;
  /** Those after the binaries. The last is the options. */
  arguments?: object[];
}

const CALLS = [
  ...["timeDomain", "frequencyDomain", "modes", "dynamics", "amplitudePhase", "remnant", "radiation"],
  ...["jacobian", "amplitudePhaseJacobian", "matchedFilter", "match", "fisher", "evaluate", "gradient"],
  ...["reconstruct", "innerProducts", "error"],
];

export class Service {
  #engine: Engine | undefined;
  readonly #sampler = new SamplerService();
  readonly #models = new Map<string, Promise<Model>>();
  /** Promises, so that a release may overtake the set-up of an interrupted client. */
  readonly #likelihoods = new Map<string | undefined, Promise<object>>();
  readonly #layouts = new Map<string | undefined, Layout>();
  readonly #pointPipes = new PointPipes((handle) => this.#layout(handle));

  async handle(request: Request, signal: AbortSignal): Promise<unknown> {
    if (request.call.startsWith("sampler.")) return this.#sampler.handle(request);
    if (isDataCall(request.call)) return dataCall(request.call, request.arguments ?? []);
    switch (request.call) {
      case "open":
        this.#engine = await createEngine(request.options);
        return undefined;
      case "info":
        return this.#opened().info;
      case "load":
        return (await this.#model(request, signal)).info;
      case "describe": {
        const { name, binary, peakTime, timeRange, notes, warnings } = (await this.#model(
          request,
          signal,
        )) as unknown as Simulation;
        return { name, binary, peakTime, timeRange, notes, warnings };
      }
      case "simulateData": {
        const [options] = request.arguments as [SimulationOptions];
        return simulateFor(options, request.model && (await this.#model(request, signal)));
      }
      case "likelihood": {
        const [data, options] = request.arguments as Parameters<Model["likelihood"]>;
        const likelihood = this.#model(request, signal).then((model) =>
          model.likelihood(data, withLalFiducial(options)),
        );
        this.#likelihoods.set(request.handle, likelihood);
        await likelihood;
        return undefined;
      }
      case "layout": {
        const [names] = request.arguments as [LayoutNames & { layout: string }];
        this.#layouts.set(names.layout, new Layout((await this.#target(request, signal)) as Likelihood, names));
        return undefined;
      }
      case "table":
        return this.#layout(request.handle).table(request.arguments?.[0] as Float64Array, signal);
      case "pointPipes":
        return this.#pointPipes.open(request.arguments?.[0] as PointPipeNames);
      case "frequencies":
        return ((await this.#target(request, signal)) as Likelihood).frequencies;
      default:
        return this.#evaluate(request, signal);
    }
  }

  release(handle: string): void {
    this.#likelihoods.delete(handle);
    this.#layouts.delete(handle);
  }

  async close(): Promise<void> {
    await this.#engine?.close();
  }

  #opened(): Engine {
    if (!this.#engine) throw new GwsurError("closed", "The engine is not open.");
    return this.#engine;
  }

  #layout(handle: string | undefined): Layout {
    const layout = this.#layouts.get(handle);
    if (!layout) throw new GwsurError("closed", "The likelihood has been released.");
    return layout;
  }

  #model({ model = { name: "" } }: Request, signal: AbortSignal): Promise<Model> {
    const key = JSON.stringify([model.name, model.file, model.simulation]);
    const load = (engine: Engine): Promise<unknown> =>
      model.simulation
        ? engine.loadSimulation(model.file ?? "", model.simulation)
        : engine.load(model.name, { file: model.file, signal });
    const loading = this.#models.get(key) ?? (load(this.#opened()) as Promise<Model>);
    this.#models.set(key, loading);
    loading.catch(() => this.#models.delete(key));
    return loading;
  }

  async #target(request: Request, signal: AbortSignal): Promise<object> {
    if (request.handle === undefined) {
      const model = await this.#model(request, signal);
      return request.geometric ? model.geometric : model;
    }
    const likelihood = this.#likelihoods.get(request.handle);
    if (!likelihood) throw new GwsurError("closed", "The likelihood has been released.");
    return likelihood;
  }

  async #evaluate(request: Request, signal: AbortSignal): Promise<unknown> {
    const { call, binaries = {}, arguments: rest = [] } = request;
    const target = (await this.#target(request, signal)) as Record<string, (...values: unknown[]) => unknown>;
    const known = CALLS.filter((name) => name in target);
    if (!known.includes(call)) throw unknownName("call", call, known);
    return target[call](inLalNames(binaries), ...rest.slice(0, -1), { ...rest.at(-1), signal });
  }
}
