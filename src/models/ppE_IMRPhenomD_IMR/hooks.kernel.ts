/** A power of x = M f whose exponent is the row's own. */
import { exponential } from "../../../kernels/closed-form/hook-functions";
import { PpePhasePower } from "../../../kernels/generated/ppE_IMRPhenomD_IMR";
import { Real } from "../../../kernels/real";

// @inline all

export function ppePhase(region: PpePhasePower, _x: Real, logX: Real): Real {
  return region.atPivot * exponential((logX - region.logPivot) * region.exponent);
}
