import { range } from "../../base/arrays.js";
import { type EulerAngles, rotator } from "../../base/math/rotation.js";
import { findMode, type ModeSeries } from "./recording.js";

/** Rotates the field at each sample, in place. A mode that is missing counts as zero, and stays missing. */
export function rotateModes(modes: readonly ModeSeries[], anglesAt: (sample: number) => EulerAngles): void {
  const angles = range(modes[0].values.length / 2).map(anglesAt);
  for (const l of new Set(modes.map(({ mode }) => mode[0]))) {
    const series = range(2 * l + 1).map((k) => findMode(modes, l, k - l)?.values);
    const rotate = rotator(l);
    const values = new Float64Array(2 * series.length);
    for (let j = 0; j < angles.length; j++) {
      for (let i = 0; i < values.length; i++) values[i] = series[i >> 1]?.[2 * j + (i & 1)] ?? 0;
      rotate(values, angles[j]);
      for (let i = 0; i < values.length; i++) {
        const mode = series[i >> 1];
        if (mode) mode[2 * j + (i & 1)] = values[i];
      }
    }
  }
}
