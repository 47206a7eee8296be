// A root of a function of one variable, inside a bracket.
//
// This is Newton's method, safeguarded by bisection. Each value narrows the bracket. A step that would
// leave it, or that is more than half the step before last, gives way to the bracket's middle. Where the
// caller has no derivative, the secant through the last two values stands in for the tangent.
//
// A function that is cheap costs less than calling back to it, so its caller runs the loop of a `RootSearch`:
//
//   search.begin(0, 1, f(0), f(1), noise);
//   while (search.step(f(search.x)));

/** Bisection alone reaches the last digit within half of these. */
const MAX_STEPS = 128;

/**
 * One object serves any number of searches, one after the other. Its numbers start as fractions, so that V8 keeps them
 * unboxed. With #private fields `step` would be too long for V8 to inline, which costs its callers a quarter.
 */
export class RootSearch {
  /** Where to evaluate next. After the last step it is the root, which may not have been evaluated. */
  x = 0.5;
  /** The ends of the bracket, at which the function is negative and positive. */
  private negative = 0.5;
  private positive = 0.5;
  private previous = 0.5;
  private previousValue = 0.5;
  private lastStep = 0.5;
  private stepBefore = 0.5;
  private noise = 0.5;
  private tolerance = 0.5;
  private stepsLeft = 0;

  /**
   * a and b may come in either order. `fa` and `fb` are the values there, and have opposite signs. With a derivative
   * and a `start`, only their signs matter. If the function keeps one sign, the search closes in on the end that was
   * said to have the other. It ends after a value within `noise` of zero, or a step within `tolerance`.
   */
  begin(
    a: number,
    b: number,
    fa: number,
    fb: number,
    noise: number,
    tolerance = 0,
    start = a + ((b - a) * fa) / (fa - fb),
  ): void {
    const nearerA = Math.abs(fa) < Math.abs(fb);
    this.x = start;
    this.negative = fa < fb ? a : b;
    this.positive = fa < fb ? b : a;
    this.previous = nearerA ? a : b;
    this.previousValue = nearerA ? fa : fb;
    this.lastStep = this.stepBefore = Infinity;
    this.noise = noise;
    this.tolerance = tolerance;
    this.stepsLeft = MAX_STEPS;
  }

  /** Takes the value and the derivative at `x`, and moves `x`. Returns whether to go on. */
  step(value: number, slope = (value - this.previousValue) / (this.x - this.previous)): boolean {
    const { x } = this;
    // No step follows a value that is only noise: where the function is nearly level, it would lead far from the root.
    if (Math.abs(value) <= this.noise) return false;
    if (value < 0) this.negative = x;
    else this.positive = x;
    const next = x - value / slope;
    const length = Math.abs(next - x);
    const inside = (next - this.negative) * (next - this.positive) <= 0;
    if (inside) this.x = next;
    if (inside && length <= this.tolerance && Number.isFinite(slope)) return false;
    if (!(inside && length > 0 && 2 * length <= this.stepBefore)) this.x = (this.negative + this.positive) / 2;
    this.previous = x;
    this.previousValue = value;
    this.stepBefore = this.lastStep;
    this.lastStep = Math.abs(this.x - x);
    return this.lastStep > this.tolerance && --this.stepsLeft > 0;
  }
}

/** Returns its value at x. It writes its derivative there to `tangent`, if it can. */
type RootFunction = (x: number, tangent: { slope?: number }) => number;

/** Runs a search to its end. The numbers are those of `RootSearch.begin`. */
export function findRoot(f: RootFunction, ...bracket: Parameters<RootSearch["begin"]>): number {
  const search = new RootSearch();
  const tangent: { slope?: number } = {};
  search.begin(...bracket);
  while (search.step(f(search.x, tangent), tangent.slope));
  return search.x;
}
