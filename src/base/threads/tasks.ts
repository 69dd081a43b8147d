/** Work that runs alike on the calling thread and on a worker, and a worker's side of the messages. */
import { type ErrorCode, GwsurError, messageOf } from "../errors.js";

/**
 * `Scope` is what a thread keeps for all its tasks. The rest is plain data: `Common` is what all parts of some work
 * share, and must not be changed afterwards.
 */
export interface Task<Scope, Common extends object, Part, Result> {
  readonly name: string;
  run(scope: Scope, common: Common, part: Part): Result | Promise<Result>;
}

export interface TaskRequest {
  readonly task: string;
  /** The names of all the common fields. */
  readonly names: readonly string[];
  /** Those fields that are not the same objects as in this worker's last part of this task. Tables are slow to send. */
  readonly changed: Readonly<Record<string, unknown>>;
  readonly part: unknown;
}

export type WorkerRequest = { readonly setup: unknown } | TaskRequest;

/** A worker sends one reply for each request, in order. */
export interface WorkerReply {
  readonly result?: unknown;
  readonly error?: { readonly code?: ErrorCode; readonly message: string };
}

/** Returns the worker's listener for messages. The first message is the setup. */
export function serveTasks<Setup, Scope>(
  open: (setup: Setup) => Scope | Promise<Scope>,
  tasks: readonly Task<Scope, never, never, unknown>[],
  reply: (message: WorkerReply) => void,
): (request: WorkerRequest) => void {
  const lastCommon = new Map<string, Record<string, unknown>>();
  let scope: Scope;
  let queue = Promise.resolve();

  function commonOf({ task, names, changed }: TaskRequest): object {
    const last = lastCommon.get(task) ?? {};
    if (Object.keys(changed).length === 0 && Object.keys(last).length === names.length) return last;
    const common = Object.fromEntries(names.map((name) => [name, name in changed ? changed[name] : last[name]]));
    lastCommon.set(task, common);
    return common;
  }

  async function answer(request: WorkerRequest): Promise<void> {
    try {
      if ("setup" in request) {
        scope = await open(request.setup as Setup);
        return reply({});
      }
      const task = tasks.find(({ name }) => name === request.task);
      if (!task) throw new Error(`The worker has no task "${request.task}".`);
      reply({ result: await task.run(scope, commonOf(request) as never, request.part as never) });
    } catch (error) {
      reply({ error: { code: error instanceof GwsurError ? error.code : undefined, message: messageOf(error) } });
    }
  }

  return (request) => {
    queue = queue.then(() => answer(request));
  };
}
