/** The sampler's state as bytes: a SHA-256 of the rest, the size of a JSON header, the header, and its arrays. */
import { GwsurError } from "../base/errors.js";
import { Batch } from "./batch.js";
import type { RunState } from "./run.js";
import { Team } from "./team.js";
import type { Target } from "./types.js";

const FORMAT = "gwsur-sampler";
const VERSION = 1;
const [DIGEST_BYTES, HEADER_START] = [32, 36];

/** What a checkpoint must share with the call that resumes it. */
export type Identity = Record<string, string | number>;

/** A run that has not yet drawn from the prior is null. */
export type Runs = (RunState | null)[];

const digestOf = async (bytes: Uint8Array): Promise<Uint8Array> =>
  new Uint8Array(await crypto.subtle.digest("SHA-256", bytes.subarray(DIGEST_BYTES) as Uint8Array<ArrayBuffer>));

/** The runs are copied at once, so they may go on meanwhile. */
export async function packCheckpoint(identity: Identity, runs: Runs): Promise<Uint8Array> {
  const arrays: Float64Array[] = [];
  let length = 0;
  const text = JSON.stringify({ format: FORMAT, version: VERSION, identity, runs }, (_, value: unknown) => {
    if (!(value instanceof Float64Array)) return value;
    arrays.push(value);
    length += value.length;
    return { $span: [length - value.length, length] };
  });
  const header = new TextEncoder().encode(text);
  const bytes = new Uint8Array(HEADER_START + header.length + 8 * length);
  new DataView(bytes.buffer).setUint32(DIGEST_BYTES, header.length, true);
  bytes.set(header, HEADER_START);
  let at = HEADER_START + header.length;
  for (const { buffer, byteOffset, byteLength } of arrays) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    at += byteLength;
  }
  bytes.set(await digestOf(bytes));
  return bytes;
}

function refuse(problem: string): never {
  throw new GwsurError("input-file", `The checkpoint ${problem}. Remove it to start again, or write somewhere else.`);
}

async function read(bytes: Uint8Array): Promise<{ identity: Identity; runs: Runs }> {
  if (bytes.length < HEADER_START || (await digestOf(bytes)).some((byte, i) => byte !== bytes[i]))
    refuse("is damaged, or is not the sampler's");
  const end = HEADER_START + new DataView(bytes.buffer, bytes.byteOffset).getUint32(DIGEST_BYTES, true);
  const numbers = new Float64Array(new Uint8Array(bytes.subarray(end)).buffer);
  const saved: { version: number; identity: Identity; runs: Runs } = JSON.parse(
    new TextDecoder().decode(bytes.subarray(HEADER_START, end)),
    (_, value) => (value?.$span ? numbers.slice(...value.$span) : value),
  );
  if (saved.version !== VERSION) refuse(`has format version ${saved.version}, and this gwsur reads ${VERSION}`);
  return saved;
}

/** For a caller that drew its seed at random, and now resumes. */
export const savedSeed = async (bytes: Uint8Array): Promise<number> => Number((await read(bytes)).identity.seed);

export async function unpackCheckpoint(bytes: Uint8Array, identity: Identity): Promise<Runs> {
  const saved = await read(bytes);
  for (const [name, value] of Object.entries(identity)) {
    if (saved.identity[name] === value) continue;
    refuse(
      typeof value === "number"
        ? `was made with ${name} ${saved.identity[name]}, not ${value}`
        : "is of another problem",
    );
  }
  return saved.runs;
}

/** Other data or priors show in the likelihood of the saved points, whatever the caller named the problem. */
export async function checkSameLikelihood(runs: Runs, target: Target): Promise<void> {
  const population = runs.find((run) => run !== null)?.population;
  if (!population) return;
  const count = 16;
  const batch = new Batch(new Float64Array(count * Batch.numbersPerPoint(target)), target);
  batch.points.set(population.points.subarray(0, batch.points.length));
  await new Team(target).evaluate(batch, [await batch.stage({ from: 0, to: count })]);
  for (let i = 0; i < count; i++) {
    const saved = population.logLikelihoods[i];
    const value = batch.logLikelihoodOf(i);
    // The slack is for a resume on another backend.
    if (!(Math.abs(value - saved) < 0.02 + 1e-5 * Math.abs(saved)))
      refuse(`is of another problem: a point's log-likelihood was ${saved}, and is now ${value}`);
  }
}
