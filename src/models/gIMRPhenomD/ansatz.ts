/** IMRPhenomD with the deviations of Abbott et al. 2016 (arXiv:1602.03841), as LAL applies them. */

import { alignedSpins, type Parameter } from "../../contract/parameters/declared.js";
import { aligned, type Part, withParts, xTo } from "../../families/closed-form/ansatz.js";
import type { Form } from "../../families/closed-form/define.js";
import { PHENOM_D } from "../IMRPhenomD/ansatz.js";

function deviation(symbol: string, order: string, description: string): [string, Parameter] {
  const lower = `${symbol}_${order}`.toLowerCase();
  const aliases = [`d${lower}`, `d${lower.replace("_", "")}`];
  return [`d${symbol}${order}`, { description, default: 0, range: {}, typical: [-0.05, 0.05], aliases }];
}

const postNewtonian = ["0", "1", "2", "3", "4", "5L", "6", "6L", "7"].map((order) => {
  const term = `the ${Number.parseInt(order, 10) / 2}PN ${order.endsWith("L") ? "logarithm" : "term"}`;
  return deviation(
    "Chi",
    order,
    order === "1" ? `${term} of the phase, which is 0 in general relativity` : `the relative change of ${term}`,
  );
});
const fitted = Object.entries({ Sigma: "234", Beta: "23", Alpha: "2345" }).flatMap(([symbol, orders]) =>
  Array.from(orders, (order) =>
    deviation(symbol, order, `the relative change of the phase's ${symbol.toLowerCase()}${order}`),
  ),
);

/** IMRPhenomD has no term at 0.5PN to change. After the inspiral this one goes on as its tangent, as the others do. */
const halfOrder: Part = {
  name: "HalfOrderPhase",
  folder: "gIMRPhenomD",
  role: "addedPhase",
  regions: { inspiral: { terms: { phi1: xTo(-4 / 3) } }, later: { terms: { offset: xTo(0), slope: xTo(1) } } },
};

export const FORM: Form = {
  parameters: { ...alignedSpins, ...Object.fromEntries([...postNewtonian, ...fitted]) },
  carriers: [withParts(PHENOM_D, { halfOrder })],
  projection: aligned,
  hasRemnant: true,
};
