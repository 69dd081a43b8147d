import { GwsurError } from "../../base/errors.js";

/** A spherical-harmonic mode (l, m). */
export type Mode = readonly [l: number, m: number];

export function sameMode(a: Mode, b: Mode): boolean {
  return a[0] === b[0] && Math.abs(a[1]) === Math.abs(b[1]);
}

export function byDegreeThenOrder(a: Mode, b: Mode): number {
  return a[0] - b[0] || a[1] - b[1];
}

/** Rising by l, then m, with the negative m of each. */
export function withNegativeOrders(modes: readonly Mode[]): Mode[] {
  const both = modes.flatMap(([l, m]): Mode[] =>
    m === 0
      ? [[l, 0]]
      : [
          [l, -m],
          [l, m],
        ],
  );
  return both.sort(byDegreeThenOrder);
}

/** Every (l, m) with m >= 0, up to a degree. */
export function modesUpTo(maxDegree: number): Mode[] {
  const modes: Mode[] = [];
  for (let l = 2; l <= maxDegree; l++) for (let m = 0; m <= l; m++) modes.push([l, m]);
  return modes;
}

/** The chosen ones of a model's modes (m >= 0), in the model's order. */
export function chooseModes(model: string, available: readonly Mode[], chosen: unknown): readonly Mode[] {
  if (chosen === undefined) return available;
  const isMode = (mode: unknown): boolean => Array.isArray(mode) && mode.length === 2 && mode.every(Number.isInteger);
  if (!Array.isArray(chosen) || chosen.length === 0 || !chosen.every(isMode)) {
    throw new GwsurError("invalid-argument", "modes must list at least one [l, m] pair, such as [[2, 2], [3, 3]].");
  }
  for (const mode of chosen) {
    if (available.some((other) => sameMode(other, mode))) continue;
    const known = available.map((other) => `(${other})`).join(" ");
    throw new GwsurError("invalid-argument", `${model} has no (${mode}) mode. It has ${known}, and their negative m.`);
  }
  return available.filter((mode) => chosen.some((other) => sameMode(mode, other)));
}

export const highestDegree = (modes: readonly Mode[]): number => Math.max(...modes.map(([l]) => l));
