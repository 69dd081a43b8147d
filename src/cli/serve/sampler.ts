/** The sampler by ask and tell, for a client that computes the likelihood itself. */
import { GwsurError, unknownName } from "../../base/errors.js";
import { type Progress, type SamplerResult, sample, savedSeed } from "../../base/sampler/index.js";
import { checkpointFile } from "../../io/checkpoint-file.js";

interface Problem {
  names: string[];
  periodic: boolean[];
  /** Without a `seed`, that of the checkpoint is used, or else `freshSeed`. */
  seed?: number;
  freshSeed: number;
  particles?: number;
  runs?: number;
  checkpoint?: { path: string; resume: boolean; seconds: number; problem: string };
}

export interface SamplerRequest {
  call: string;
  /** For `sampler.start`. */
  problem?: Problem;
  /** For `sampler.ask`: the answer to an earlier batch. */
  told?: { batch: number; values: Float64Array };
}

type Batch = { batch: number; cube: Float64Array; progress?: Progress };
type Ending = { result: SamplerResult; seed: number };

class Session {
  readonly #controller = new AbortController();
  readonly #unasked: Batch[] = [];
  readonly #askers: ((batch: Batch) => void)[] = [];
  readonly #untold = new Map<number, (values: Float64Array) => void>();
  readonly #ending: Promise<Ending>;
  /** One listener for the ending serves every ask. A race for each would keep all the batches alive. */
  #ended = false;
  #batches = 0;
  #progress: Progress | undefined;

  constructor(problem: Problem) {
    this.#ending = this.#run(problem);
    const wake = () => {
      this.#ended = true;
      for (const asker of this.#askers.splice(0)) asker({ batch: -1, cube: new Float64Array() });
    };
    this.#ending.then(wake, wake);
  }

  async #run({ names, periodic, particles, runs, checkpoint: file, ...seeds }: Problem): Promise<Ending> {
    const checkpoint = file && {
      ...(await checkpointFile(file.path, file.resume)),
      seconds: file.seconds,
      problem: file.problem,
    };
    const seed = seeds.seed ?? (checkpoint?.saved ? await savedSeed(checkpoint.saved) : seeds.freshSeed);
    const target = { dimensions: names.length, names, periodic, logLikelihood: this.#offer.bind(this) };
    const onProgress = (progress: Progress) => {
      this.#progress = progress;
    };
    const { signal } = this.#controller;
    return { seed, result: await sample(target, { seed, particles, runs, checkpoint, onProgress, signal }) };
  }

  #offer(cube: Float64Array): Promise<Float64Array> {
    const batch = { batch: this.#batches++, cube, progress: this.#progress };
    const asker = this.#askers.shift();
    if (asker) asker(batch);
    else this.#unasked.push(batch);
    return new Promise((resolve) => this.#untold.set(batch.batch, resolve));
  }

  /** The next batch, once there is one, or the result. */
  async ask(told: SamplerRequest["told"]): Promise<Batch | Ending> {
    if (told) {
      this.#untold.get(told.batch)?.(told.values);
      this.#untold.delete(told.batch);
    }
    if (this.#ended) return this.#ending;
    const batch = this.#unasked.shift() ?? (await new Promise<Batch>((resolve) => this.#askers.push(resolve)));
    return this.#ended ? this.#ending : batch;
  }

  /** Returns once the checkpoint is written. */
  async stop(): Promise<void> {
    const reason = new GwsurError("closed", "The sampler was stopped.");
    this.#controller.abort(reason);
    for (const tell of this.#untold.values()) tell(new Float64Array());
    await this.#ending.catch((error) => {
      if (error instanceof GwsurError && error.code === "output-file") throw error;
    });
  }
}

/** One sampler at a time: a client gives each a process of its own, so that proposing never holds up an engine. */
export class SamplerService {
  #session: Session | undefined;

  async handle({ call, problem, told }: SamplerRequest): Promise<unknown> {
    if (call === "sampler.start" && problem) {
      await this.#session?.stop();
      this.#session = new Session(problem);
      return undefined;
    }
    if (call === "sampler.stop") return this.#session?.stop();
    if (call !== "sampler.ask") throw unknownName("call", call, ["sampler.start", "sampler.ask", "sampler.stop"]);
    if (!this.#session) throw new GwsurError("closed", "The sampler has not been started.");
    return this.#session.ask(told);
  }
}
