/** The calls that matter most on a GPU. */
import type { Binaries, LikelihoodData, Model } from "gwsur";
import { freshBinaries, GRIDS, isClosedForm, noiseData, SIGNAL_SKY } from "./workloads.js";

export type CallKind =
  "waveforms read back" | "waveforms left on the device" | "likelihoods" | "marginalised likelihoods";

/** In both polarizations of one waveform. */
export const ROW_NUMBERS = 2 * GRIDS.time.length;

const MARGINALISED = {
  time: { min: SIGNAL_SKY.geocentTime - 0.1, max: SIGNAL_SKY.geocentTime + 0.1 },
  distance: { min: 100, max: 5000, power: 2 },
};

export interface OpenCall {
  call(): Promise<unknown>;
  /** Frees the results that the calls have reused. */
  close(): void;
}

function waveforms(model: Model, isOnDevice: boolean, binaries: Binaries): OpenCall {
  const owner = (isOnDevice ? model.onDevice : model) as Pick<Model, "timeDomain" | "frequencyDomain">;
  let out: object | undefined;
  return {
    async call() {
      const { plus, cross } = await (isClosedForm(model.name)
        ? owner.frequencyDomain(binaries, GRIDS.bins, { out, strict: true })
        : owner.timeDomain(binaries, GRIDS.time, { out, strict: true }));
      out = { plus, cross };
    },
    close() {
      if (isOnDevice) for (const buffer of Object.values(out ?? {})) (buffer as GPUBuffer).destroy();
    },
  };
}

/** By default the binaries are the workload's, and the data are noise. */
export async function openCall(
  model: Model,
  kind: CallKind,
  rows: number,
  { binaries = freshBinaries(model.name, rows), data }: { binaries?: Binaries; data?: LikelihoodData } = {},
): Promise<OpenCall> {
  if (kind.startsWith("waveforms")) return waveforms(model, kind === "waveforms left on the device", binaries);
  const options = kind === "marginalised likelihoods" ? { marginalize: MARGINALISED } : {};
  const likelihood = await model.likelihood(data ?? (await noiseData()), options);
  const inSky = { ...(binaries as Exclude<Binaries, readonly unknown[]>), ...SIGNAL_SKY };
  return { call: () => likelihood.evaluate(inSky, { strict: true }), close() {} };
}
