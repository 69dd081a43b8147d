/** When a chirp passes each frequency, and where its spectrum can be cut without changing a span of its times. */

/** A smooth edge of a spectrum. Its ringing has died away at the time `quietAt`. */
export interface Edge {
  readonly zeroAt: number;
  readonly fullAt: number;
  readonly quietAt: number;
}

export interface Chirp {
  /** The slope of the phase over 2 pi. */
  timeOf(frequency: number): number;
  /** The least and the most of those times over the band. */
  readonly earliest: number;
  readonly latest: number;
  /** An edge that leaves the signal as it is from this time on; undefined if the band has no room for one. */
  edgeBefore(time: number): Edge | undefined;
  /** The same for the signal up to this time. */
  edgeAfter(time: number): Edge | undefined;
}

/** The times are looked up this closely: the ringdown's bump in them is a few percent wide. */
const FREQUENCY_RATIO = 1.03;
/** An edge's width in frequency, times its distance in time from the span. Its ringing there falls as this to the 3.5. */
export const CLEARANCE = 16;

export function followChirp(timeOf: Chirp["timeOf"], lowest: number, highest: number): Chirp {
  const steps = Math.max(1, Math.ceil(Math.log(highest / lowest) / Math.log(FREQUENCY_RATIO)));
  const ratio = (highest / lowest) ** (1 / steps);
  const frequencies = [lowest];
  const times = [timeOf(lowest)];
  for (let i = 1; i <= steps; i++) {
    frequencies.push(frequencies[i - 1] * ratio);
    times.push(timeOf(frequencies[i]));
  }

  /** By false position: each step gains a factor of about 30. */
  function crossing(index: number, time: number, refinements: number): number {
    if (index < 0 || index >= steps) return Number.NaN;
    let low = frequencies[index];
    let high = frequencies[index + 1];
    let early = times[index];
    let late = times[index + 1];
    for (let i = 0; ; i++) {
      const guess = low + ((high - low) * (time - early)) / (late - early);
      if (i === refinements) return guess;
      const found = timeOf(guess);
      if (found < time) [low, early] = [guess, found];
      else [high, late] = [guess, found];
    }
  }
  // Above the ringdown's frequency the times decrease again, so one time can belong to several frequencies.
  const firstReaching = (time: number): number => times.findIndex((t) => t >= time) - 1;
  const lastBefore = (time: number): number => times.findLastIndex((t) => t < time);

  /** The edge begins one distance from `time`, ends at two, and is quiet at three. The distance grows until it is clear. */
  function edge(time: number, direction: 1 | -1, stepOf: (time: number) => number): Edge | undefined {
    const frequencyAt = (at: number, refinements: number): number => crossing(stepOf(at), at, refinements);
    const here = frequencyAt(time, 0);
    for (let distance = CLEARANCE / highest; distance < latest - earliest; distance *= 1.3) {
      const near = time + direction * distance;
      const far = time + 2 * direction * distance;
      const fullAt = frequencyAt(near, 0);
      const width = Math.min(
        Math.abs(frequencyAt(far, 0) - fullAt),
        Math.abs(fullAt - here) || Number.POSITIVE_INFINITY,
      );
      if (width * distance >= CLEARANCE)
        return { zeroAt: frequencyAt(far, 4), fullAt: frequencyAt(near, 4), quietAt: time + 3 * direction * distance };
    }
    return undefined;
  }

  const earliest = Math.min(...times);
  const latest = Math.max(...times);
  return {
    timeOf,
    earliest,
    latest,
    edgeBefore: (time) => edge(Math.min(time, latest), -1, firstReaching),
    edgeAfter: (time) => edge(Math.max(time, earliest), 1, lastBefore),
  };
}
