/** One timed pass: it returns rows per second. */
export type Pass = () => Promise<number>;

/** The best, middle and worst of some passes' rates. */
export interface Spread {
  best: number;
  median: number;
  worst: number;
}

export function spreadOf(rates: number[]): Spread {
  const sorted = rates.toSorted((a, b) => b - a);
  return { best: sorted[0], median: sorted[sorted.length >> 1], worst: sorted[sorted.length - 1] };
}

export async function rateOf(rows: number, work: () => Promise<unknown> | unknown): Promise<number> {
  const started = performance.now();
  await work();
  return (1000 * rows) / (performance.now() - started);
}

/** After a warm-up, runs passes for about this long, and at least twice. */
export async function repeat(pass: Pass, milliseconds: number): Promise<Spread> {
  const rates: number[] = [];
  for (const until = performance.now() + milliseconds / 3; performance.now() < until; ) await pass();
  for (const until = performance.now() + milliseconds; rates.length < 2 || performance.now() < until; )
    rates.push(await pass());
  return spreadOf(rates);
}

/** A machine's speed drifts, so things to be compared take turns. Each turn lasts a quarter of a second or one pass. */
export async function interleave<K extends string>(
  passes: Record<K, Pass>,
  rounds: number,
): Promise<Record<K, Spread>> {
  const entries = Object.entries<Pass>(passes).map(([name, pass]) => ({ name, pass, rates: [] as number[] }));
  for (let round = -1; round < rounds; round++) {
    for (const { pass, rates } of entries) {
      for (const until = performance.now() + 250; performance.now() < until; ) {
        const rate = await pass();
        if (round >= 0) rates.push(rate);
      }
    }
  }
  return Object.fromEntries(entries.map(({ name, rates }) => [name, spreadOf(rates)])) as Record<K, Spread>;
}
