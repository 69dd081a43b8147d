/** The exports of the values build; src/backends/cpu/kernels.ts declares them for the host. */
export { interpolate } from "./interpolate";
export { joinRows, splitPairs, splitRows } from "./lanes";
export { fitBasis, splineTracks } from "./precessing/basis-fits";
export { integrate } from "./precessing/dynamics";
export { turnObserver } from "./precessing/frame";
export { planPrecessing } from "./precessing/plan";
export { polarizations } from "./precessing/project";
export { inertialModes } from "./precessing/rotate";
export { stateAt, trackAt, trackReals } from "./precessing/state";
export { sampleTimes, taper } from "./sampling";
export { solveSplines } from "./spline";
