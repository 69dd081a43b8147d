/** Puts a recording into gwsur's conventions: without junk, with the peak at t = 0, LAL's sign, and the source frame. */
import { firstWhere } from "../../base/arrays.js";
import { GwsurError, rounded } from "../../base/errors.js";
import { polarOf } from "../../base/math/curves.js";
import { indexOfLargest } from "../../base/math/vectors.js";
import { inWords } from "../../base/text.js";
import type { SimulatedBinary } from "../../contract/model.js";
import { byDegreeThenOrder } from "../../contract/parameters/modes.js";
import { SPIN_NAMES } from "../../contract/parameters/names.js";
import { endingOf } from "./memory.js";
import type { SimulationFileOptions } from "./options.js";
import { badSimulation, findMode, LEAST_SAMPLES, type ModeSeries, type Recording } from "./recording.js";
import { signFromModes, signFromOrbit, turnByOrbit, turnByWaveform } from "./source-frame.js";

/** In M. Codes define the peak in several ways, so a file that promises it at 0 keeps its time if it is this near. */
const NEAR_PEAK = 10;
/** Above this no model of circular orbits can match. */
const ECCENTRIC = 0.01;
/** A strain that ends at this share of its peak has not faded. */
const NOT_FADED = 0.02;
/** Under this share of the peak, an offset at the end is an error of the integration or of the splines. */
const LEAST_MEMORY = 1e-3;
/** A strain that ends above this share of its loudest sample has not passed its merger. */
const STILL_LOUD = 0.9;

export interface Converted {
  readonly times: Float64Array;
  readonly modes: ModeSeries[];
  readonly binary: SimulatedBinary;
  readonly peakTime: number;
  /** At each time up to the peak, the highest M f that the (2,2) mode has had. */
  readonly frequencies: Float64Array;
  readonly ringsDown: boolean;
  readonly hasMemory: boolean;
  readonly notes: string[];
  readonly warnings: string[];
}

function powerOf(modes: readonly ModeSeries[], samples: number): Float64Array {
  const power = new Float64Array(samples);
  for (const { values } of modes) for (let i = 0; i < values.length; i++) power[i >> 1] += values[i] ** 2;
  return power;
}

/** Each is a mean over a radian, since the phase of a simulation has noise. */
function risingFrequencies(times: Float64Array, mode22: ModeSeries, peak: number): Float64Array {
  const { phase } = polarOf(mode22.values);
  const frequencies = new Float64Array(peak + 1);
  for (let j = 0, [from, to] = [0, 1]; j <= peak; j++) {
    while (from < j && Math.abs(phase[j] - phase[from]) > 0.5) from++;
    while (to < times.length - 1 && (to <= j || Math.abs(phase[to] - phase[j]) < 0.5)) to++;
    const frequency = Math.abs(phase[to] - phase[from]) / (2 * Math.PI * (times[to] - times[from]));
    frequencies[j] = Math.max(frequency, frequencies[j - 1] ?? 0);
  }
  return frequencies;
}

/** Files of aligned binaries often leave out what the reflection h(l, -m) = (-1)^l conj h(l, m) gives. */
function reflected(modes: readonly ModeSeries[]): ModeSeries[] {
  return modes.flatMap(({ mode: [l, m], values }): ModeSeries[] =>
    findMode(modes, l, -m) ? [] : [{ mode: [l, -m], values: values.map((value, i) => (-1) ** (l + (i & 1)) * value) }],
  );
}

function checkBinary(binary: SimulatedBinary): void {
  for (const body of [1, 2] as const) {
    const size = Math.hypot(binary[`spin${body}x`], binary[`spin${body}y`], binary[`spin${body}z`]);
    if (size > 1)
      throw new GwsurError("invalid-argument", `The binary's spin${body} has magnitude ${rounded(size)}, above 1.`);
  }
}

