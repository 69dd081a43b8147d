import { availableParallelism } from "node:os";
import { createEngine, type Engine } from "gwsur";

export interface Labelled {
  label: string;
  engine: Engine;
}

export interface Engines {
  oneThread: Labelled;
  /** Undefined on a machine with one core. */
  all?: Labelled;
  /** All cores, in single precision. */
  singles: Labelled;
  /** Undefined without an adapter. */
  gpu?: Labelled;
}

export async function cpuEngine(threads: number, precision: "double" | "single" = "double"): Promise<Labelled> {
  return {
    label: `CPU, ${precision}, ${threads} thread${threads > 1 ? "s" : ""}`,
    engine: await createEngine({ backend: "cpu", threads, precision }),
  };
}

export async function openEngines(): Promise<Engines> {
  const engine = await createEngine({ backend: "webgpu" }).catch(async () => {
    // This throws if the settings require hardware, or name an adapter.
    await (await createEngine({ backend: "auto" })).close();
    return undefined;
  });
  const adapter = engine?.info.adapter;
  return {
    oneThread: await cpuEngine(1),
    singles: await cpuEngine(availableParallelism(), "single"),
    all: availableParallelism() > 1 ? await cpuEngine(availableParallelism()) : undefined,
    gpu: engine && {
      label: adapter?.software ? `WGSL, software (${adapter.name.split("-")[0]})` : "WGSL, GPU",
      engine,
    },
  };
}

export function listed({ oneThread, all, singles, gpu }: Engines): Labelled[] {
  return [oneThread, all, singles, gpu].filter((entry) => entry !== undefined);
}
