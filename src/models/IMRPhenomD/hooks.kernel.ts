/** The two pieces that are not powers of x = M f (arXiv:1508.07253). */
import { arctangent, exponential } from "../../../kernels/closed-form/hook-functions";
import { PhenomDAmplitudeMergerRingdown, PhenomDPhaseMergerRingdown } from "../../../kernels/generated/IMRPhenomD";
import { Real } from "../../../kernels/real";

// @inline all

/** Equation 19, with a width of gamma3 fDamp and a height of gamma1 over that. */
export function dampedLorentzian(region: PhenomDAmplitudeMergerRingdown, x: Real): Real {
  const y = (x - region.fRD) * region.inverseWidth;
  return (region.height / (1 + y ** 2)) * exponential(-region.gamma2 * y);
}

/** The last term of equation 14, with its centre at alpha5 fRD and a width of fDamp. */
export function ringdownPhase(region: PhenomDPhaseMergerRingdown, x: Real): Real {
  return region.alpha4 * arctangent((x - region.centre) * region.inverseWidth);
}
