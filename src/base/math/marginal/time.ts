/**
 * Integrates the likelihood over a window of time shifts, by the trapezoid rule. On a smooth peak that rule is exact to
 * many digits once its step is about the peak's width. So the steps are halved until they are that short, and those that
 * cannot hold anything worth adding are dropped on the way. Far from the signal the whole window counts, but only its
 * highest peaks are sharp, so the rest is settled with longer steps.
 */
import { range } from "../../arrays.js";
import type { AmplitudeMarginal } from "./amplitude.js";
import { Ladder } from "./ladder.js";
import { Steps } from "./steps.js";
import { Interpolator, TAPS, type TimeWindow } from "./time-window.js";

/** What lies this far under the peak, in the logarithm, is left out. */
const NEGLIGIBLE = 13;
/** The square of a step over the peak's standard deviation, at which the error is 1e-4. */
const RESOLVED = 2;
/** The share of the integral that a steep edge of the window may be wrong by. */
const EDGE_ERROR = 1e-3;
const MOST_HALVINGS = 30;
/** With more points than this, it pays to look for steps that need no halving. */
const MANY_POINTS = 48;
/** The share of the integral that one settled peak, or one change of the step's length, may be wrong by. */
const SETTLED_ERROR = 1e-4;
/** No overlap of a real signal needs this many new points: so many for each step of the window, and so many more. */
const MOST_POINTS = { perStep: 8, more: 512 };
/** A draw halves the steps this often, while their points are fewer than this. */
const DRAW = { halvings: 4, points: 2 ** 15 };
/** A logarithm is rounded by less than this share of itself. */
const ROUNDING = 1e-13;
/** Beyond this, the curvature may overflow. */
const LARGEST_SQUARE = 1e300;

export class TimeMarginal {
  readonly interpolator: Interpolator;
  readonly #window: TimeWindow;
  readonly #amplitude: AmplitudeMarginal;
  readonly #ladder: Ladder;
  /** At all the samples, and a view of those in the window. */
  readonly #overlaps: Float64Array;
  readonly #inside: Float64Array;
  #steps = new Steps();
  #spare = new Steps();
  /** The part of the integral whose steps have left the list. */
  #settled = 0;
  #series: Float64Array = new Float64Array(0);
  /** The most that the overlap is near the window, and its highest sample inside. */
  #loudest = 0;
  #best = 0;
  /** The most that the overlap curves, for each step squared. */
  #curvature = 0;

  constructor(window: TimeWindow, amplitude: AmplitudeMarginal) {
    this.#window = window;
    this.#amplitude = amplitude;
    this.#ladder = new Ladder(amplitude);
    this.interpolator = new Interpolator(window);
    this.#overlaps = new Float64Array(window.samples);
    this.#inside = this.#overlaps.subarray(TAPS / 2, TAPS / 2 + window.steps + 1);
  }

