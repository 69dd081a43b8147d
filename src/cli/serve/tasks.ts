/** Runs a task of `gwsur/tasks` for a client. */
import type { Engine } from "../../api/engine.js";
import { unknownName } from "../../base/errors.js";
import type { TaskOptions } from "../../tasks/task.js";
import type { ModelSource, ServedModels } from "./models.js";

export interface TaskRequest {
  task: string;
  /** The task's options, in which `{ $model: source }` stands for a loaded model. */
  options: object;
  wantsProgress: boolean;
}

/** What is sent while a task runs. */
export type TaskEvent = { progress: unknown } | { note: string };

export interface Caller {
  signal: AbortSignal;
  tell(event: TaskEvent): void;
}

type Task = (engine: Engine, options: TaskOptions<unknown>) => Promise<{ model?: string | { name: string } }>;

async function withModels(value: unknown, load: (source: ModelSource) => Promise<unknown>): Promise<unknown> {
  if (value?.constructor !== Object) return value;
  const fields = value as Record<string, unknown>;
  if ("$model" in fields) return load(fields.$model as ModelSource);
  for (const [name, field] of Object.entries(fields)) fields[name] = await withModels(field, load);
  return fields;
}

export async function runTask(
  engine: Engine,
  models: ServedModels,
  { task, options, wantsProgress }: TaskRequest,
  { signal, tell }: Caller,
): Promise<object> {
  const tasks = (await import("../../tasks/index.js")) as unknown as Record<string, Task>;
  if (!Object.hasOwn(tasks, task)) throw unknownName("task", task, Object.keys(tasks));
  const given = (await withModels(options, (source) => models.get(source, signal))) as object;
  const result = await tasks[task](engine, {
    ...given,
    signal,
    onNote: (note) => tell({ note }),
    onProgress: wantsProgress ? (progress) => tell({ progress }) : undefined,
  });
  // A loaded model cannot be sent, so its name stands for it.
  return typeof result.model === "object" ? { ...result, model: result.model.name } : result;
}
