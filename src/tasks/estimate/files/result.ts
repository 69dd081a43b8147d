/** An analysis as the JSON of a bilby result. bilby refuses fields that it does not know, so ours are in meta_data. */
import { VERSION } from "../../../generated/version.js";
import type { Analysis } from "../analyse.js";
import { type Distribution, describe, isFixed, uniform } from "../distributions.js";
import { logNoiseEvidence } from "../posterior.js";
import { type Problem, startFrequency } from "../problem.js";

const FORMAT_VERSION = 1;

const mapValues = <T, U>(object: Record<string, T>, change: (value: T, name: string) => U): Record<string, U> =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

function encoded({ kind, values, max }: Distribution, name: string): object {
  const module = /^(Aligned|Uniform.)/.test(kind) ? "bilby.gw.prior" : "bilby.core.prior";
  const kwargs = kind === "AlignedSpin" ? { a_prior: encoded(uniform(0, max), name) } : values;
  return { __prior__: true, __module__: module, __name__: kind, kwargs: { ...kwargs, name } };
}

export interface Run {
  folder: string;
  /** How the analysis was asked for. */
  settings: object;
  /** A simulated signal, by bilby's names. */
  truth?: Record<string, number>;
}

export function resultJson({ model, data, priors, fRef }: Problem, analysis: Analysis, run: Run): string {
  const { samples, logBayesFactor, logBayesFactorError, calls, seconds, ...rest } = analysis;
  const [all, names] = [{ ...priors.of, ...priors.constraints }, Object.keys(priors.of)];
  const noise = logNoiseEvidence(data);
  const result = {
    label: "result",
    outdir: run.folder,
    sampler: "gwsur",
    version: `gwsur=${VERSION}`,
    log_evidence: noise + logBayesFactor,
    log_evidence_err: logBayesFactorError,
    log_noise_evidence: noise,
    log_bayes_factor: logBayesFactor,
    use_ratio: true,
    num_likelihood_evaluations: calls,
    sampling_time: seconds,
    search_parameter_keys: names.filter((name) => !isFixed(priors.of[name])),
    fixed_parameter_keys: names.filter((name) => isFixed(priors.of[name])),
    constraint_parameter_keys: Object.keys(priors.constraints),
    injection_parameters: run.truth ?? null,
    // Where a parameter has both a prior and a constraint, bilby's dictionary holds the prior.
    priors: {
      __prior_dict__: true,
      __module__: "bilby.core.prior",
      __name__: "PriorDict",
      ...mapValues({ ...all, ...priors.of }, encoded),
    },
    meta_data: {
      gwsur: {
        formatVersion: FORMAT_VERSION,
        ...rest,
        settings: run.settings,
        priors: mapValues(priors.of, describe),
        constraints: mapValues(priors.constraints, describe),
      },
      likelihood: {
        waveform_arguments: {
          waveform_approximant: model.name,
          reference_frequency: fRef,
          minimum_frequency: startFrequency(model.info, data.fLow, fRef),
        },
      },
    },
    posterior: { __dataframe__: true, content: mapValues(samples, (column) => Array.from(column)) },
  };
  return `${JSON.stringify(result)}\n`;
}
