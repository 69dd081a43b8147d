/** Holds a row against the box of a model that a user has trained. */
import { rounded } from "../base/errors.js";
import { Row } from "../contract/layout/row.js";
import { describeLimits, isWithin, type Ranges } from "../contract/parameters/ranges.js";
import type { Session } from "./session.js";

/** For the row that starts at `data[at]`: why it must fail, or else whether it is extrapolated. */
export type BoxCheck = (data: Float64Array, at: number) => string | boolean;

export function boxCheck(
  { info, fields }: Pick<Session, "info" | "fields">,
  { trained, allowed }: NonNullable<Ranges["boxes"]>,
): BoxCheck {
  const axes = Object.keys(trained).map((name) => ({ name, place: name === "q" ? Row.at.q : fields[name].at }));
  return (data, at) => {
    let isOutside = false;
    for (const { name, place } of axes) {
      const value = data[at + place];
      if (isWithin(trained[name], value)) continue;
      isOutside = true;
      if (isWithin(allowed[name], value)) continue;
      const order = data[at + Row.at.swapped] ? "With the heavier body first, " : "";
      const [min, max] = allowed[name];
      const margin = min < max ? `, and allows ${min} to ${max}` : " only";
      return `${order}${name} is ${rounded(value)}, but ${info.name} was trained on ${describeLimits(name, trained[name])}${margin}.`;
    }
    return isOutside;
  };
}
