/** The exports of the tangents build; src/backends/cpu/kernels.ts declares them for the host. */
export { fitNodes } from "./hybrid/nodes";
export { phenomAmplitude, phenomPhase } from "./phenomd/bins";
export { shiftPhase } from "./phenomd/phase";
export { planPhenom } from "./phenomd/plan";
export { fitBasis, splineTracks } from "./precessing/basis-fits";
export { integrate } from "./precessing/dynamics";
export { turnObserver } from "./precessing/frame";
export { planPrecessing } from "./precessing/plan";
export { addFrameChange, addSteadyTurn, turnResponses } from "./precessing/turns";
