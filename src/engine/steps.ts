/** What a call does to each row besides the model's plan. A call names its steps in plain data, so that workers can take them. */
import type { Cause } from "../base/warnings.js";
import type { RowView } from "../contract/layout/row.js";
import type { ModelInfo } from "../contract/model.js";
import type { Columns } from "../contract/parameters/columns.js";

/** Some consecutive rows of a call, and the one that is being placed. */
export interface Cursor {
  readonly info: ModelInfo;
  /** The columns of these rows alone. */
  readonly values: Columns["values"];
  /** The number of the first of them in the call. */
  readonly first: number;
  /** The present row, counted from the first. */
  readonly index: number;
  /** Adds a reason to warn of the present row. */
  warn(cause: Cause): void;
}

/** `tail` is the numbers that the call adds to a row, after the model's. */
export interface RowWork {
  /** Fills in defaults that depend on the grid, before the plan. */
  prepare?(row: RowView): void;
  /** Finishes a planned row. It may set a fault. */
  place?(row: RowView, tail: Float64Array): void;
  /** The placed rows of each group run as a job of their own. The last step that has this decides. */
  groupOf?(row: RowView, tail: Float64Array): number;
  /** The frequency of a placed row's first bin. The last step that has this decides. */
  firstFrequency?(row: RowView, tail: Float64Array): number;
}

/** src/api/worker.ts lists every kind. */
export interface StepKind<Settings> {
  readonly name: string;
  open(settings: Settings, cursor: Cursor): RowWork;
}

export interface Step {
  readonly name: string;
  readonly settings: unknown;
}

const kinds = new Map<string, StepKind<never>>();

export function addStepKinds(added: readonly StepKind<never>[]): void {
  for (const kind of added) kinds.set(kind.name, kind);
}

export function step<Settings>(kind: StepKind<Settings>, settings: Settings): Step {
  kinds.set(kind.name, kind);
  return { name: kind.name, settings };
}

export function openStep({ name, settings }: Step, cursor: Cursor): RowWork {
  const kind = kinds.get(name);
  if (!kind) throw new Error(`This thread does not know the step "${name}".`);
  return kind.open(settings as never, cursor);
}
