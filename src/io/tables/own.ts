/** What a table says of a model's own parameters, and what its reader should be told of them. */
import { show } from "../../base/errors.js";
import type { Cause } from "../../base/warnings.js";
import type { ModelInfo } from "../../contract/model.js";
import { hasTides, LAMBDAS, TIDAL_COMBINATIONS } from "../../contract/parameters/tides.js";
import { ALL_OWN_PARAMETERS, modelsWith } from "../../models/own-parameters.js";
import type { Column } from "./columns.js";

/** As much of a model as a table needs. */
export type TableModel = Pick<ModelInfo, "name" | "parameters">;

/** For a carried column that is not all zero. There is a warning if another model would have read it. */
export function unusedParameter(model: TableModel, { name, quantity = "" }: Column): Cause[] {
  const parameter = TIDAL_COMBINATIONS.some((tide) => tide === quantity) ? LAMBDAS[0] : quantity;
  if (!Object.hasOwn(ALL_OWN_PARAMETERS, parameter) || parameter in model.parameters) return [];
  const others = modelsWith(parameter);
  const message =
    `The column ${show(name)} is not zero, but ${model.name} has no such parameter, so its waveforms leave it out. ` +
    `It is a parameter of ${others.join(", ")}.`;
  return [{ code: "unused-parameter", message }];
}

/** `inputs` are the quantities that make the binary, and `fixed` the parameters that are given beside the table. */
export function assumedTides({ parameters }: TableModel, inputs: readonly string[], fixed: object): Cause[] {
  if (!hasTides(parameters) || inputs.includes("delta_lambda_tilde")) return [];
  const assumed = (message: string): Cause[] => [{ code: "assumed-tides", message }];
  if (inputs.includes("lambda_tilde"))
    return assumed(
      "The table has lambda_tilde without delta_lambda_tilde, so lambda2 = lambda1 (mass1 / mass2)^5 is assumed, as in bilby.",
    );
  const given = LAMBDAS.find((name) => inputs.includes(name));
  const missing = LAMBDAS.find((name) => !inputs.includes(name) && !(name in fixed));
  return given && missing
    ? assumed(`The table has ${given} without ${missing}, which is taken as 0, as for a black hole.`)
    : [];
}
