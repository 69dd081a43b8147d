/** The leading order of each mode, by stationary phase. Mode m has m / 2 times the (2,2) mode's phase at 2 x / m. */
import { Toy } from "../../../kernels/generated/Toy";
import { Real } from "../../../kernels/real";

/** The (2,2) mode's M f at the last stable orbit. */
const ISCO: f64 = 1 / (6 * Math.sqrt(6) * Math.PI);

/** The factor of x^(-5/3) in mode m's phase. */
function chirp(m: i32, eta: Real): Real {
  const half = m / 2;
  return ((half * 3) / (128 * eta)) * (Math.PI / half) ** (-5 / 3);
}

export function coefficients(row: Toy): void {
  const phase22 = row.phase22.whole;
  row.amplitude22.whole.size = 1;
  phase22.chirp = chirp(2, row.eta);
  phase22.offset = Math.PI - Math.PI / 4;
  phase22.time = 0;
  phase22.height = row.toyBend;

  // In time the (3,3) mode is (3 / 4) sqrt(15 / 14) delta v of the (2,2) mode, and it passes each frequency sooner.
  const phase33 = row.phase33.whole;
  row.amplitude33.whole.size = (3 / 4) * Math.sqrt(15 / 14) * row.delta * (2 / 3) ** (-1 / 3) * Math.cbrt(Math.PI);
  phase33.chirp = chirp(3, row.eta);
  phase33.offset = Math.PI / 2 - Math.PI / 4;
  phase33.time = 0;

  row.overall.spectrumEnd = ISCO;
  row.overall.seriesEnd = ISCO;
  row.overall.phaseAtReference = Math.PI - Math.PI / 4;
}
