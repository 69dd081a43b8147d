/** A posterior for people: a table of intervals, and a corner plot. */
import type { Analysis } from "../analyse.js";
import { quantiles } from "../posterior.js";

/** Labels, with the fewest decimals to print. */
const SHOWN: Record<string, [label: string, digits: number]> = {
  chirp_mass: ["chirp mass (M☉)", 1],
  mass_ratio: ["mass ratio", 2],
  chi_eff: ["effective spin", 2],
  lambda_tilde: ["tidal deformability", 0],
  luminosity_distance: ["distance (Mpc)", 0],
  theta_jn: ["θ_JN (rad)", 2],
};

/** `own` are the model's own parameters that are shown too. What does not vary is left out. */
function intervalsOf({ samples }: Analysis, own: readonly string[]) {
  return [...Object.keys(SHOWN), ...own].flatMap((name) => {
    if (!samples[name]) return [];
    const interval = quantiles(samples[name], [0.05, 0.5, 0.95]);
    const width = interval[2] - interval[0];
    if (!(width > 1e-12 * Math.abs(interval[1]))) return [];
    const [label, fewest] = SHOWN[name] ?? [name, 0];
    const digits = Math.min(20, Math.max(fewest, 1 - Math.floor(Math.log10(width))));
    const [low, median, high] = interval.map((value) => value.toFixed(digits));
    return [{ name, label, interval, values: samples[name], median, span: `${low} to ${high}` }];
  });
}

export function summaryText(analysis: Analysis, own: readonly string[]): string {
  const { samples, logBayesFactor, logBayesFactorError } = analysis;
  return [
    `${"".padEnd(20)}  median   90% interval`,
    ...intervalsOf(analysis, own).map(({ name, median, span }) => `${name.padEnd(19)} ${median.padStart(8)}   ${span}`),
    `Best network SNR: ${samples.network_matched_filter_snr.reduce((a, b) => Math.max(a, b)).toFixed(2)}`,
    `ln Bayes factor, signal against noise: ${logBayesFactor.toFixed(2)} +- ${logBayesFactorError.toFixed(2)}`,
  ].join("\n");
}

export async function summaryPlot(
  analysis: Analysis,
  own: readonly string[],
  title: string,
  truth?: Record<string, number>,
): Promise<string> {
  // The plotting libraries load only when a figure is drawn.
  const { cornerPlot } = await import("./corner.js");
  const axes = intervalsOf(analysis, own).map((axis) => ({
    ...axis,
    caption: `${axis.median} (${axis.span})`,
    truth: truth?.[axis.name],
  }));
  const codes = new Set(analysis.doubts.map(({ code }) => `In doubt: ${code}`));
  return cornerPlot(title, axes, [...codes]);
}
