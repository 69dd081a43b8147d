/** An analysis as CSV, and as the JSON of a bilby result. bilby refuses fields that it does not know, so ours are in meta_data. */
import { VERSION } from "../../../generated/version.js";
import { csvLines } from "../../../io/csv-text.js";
import { sourcesOf } from "../../detectors.js";
import { type Distribution, isFixed, uniform } from "../distributions.js";
import type { EstimateOptions, EstimateResult } from "../options.js";
import { mapValues, type Problem, startFrequency } from "../problem.js";

const FORMAT_VERSION = 1;

function encoded({ kind, values, max }: Distribution, name: string): object {
  const module = /^(Aligned|Uniform.)/.test(kind) ? "bilby.gw.prior" : "bilby.core.prior";
  const kwargs = kind === "AlignedSpin" ? { a_prior: encoded(uniform(0, max), name) } : values;
  return { __prior__: true, __module__: module, __name__: kind, kwargs: { ...kwargs, name } };
}

/** How an analysis was asked for. Of what was given in memory, it only says so. */
function settingsOf({ settings }: EstimateResult, { strain, psd, asd, channel, psdColumn }: EstimateOptions): object {
  const nameOf = (given: unknown): string =>
    typeof given === "string" || given instanceof URL ? String(given) : "(in memory)";
  const sources = strain && sourcesOf(strain);
  return {
    ...settings,
    strain: sources?.map(({ detector, source }) => (detector ? `${detector}=${nameOf(source)}` : nameOf(source))),
    psd: psd && mapValues(psd, nameOf),
    asd: asd && mapValues(asd, nameOf),
    channel,
    psdColumn,
  };
}

export function samplesCsv({ samples }: EstimateResult): string {
  const columns = Object.values(samples);
  const rows = Array.from(columns[0], (_, row) => columns.map((column) => column[row]));
  return csvLines([Object.keys(samples), ...rows]);
}

export function resultJson(problem: Problem, found: EstimateResult, options: EstimateOptions): string {
  const { model, data, priors, fRef } = problem;
  const { samples, logBayesFactor, logBayesFactorError, logNoiseEvidence: noise, calls, seconds } = found;
  const names = Object.keys(priors.of);
  const result = {
    label: "result",
    outdir: options.output,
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
    injection_parameters: found.injection ?? null,
    // Where a parameter has both a prior and a constraint, bilby's dictionary holds the prior.
    priors: {
      __prior_dict__: true,
      __module__: "bilby.core.prior",
      __name__: "PriorDict",
      ...mapValues({ ...priors.of, ...priors.constraints, ...priors.of }, encoded),
    },
    meta_data: {
      gwsur: {
        formatVersion: FORMAT_VERSION,
        doubts: found.doubts,
        sum: found.sum,
        sumError: found.sumError,
        likelihoodSeconds: found.likelihoodSeconds,
        logBayesFactorOfRuns: found.logBayesFactorOfRuns,
        settings: settingsOf(found, options),
        priors: found.priors,
        constraints: found.constraints,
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
