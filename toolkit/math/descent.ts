// Newton's method for a local minimum in [0, 1]².

import type { Quadratic } from "../bezier/derivatives.js";

const MAX_STEPS = 10;
/** After a step this short, the place is off by its square, which is rounding. */
const LAST_STEP = 1e-8;

export function clampToUnit(x: number): number {
  return x > 0 ? Math.min(x, 1) : 0;
}

/** The lowest place that it reaches from (s, t). `noise` is how far rounding may raise a value. */
export function descend(
  expand: (s: number, t: number) => Quadratic,
  s: number,
  t: number,
  noise: (value: number) => number,
): { s: number; t: number; value: number } {
  let f = expand(s, t);
  let coupled = true;
  for (let step = 0; step < MAX_STEPS; step++) {
    // The least of the quadratic in the square, found as for two segments (Ericson, 2005, 5.1.9).
    // A parameter stays if it has no effect, as at a pole.
    const determinant = f.ss * f.tt - f.st * f.st;
    let nextS = coupled && f.ss > 0 && determinant > 0 ? clampToUnit(s - (f.s * f.tt - f.t * f.st) / determinant) : s;
    const nextT = f.tt > 0 ? clampToUnit(t - (f.t + f.st * (nextS - s)) / f.tt) : t;
    if (f.ss > 0) nextS = clampToUnit(s - (f.s + f.st * (nextT - t)) / f.ss);
    if (Math.abs(nextS - s) + Math.abs(nextT - t) <= LAST_STEP) return { s: nextS, t: nextT, value: f.value };
    const next = expand(nextS, nextT);
    if (next.value <= f.value + noise(f.value)) [s, t, f] = [nextS, nextT, next];
    // In a valley the step along it is noise, so from then on each parameter moves by itself.
    else if (coupled) coupled = false;
    else break;
  }
  return { s, t, value: f.value };
}

/** The parameter that lies a share of the way from `lo` to `hi`, and never past it. */
export function between(lo: number, hi: number, share: number): number {
  return share < 1 ? Math.min(lo + share * (hi - lo), hi) : hi;
}
