// Numbers within intervals.

/** NaN gives `lo`. */
export function clampTo(x: number, lo: number, hi: number): number {
  return x > lo ? (x < hi ? x : hi) : lo;
}

/** The number that lies a fraction of the way from `lo` to `hi`, and never past `hi`. */
export function between(lo: number, hi: number, fraction: number): number {
  return fraction < 1 ? Math.min(lo + fraction * (hi - lo), hi) : hi;
}