  #overlapOf(re: number, im: number): number {
    return this.#amplitude.overPhase ? Math.sqrt(re * re + im * im) : re;
  }

  overlapAt(series: Float64Array, position: number): number {
    const { re, im } = this.interpolator.evaluate(series, position);
    return this.#overlapOf(re, im);
  }

  /** An overlap under which the likelihood is negligible beside that of `best`. It is convex, so Newton's steps stay above. */
  #floorUnder(best: number): number {
    const ladder = this.#ladder;
    let value = ladder.valueAt(best);
    const rounding = ROUNDING * Math.abs(value);
    const least = value - NEGLIGIBLE - rounding;
    for (let i = 0, overlap = best; i < 4; i++) {
      overlap -= (value - least + 2 + rounding) / ladder.slopeAt(overlap);
      if (!(overlap > (this.#amplitude.overPhase ? 0 : -this.#loudest))) break;
      value = ladder.valueAt(overlap);
      if (value < least) return overlap;
    }
    return Number.NEGATIVE_INFINITY;
  }

  /** Halves the steps, keeps those that may rise over `floor`, and returns the highest new overlap. */
  #halve(floor: number): number {
    const { positions, overlaps, joins, count } = this.#steps;
    const length = this.#steps.length / 2;
    const halved = this.#spare;
    let best = Number.NEGATIVE_INFINITY;
    halved.clear(length, 2 * count);
    for (let i = 0; i < count; i++) {
      if (!joins[i]) continue;
      const position = positions[i] + length;
      const middle = this.overlapAt(this.#series, position);
      if (overlaps[i] >= floor || middle >= floor) halved.add(positions[i], overlaps[i], middle);
      if (middle >= floor || overlaps[i + 1] >= floor) halved.add(position, middle, overlaps[i + 1]);
      if (middle > best) best = middle;
    }
    this.#takeSpare();
    return best;
  }

  #takeSpare(): void {
    const steps = this.#steps;
    this.#steps = this.#spare;
    this.#spare = steps;
  }

  /** The overlap under which the steps miss less of a peak than `allowed`. `rise` is how far it may lie over its samples. */
  #resolvedUnder(best: number, rise: number, peak: number, allowed: number): number {
    const ladder = this.#ladder;
    const { length } = this.#steps;
    let low = this.#amplitude.overPhase ? 0 : -this.#loudest;
    let high = best;
    for (let i = 0; i < 7; i++) {
      const overlap = (low + high) / 2;
      const top = Math.min(overlap + rise / 2, this.#loudest);
      // By Poisson's formula, for a Gaussian of this variance in steps.
      const variance = 1 / (ladder.slopeAt(top) * this.#curvature * length ** 2);
      const logError = ladder.valueAt(top) - peak - 2 * Math.PI ** 2 * variance;
      if (2 * length * Math.sqrt(2 * Math.PI * variance) * Math.exp(logError) > allowed) high = overlap;
      else low = overlap;
    }
    return low;
  }

  /** Fills `#overlaps`, `#loudest`, `#best` and `#curvature`. A series that is not finite has a `#best` of NaN. */
  #scan(series: Float64Array): void {
    const overlaps = this.#overlaps;
    const { overPhase } = this.#amplitude;
    const last = TAPS / 2 + this.#window.steps;
    let best = Number.NEGATIVE_INFINITY;
    let bendSquared = 0;
    let sizeSquared = 0;
    let total = 0;
    for (let at = 0, end = 2 * this.#window.samples - 1; at < TAPS; at++)
      total += series[at] ** 2 + series[end - at] ** 2;
    let before = this.#overlapOf(series[TAPS - 4], series[TAPS - 3]);
    let here = this.#overlapOf(series[TAPS - 2], series[TAPS - 1]);
    for (let j = TAPS / 2 - 1; j <= last + 1; j++) {
      const re = series[2 * j + 2];
      const im = series[2 * j + 3];
      const size = re * re + im * im;
      const after = overPhase ? Math.sqrt(size) : re;
      const bend = 2 * here - before - after;
      // The real part may be sampled between its crests, so the imaginary part counts too. Of |z|, only the crests count.
      const across = overPhase ? 0 : 2 * series[2 * j + 1] - series[2 * j - 1] - im;
      const bent = overPhase ? bend * Math.abs(bend) : bend * bend + across * across;
      if (bent > bendSquared) bendSquared = bent;
      total += size;
      if (size > sizeSquared) sizeSquared = size;
      if (here > best && j >= TAPS / 2 && j <= last) best = here;
      overlaps[j] = here;
      before = here;
      here = after;
    }
    this.#best = total < LARGEST_SQUARE ? best : Number.NaN;
    this.#loudest = Math.sqrt(sizeSquared);
    // A wave of omega radians a step curves by omega^2, but has a second difference of only 2 - 2 cos omega.
    const ratio = Math.min(4, Math.sqrt(bendSquared / sizeSquared)) || 1;
    this.#curvature = (1.25 * Math.sqrt(bendSquared) * Math.acos(1 - ratio / 2) ** 2) / ratio;
  }

  /** Returns the logarithm of the mean. Unless it `settles`, all the steps that count end up in the list. */
  #refine(settles: boolean): number {
    const ladder = this.#ladder;
    const curvature = this.#curvature;
    // A parabola rises an eighth of its curvature between samples. Twice that is allowed for.
    let rise = curvature / 4;
    let best = this.#best;
    let peak = ladder.valueAt(best);
    this.#settled = 0;
    if (Number.isNaN(peak)) return peak;
    let floor = this.#floorUnder(best);
    this.#steps.start(this.#inside, floor - rise);
    const slope = ladder.slopeAt(best + rise);
    let pointsLeft = MOST_POINTS.perStep * this.#window.steps + MOST_POINTS.more;
    for (let halvings = 0; ; halvings++) {
      const steps = this.#steps;
      const isLast = halvings === MOST_HALVINGS || steps.count > pointsLeft || steps.count === 0;
      const isResolved = slope * curvature * steps.length ** 2 <= RESOLVED;
      const maySettle = settles && steps.count > MANY_POINTS;
      if (isLast || isResolved || maySettle) {
        const sum = this.#settled + steps.weigh(ladder, peak);
        const error = steps.errorAt(0) + steps.errorAt(this.#window.steps);
        if (isLast || (isResolved && error <= EDGE_ERROR * sum)) return peak + Math.log(sum / this.#window.steps);
        if (maySettle) {
          const edges = [0, this.#window.steps].filter((edge) => steps.errorAt(edge) > (EDGE_ERROR / 4) * sum);
          const allowed = SETTLED_ERROR * sum;
          const level = this.#resolvedUnder(best, rise, peak, allowed);
          this.#settled = sum - steps.keepPeaks(level, edges, allowed, this.#spare);
          this.#takeSpare();
        }
      }
      pointsLeft -= this.#steps.count;
      rise /= 4;
      const found = this.#halve(floor - rise);
      if (found > best) {
        best = found;
        const higher = ladder.valueAt(best);
        this.#settled *= Math.exp(Math.min(0, peak - higher));
        peak = higher;
        if (slope * rise > 0.1) floor = this.#floorUnder(best);
      }
    }
  }

  /** The logarithm of the likelihood's mean over the window. `series` is z at the window's samples. */
  integrate(series: Float64Array, power: number, distance: number): number {
    this.#series = series;
    this.#scan(series);
    this.#steps.clear(1, 0);
    this.#settled = 0;
    const zeroIfFinite = 0 * (power + this.#best);
    if (!(power > 0 && zeroIfFinite === 0)) return zeroIfFinite;
    this.#loudest += this.#curvature / 4;
    this.#ladder.start(power, distance, this.#loudest);
    return this.#refine(true);
  }

  /** Steps of one length, for all of the last integral. */
  #allSteps(): Steps {
    if (this.#settled !== 0) this.#refine(false);
    return this.#steps;
  }

  /** The points of the last integral, as positions in steps, with their shares of it. */
  points(logMean: number): { positions: number[]; shares: number[] } {
    const { positions, overlaps, joins, count, length } = this.#allSteps();
    const shares = range(count).map((i) => {
      const width = (length * (joins[i] + (i > 0 ? joins[i - 1] : 0))) / 2;
      return (Math.exp(this.#ladder.valueAt(overlaps[i]) - logMean) * width) / this.#window.steps;
    });
    return { positions: [...positions.subarray(0, count)], shares };
  }

  /** A position from the posterior of the last integral. The steps are first made so short that it is flat over each. */
  draw(series: Float64Array, logMean: number, uniform: () => number): number {
    this.#series = series;
    if (this.#allSteps().count === 0) return uniform() * this.#window.steps;
    for (let i = 0; i < DRAW.halvings && this.#steps.count < DRAW.points; i++) this.#halve(Number.NEGATIVE_INFINITY);
    const { positions, overlaps, joins, count, length } = this.#steps;
    const weights = range(count - 1).map((i) =>
      joins[i] ? Math.exp(this.#ladder.valueAt((overlaps[i] + overlaps[i + 1]) / 2) - logMean) : 0,
    );
    let rest = uniform() * weights.reduce((sum, weight) => sum + weight, 0);
    let chosen = 0;
    for (; chosen < count - 2 && rest > weights[chosen]; chosen++) rest -= weights[chosen];
    return positions[chosen] + uniform() * length;
  }
}
