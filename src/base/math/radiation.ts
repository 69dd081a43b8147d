/**
 * What a set of modes radiates (Ruiz, Alcubierre, Nunez and Takahashi, arXiv:0707.4654). Every flux is a sum of
 * overlaps of two series, where series i is mode i's time derivative and series (modes + i) is the mode itself.
 */

/** The energy, the momentum (x, y, z), the angular momentum (x, y, z), and the peak luminosity. */
export const RADIATED_NUMBERS = 8;

export interface Fluxes {
  /** The series of each overlap: the integral of the first times the second's conjugate. */
  readonly pairs: [number, number][];
  /** `overlaps` holds each pair's (re, im), and then the peak of the derivatives' summed squares. */
  combine(overlaps: ArrayLike<number>, out: { [index: number]: number }): void;
}

export function fluxesOf(modes: readonly (readonly [number, number])[]): Fluxes {
  const pairs: [number, number][] = [];
  const terms: { result: number; overlap: number; weight: number }[] = [];
  const add = (result: number, first: number, [l, m]: number[], part: "re" | "im", weight: number): void => {
    const second = modes.findIndex((mode) => mode[0] === l && mode[1] === m);
    if (second < 0 || !weight) return;
    let pair = pairs.findIndex(([a, b]) => a === first && b === second);
    if (pair < 0) pair = pairs.push([first, second]) - 1;
    terms.push({ result, overlap: 2 * pair + Number(part === "im"), weight: weight / (16 * Math.PI) });
  };
  const between = (l: number): number => ((l - 2) * (l + 2)) / ((2 * l - 1) * (2 * l + 1));
  const b = (l: number, m: number): number => Math.sqrt(between(l) * (l + m) * (l + m - 1)) / (2 * l);
  const d = (l: number, m: number): number => Math.sqrt(between(l) * (l - m) * (l + m)) / l;
  const f = (l: number, m: number): number => Math.sqrt(l * (l + 1) - m * (m + 1));

  for (const [i, [l, m]] of modes.entries()) {
    add(0, i, [l, m], "re", 1);
    for (const [result, part] of [
      [1, "re"],
      [2, "im"],
    ] as const) {
      add(result, i, [l, m + 1], part, (2 * f(l, m)) / (l * (l + 1)));
      add(result, i, [l - 1, m + 1], part, 2 * b(l, -m));
      add(result, i, [l + 1, m + 1], part, -2 * b(l + 1, m + 1));
    }
    add(3, i, [l, m], "re", (2 * m) / (l * (l + 1)));
    add(3, i, [l - 1, m], "re", 2 * d(l, m));
    const mode = modes.length + i;
    for (const step of [1, -1]) {
      add(4, mode, [l, m + step], "im", f(l, step * m) / 2);
      add(5, mode, [l, m + step], "re", (-step * f(l, step * m)) / 2);
    }
    add(6, mode, [l, m], "im", m);
  }
  return {
    pairs,
    combine(overlaps, out) {
      for (let i = 0; i < RADIATED_NUMBERS; i++) out[i] = 0;
      for (const { result, overlap, weight } of terms) out[result] += weight * overlaps[overlap];
      out[7] = overlaps[2 * pairs.length] / (16 * Math.PI);
    },
  };
}
