import { cosine, sincosTurns, sine, TURNS_PER_RADIAN } from "../elementary";
import { get, highLanes, lowLanes, put, scale, swapLanes, times } from "../real";

/** With h = amplitude exp(-i phase): plus = plusGain h, and cross = -i crossGain h. */
export function polarize(
  amplitudes: usize,
  phases: usize,
  count: i32,
  plusGain: f64,
  crossGain: f64,
  plus: usize,
  cross: usize,
): void {
  const toPlus = f64x2.splat(plusGain);
  const toCross = f64x2(crossGain, -crossGain);
  for (let i = 0; i < (count + 1) >> 1; i++) {
    sincosTurns(scale(get(phases, i), -TURNS_PER_RADIAN));
    const re = times(get(amplitudes, i), cosine);
    const im = times(get(amplitudes, i), sine);
    const even = lowLanes(re, im);
    const odd = highLanes(re, im);
    put(plus, 2 * i, times(even, toPlus));
    put(plus, 2 * i + 1, times(odd, toPlus));
    put(cross, 2 * i, times(swapLanes(even), toCross));
    put(cross, 2 * i + 1, times(swapLanes(odd), toCross));
  }
}
