import { GwsurError } from "../../base/errors.js";
import type { KeyedArray } from "../../base/keyed.js";
import {
  type Citations,
  type LoadedModel,
  type ModelDefinition,
  type ModelInfo,
  type Tables,
  withFixedTables,
} from "../../definition/model.js";
import { CLOSED_FORMS } from "../../generated/closed-forms.js";
import { Row } from "../../layout/row.js";
import type { Parameters } from "../../parameters/declared.js";
import type { Ranges } from "../../parameters/ranges.js";
import type { Ansatz } from "./ansatz.js";
import { type CoefficientLayout, isTwisted, layOutCoefficients } from "./coefficient-layout.js";

/** What a model's ansatz.ts exports as `FORM`. The build reads that file too. */
export interface Form extends Ansatz {
  readonly parameters: Parameters;
}

export interface ClosedFormTables extends Tables {
  /** The folder of src/models that has its form. */
  readonly name: string;
  /** Which of the generated kernels are this model's. */
  readonly model: number;
  readonly layout: CoefficientLayout;
  /** Numbers from a file, which the model's kernel finds at `modelData`. */
  readonly data?: KeyedArray;
}

export function loadForm(name: string, form: Form, data?: KeyedArray): LoadedModel {
  const layout = layOutCoefficients(form, form.parameters);
  const model = CLOSED_FORMS.indexOf(name);
  const tables: ClosedFormTables = { key: data?.key ?? name, family: "closed-form", name, model, layout, data };
  return withFixedTables(tables, [[2, 2]], layout.size - Row.size);
}

interface Description
  extends Pick<ModelInfo, "name" | "description" | "typical" | "span" | "isEvenInMassDifference">,
    Omit<Ranges, "precessing"> {
  readonly form: Form;
  readonly citations: Citations;
  /** Whether the form's remnant is what the merger leaves, which is not so with matter or in another theory. */
  readonly givesRemnant: boolean;
}

/** `name` is also the name of the model's folder. */
export function closedForm(description: Description): ModelDefinition {
  const { form, trained, trainedUpTo, allowed, citations, givesRemnant, ...described } = description;
  const [{ name }, precessing] = [described, isTwisted(form)];
  const info: ModelInfo = {
    ...described,
    domain: "frequency",
    modes: [[2, 2]],
    parameters: form.parameters,
    ranges: { trained, ...(trainedUpTo && { trainedUpTo }), allowed, precessing },
    calls: [...(precessing ? [] : ["amplitudePhase" as const]), ...(givesRemnant ? ["remnant" as const] : [])],
    phaseIsOverall: !precessing,
    hasKinkAtZeroSpin: false,
    weights: "none",
  };
  return {
    info,
    citations,
    async load(file) {
      if (file !== undefined) throw new GwsurError("model-file", `${name} is a closed-form model, and takes no file.`);
      return loadForm(name, form);
    },
  };
}
