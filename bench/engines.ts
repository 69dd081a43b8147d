import { availableParallelism } from "node:os";
import { createEngine, type Engine } from "gwsur";

export interface Labelled {
  label: string;
  engine: Engine;
}

export interface Engines {
  single: Labelled;
  /** Undefined on a machine with one core. */
  all?: Labelled;
  /** Undefined without an adapter. */
  gpu?: Labelled;
}

export async function cpuEngine(threads: number): Promise<Labelled> {
  return {
    label: `CPU, ${threads} thread${threads > 1 ? "s" : ""}`,
    engine: await createEngine({ backend: "cpu", threads }),
  };
}

export async function openEngines(): Promise<Engines> {
  const engine = await createEngine({ backend: "webgpu" }).catch(() => undefined);
  const adapter = engine?.info.adapter;
  return {
    single: await cpuEngine(1),
    all: availableParallelism() > 1 ? await cpuEngine(availableParallelism()) : undefined,
    gpu: engine && {
      label: adapter?.software ? `WGSL, software (${adapter.name.split("-")[0]})` : "WGSL, GPU",
      engine,
    },
  };
}

export function listed({ single, all, gpu }: Engines): Labelled[] {
  return [single, all, gpu].filter((entry) => entry !== undefined);
}
