// A root of a function of one variable, inside a bracket.
//
// This is Newton's method, safeguarded by bisection. Each value narrows the bracket. A step that would
// leave it, or that is more than half the step before last, gives way to the bracket's middle. Where the
// function gives no derivative, the secant through the last two values stands in for the tangent.

/** Returns its value at x. It writes its derivative there to `tangent`, if it can. */
export type RootFunction = (x: number, tangent: { slope: number }) => number;

/** Bisection alone reaches the last digit within half of these. */
const MAX_STEPS = 128;

/**
 * A root of `f` between a and b, which may come in either order. `fa` and `fb` are its values there, and have
 * opposite signs. If `f` gives its derivative and there is a `start`, only their signs matter.
 *
 * The search ends at a value within `noise` of zero, or a step within `tolerance`. It still takes that last step, so
 * `f` may not have been called at the result. If `f` keeps one sign, the search closes in on the end that was
 * said to have the other.
 */
export function findRoot(
  f: RootFunction,
  a: number,
  b: number,
  fa: number,
  fb: number,
  noise: number,
  tolerance = 0,
  start = a + ((b - a) * fa) / (fa - fb),
): number {
  const tangent = { slope: NaN };
  const rises = fa < fb === a < b;
  let low = Math.min(a, b);
  let high = Math.max(a, b);
  let x = Math.min(Math.max(start, low), high);
  let previous = Math.abs(fa) < Math.abs(fb) ? a : b;
  let previousValue = previous === a ? fa : fb;
  let lastStep = Infinity;
  let stepBefore = Infinity;
  for (let count = 0; count < MAX_STEPS; count++) {
    const value = f(x, tangent);
    if (value === 0) break;
    if (value < 0 === rises) low = x;
    else high = x;
    const slope = Number.isNaN(tangent.slope) ? (value - previousValue) / (x - previous) : tangent.slope;
    let next = x - value / slope;
    const step = Math.abs(next - x);
    const inside = next >= low && next <= high;
    if (step <= tolerance && Math.abs(slope) < Infinity) return Math.min(Math.max(next, low), high);
    if (Math.abs(value) <= noise) return inside ? next : x;
    if (!(inside && step > 0 && step <= stepBefore / 2)) next = low / 2 + high / 2;
    if (high - low <= tolerance || next === x) break;
    stepBefore = lastStep;
    lastStep = Math.abs(next - x);
    previous = x;
    previousValue = value;
    x = next;
  }
  return x;
}
