import { arctangent } from "../../../kernels/closed-form/hook-functions";
import { ToyPhase22Whole } from "../../../kernels/generated/Toy";
import { Real } from "../../../kernels/real";

// @inline all

export function bend(region: ToyPhase22Whole, x: Real): Real {
  return region.height * arctangent(100 * x);
}
