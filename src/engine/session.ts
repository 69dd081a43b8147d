import { GwsurError } from "../base/errors.js";
import type { LoadedModel, ModelInfo, OptionalCall } from "../contract/model.js";
import { type Defaults, defaultsOf, type Units, VIEW_DEFAULTS } from "../contract/parameters/names.js";
import { type RowFields, rowFieldsOf } from "../contract/row-fields.js";
import { CATALOG } from "../models/find.js";
import type { Runtime } from "./runtime.js";

/** A loaded model on an engine. */
export interface Session {
  readonly runtime: Runtime;
  readonly info: ModelInfo;
  readonly model: LoadedModel;
  /** Every parameter that a call takes, and where the declared ones go in a row. */
  readonly defaults: Readonly<Record<Units, Defaults>>;
  readonly fields: RowFields;
  /** Results are GPUBuffers, in place of arrays. */
  readonly onDevice?: boolean;
  /** Calls run in f64 on the CPU, whatever the backend. */
  readonly onCpu?: boolean;
}

export function openSession(runtime: Runtime, info: ModelInfo, model: LoadedModel): Session {
  const { parameters } = info;
  const defaults = info.binary
    ? VIEW_DEFAULTS
    : { physical: defaultsOf(parameters, "physical"), geometric: defaultsOf(parameters, "geometric") };
  return { runtime, info, model, defaults, fields: rowFieldsOf(parameters) };
}

/** `name` is the call as the user made it, if that is another. */
export function requireCall({ info }: Session, call: OptionalCall, name: string = call): void {
  if (info.calls.includes(call)) return;
  const others = CATALOG.filter((other) => other.info.calls.includes(call)).map((other) => other.info.name);
  throw new GwsurError("unsupported", `${info.name} has no ${name}; only ${others.join(", ")} can give that.`);
}