export function toConventions(recording: Recording, { binary: asked = {}, junk }: SimulationFileOptions): Converted {
  const { name, sign, signShownBy, orbit } = recording;
  const given = Object.fromEntries(Object.entries(asked).filter(([, value]) => value !== undefined));
  if (recording.times.some((time, j) => !(time > (recording.times[j - 1] ?? -Infinity))))
    throw badSimulation(name, "its times do not rise");
  const junkUntil = junk ?? recording.junkUntil;
  const first = firstWhere(0, recording.times.length, (j) => recording.times[j] >= junkUntil);
  const own = recording.times.subarray(first);
  if (own.length < LEAST_SAMPLES)
    throw badSimulation(name, `it ends before its junk radiation does, at ${rounded(junkUntil)}`);
  const stored = recording.modes.map(({ mode, values }) => ({
    mode,
    values: values.subarray(2 * first).map((value) => sign * value),
  }));
  const added = reflected(stored);
  const modes = [...stored, ...added].sort((a, b) => byDegreeThenOrder(a.mode, b.mode));
  const mode22 = findMode(modes, 2, 2);
  const power = powerOf(modes, own.length);
  const peak = indexOfLargest(power);
  if (!mode22 || !power.every(Number.isFinite) || peak === 0)
    throw badSimulation(name, "it should have a (2, 2) mode, be finite, and rise to a peak");

  const notes = [...recording.notes];
  if (first > 0) notes.push(`Its junk radiation, up to t = ${rounded(junkUntil)} in its own time, is left out.`);
  if (added.length > 0)
    notes.push(
      `It lacks ${inWords(added.map(({ mode }) => `(${mode})`))}, which are taken from the opposite m, as for aligned spins.`,
    );
  const peakTime = recording.isPeakAtZero && Math.abs(own[peak]) < NEAR_PEAK ? 0 : own[peak];
  const times = own.map((time) => time - peakTime);
  const frequenciesNow = (): Float64Array => risingFrequencies(times, mode22, peak);
  const upToPeak = (): ModeSeries[] =>
    modes.map(({ mode, values }) => ({ mode, values: values.subarray(0, 2 * peak + 2) }));
  const reverse = (): void => {
    for (const { values } of modes) values.set(values.map((value) => -value));
  };
  let placed: ReturnType<typeof turnByOrbit>;
  if (typeof orbit === "string") {
    const rising = frequenciesNow();
    const found = signFromModes(upToPeak());
    if (found === -1) reverse();
    if (found !== 1)
      notes.push(
        found
          ? "Its higher modes show that its sign is not the usual one, so it is reversed."
          : "It has no higher mode that shows its overall sign, so that is taken to be the usual one.",
      );
    placed = turnByWaveform(
      name,
      modes,
      orbit,
      given,
      firstWhere(0, peak, (j) => rising[j] >= (asked.fRef ?? 0)),
    );
    const unsaid = SPIN_NAMES.filter((spin) => spin.endsWith("z") && !(spin in given));
    notes.push(
      `Its orbital phase is taken from its (2,2) mode${unsaid.length ? `, and ${inWords(unsaid)} as 0` : ""}.`,
    );
  } else {
    placed = turnByOrbit(name, modes, orbit, given);
    const byOrbit = signShownBy === "modes or orbit" && first === 0 ? signFromOrbit(mode22) : undefined;
    if (signShownBy && (signFromModes(upToPeak()) ?? byOrbit) === -1) {
      reverse();
      notes.push("Its sign is the opposite of LAL's, as in the SXS catalogue, so it is reversed.");
    }
    if (Object.keys(given).length > 0) notes.push(`The given ${inWords(Object.keys(given))} replaced the files' own.`);
  }
  const frequencies = frequenciesNow();
  const binary = { ...placed, fRef: placed.fRef ?? frequencies[0] };
  checkBinary(binary);

  const { memory, ringing } = endingOf(times, modes);
  const loudest = Math.sqrt(power[peak]);
  const merges = Math.sqrt(power[power.length - 1]) < STILL_LOUD * loudest;
  const ringsDown = merges && ringing < NOT_FADED * loudest;
  const hasMemory = merges && memory > Math.max(ringing, LEAST_MEMORY * loudest);
  const warnings: string[] = [];
  if (!merges)
    warnings.push(
      `${name} ends before its merger is over, so its t = 0 may be well before the peak, and its spectra ring.`,
    );
  else if (!ringsDown) warnings.push(`${name} ends before its ringdown has faded, so its spectra ring.`);
  if (hasMemory) notes.push("It ends with memory, which is led slowly to zero after its last time.");
  if ((binary.eccentricity ?? 0) > ECCENTRIC)
    warnings.push(
      `${name} is eccentric (${Number(binary.eccentricity?.toPrecision(2))}), and gwsur's models are all of circular orbits.`,
    );
  return { times, modes, binary, peakTime, frequencies, ringsDown, hasMemory, notes, warnings };
}
