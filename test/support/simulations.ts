/** Simulations' files, written from NRSur7dq2's modes in each format's own conventions. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withHdf5 } from "./hdf5.ts";
import { modeOf, turned } from "./training.ts";

export const timesFrom = (start, step, end) =>
  Float64Array.from({ length: Math.floor((end - start) / step) }, (_, j) => start + j * step);

/** The surrogate gives its spins at its start, where body 1 is on the x axis. The file's axes are turned about z from those. */
export async function writeLvcnr(path, model, binary, options = {}) {
  // `edit` may change a mode's samples, or leave it out.
  const { turn = 0.7, attributes = {}, times: X = timesFrom(-1500, 0.25, 99), edit = (h) => h } = options;
  const made = await model.geometric.modes(binary, { times: X });
  const rotated = (x, y, z) => ({
    x: x * Math.cos(turn) - y * Math.sin(turn),
    y: x * Math.sin(turn) + y * Math.cos(turn),
    z,
  });
  const vectors = {
    nhat: rotated(1, 0, 0),
    LNhat: rotated(0, 0, 1),
    ...Object.fromEntries(
      [1, 2].map((body) => [`spin${body}`, rotated(...[..."xyz"].map((axis) => binary[`spin${body}${axis}`] ?? 0))]),
    ),
  };
  const numbers = Object.entries(vectors).flatMap(([name, vector]) =>
    Object.entries(vector).map(([axis, value]) => [name + axis, value]),
  );
  const all = { name: "Made-up", mass1: binary.q, mass2: 1, ...Object.fromEntries(numbers), ...attributes };
  await withHdf5(
    path,
    (file) => {
      for (const [name, value] of Object.entries(all))
        if (value !== undefined) file.create_attribute(name, value, null, typeof value === "number" ? "<d" : undefined);
      for (const [l, m] of made.modes) {
        const h = edit(
          turned(modeOf(made, 0, [l, m]), () => -m * turn),
          [l, m],
        );
        if (!h) continue;
        const [amp, phase] = [
          X.map((_, j) => Math.hypot(h[2 * j], h[2 * j + 1])),
          X.map((_, j) => Math.atan2(h[2 * j + 1], h[2 * j])),
        ];
        for (let j = 1; j < X.length; j++)
          phase[j] -= 2 * Math.PI * Math.round((phase[j] - phase[j - 1]) / (2 * Math.PI));
        for (const [kind, Y] of Object.entries({ amp, phase })) {
          const group = file.create_group(`${kind}_l${l}_m${m}`);
          for (const [name, data] of Object.entries({ X, Y, deg: Float64Array.of(5) }))
            group.create_dataset({ name, data });
        }
      }
    },
    "w",
  );
}

export const PSI4 = { peak: 1500, step: 0.5, end: 1605 };

/** Over the samples' own step. The splines' exact second derivative has corners, which would alias to low frequencies. */
const SECOND_DERIVATIVE = [-1 / 12, 4 / 3, -5 / 2, 4 / 3, -1 / 12];

/** Rows of (time, re, im) by dataset. At each radius the wave arrives by the tortoise coordinate, with an error in 1/r. */
export async function psi4Of(model, binary, radii, sign = 1) {
  const { peak, step, end } = PSI4;
  const datasets = {};
  for (const radius of radii) {
    const areal = radius * (1 + 0.5 / radius) ** 2;
    const [delay, times] = [areal + 2 * Math.log(areal / 2 - 1), timesFrom(0, step, end + radius)];
    const shifted = await Promise.all(
      SECOND_DERIVATIVE.map((_, k) =>
        model.geometric.modes(binary, { times: times.map((time) => time - delay - peak + (k - 2) * step) }),
      ),
    );
    const scale = (sign * (1 + 8 / areal)) / (areal * step ** 2);
    for (const [l, m] of shifted[0].modes) {
      const series = shifted.map((result) => modeOf(result, 0, [l, m]));
      const psi4 = turned(
        series[0].map((_, i) => scale * SECOND_DERIVATIVE.reduce((sum, weight, k) => sum + weight * series[k][i], 0)),
        () => m * 2.1,
      );
      datasets[`l${l}_m${m}_r${radius.toFixed(2)}`] = Array.from(times, (time, j) => [
        time,
        psi4[2 * j],
        psi4[2 * j + 1],
      ]);
    }
  }
  return datasets;
}

/** One folder for each [from, to) of time. */
export async function writeRestarts(folder, datasets, spans, format = "h5") {
  for (const [index, [from, to]] of spans.entries()) {
    const own = join(folder, `output-000${index}`, "run");
    mkdirSync(own, { recursive: true });
    const parts = Object.entries(datasets).map(([name, rows]) => [
      name,
      rows.filter(([time]) => time >= from && time < to),
    ]);
    if (format === "asc")
      for (const [name, rows] of parts)
        writeFileSync(join(own, `mp_psi4_${name}.asc`), `${rows.map((row) => row.join(" ")).join("\n")}\n`);
    else {
      const fill = (file) => {
        for (const [name, rows] of parts)
          file.create_dataset({ name, data: Float64Array.from(rows.flat()), shape: [rows.length, 3] });
      };
      await withHdf5(join(own, "mp_psi4.h5"), fill, "w");
    }
  }
  return folder;
}
