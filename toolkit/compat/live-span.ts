// The packages replaced here let users change their arrays in place, at any time. Telling whether
// a cached copy is stale would cost a single point more than it saves, so a single point reads the
// user's own arrays, and only the span that it lies in.

import { checkFinite, checkInteger, wrongValue } from "../../bindings/spline/check.js";
import { readKnots } from "../../bindings/spline/knots.js";
import { MAX_CONTROL_POINTS } from "../../bindings/spline/limits.js";

/** lo + t (hi - lo). At t = 1 that sum can round past `hi`, so it is not taken there. */
export function toKnotUnits(t: number, lo: number, hi: number): number {
  return t === 1 ? hi : lo + t * (hi - lo);
}

/** The index of the knot at which the span of u starts, from `first` to `last`. */
function locate(knots: ArrayLike<number>, first: number, last: number, u: number, left: boolean): number {
  let span = first;
  for (let high = last; span < high;) {
    const middle = (span + high + 1) >> 1;
    if (left ? u > knots[middle] : u >= knots[middle]) span = middle;
    else high = middle - 1;
  }
  // Where an end knot is repeated more than degree + 1 times, the outermost spans are empty.
  while (span < last && knots[span] === knots[span + 1]) span++;
  while (span > first && knots[span] === knots[span + 1]) span--;
  return span;
}

/** The recurrence of `LiveSpan`, written out for the commonest degree. With the loops, a point takes a fifth longer. */
function cubicBasis(knots: ArrayLike<number>, span: number, u: number, values: Float64Array): void {
  const lo1 = knots[span];
  const lo2 = knots[span - 1];
  const lo3 = knots[span - 2];
  const hi1 = knots[span + 1];
  const hi2 = knots[span + 2];
  const hi3 = knots[span + 3];
  const a = 1 / (hi1 - lo1);
  const b0 = (hi1 - u) * a * (1 / (hi1 - lo2));
  const b1 = (u - lo1) * a * (1 / (hi2 - lo1));
  const c0 = (hi1 - u) * b0 * (1 / (hi1 - lo3));
  const c1 = ((u - lo2) * b0 + (hi2 - u) * b1) * (1 / (hi2 - lo2));
  const c2 = (u - lo1) * b1 * (1 / (hi3 - lo1));
  values[0] = (hi1 - u) * c0;
  values[1] = (u - lo3) * c0 + (hi2 - u) * c1;
  values[2] = (u - lo2) * c1 + (hi3 - u) * c2;
  values[3] = (u - lo1) * c2;
}

/** One axis at one parameter: its span, and the basis functions that are not zero there. */
export class LiveSpan {
  degree = 0;
  /** The span's first control point. */
  first = 0;
  u = 0.5;
  /** They sum to 1 only up to rounding. */
  values = new Float64Array(8);
  readonly #knotsName: string;
  readonly #uniformKnots = [0.5];

  constructor(knotsName: string) {
    this.#knotsName = knotsName;
  }

  /** Outside the domain, the nearest span goes on. A knot belongs to the span on its right, or `left`. */
  moveTo(degree: number, knots: ArrayLike<number>, u: number, left = false): void {
    const last = knots.length - degree - 2;
    if (degree !== this.degree) this.#setDegree(degree);
    if (!(last >= degree)) this.#refuse(knots);
    // Most calls come in order, so the last span is tried first.
    let span = this.first + degree;
    if (!(span <= last && knots[span] < u && u < knots[span + 1])) span = locate(knots, degree, last, u, left);
    for (let i = span - degree; i <= span + degree; i++) if (!(knots[i] <= knots[i + 1])) this.#refuse(knots);
    if (!(knots[span] < knots[span + 1] && knots[span + degree + 1] - knots[span - degree] < Infinity))
      this.#refuse(knots);
    this.first = span - degree;
    this.#evaluate(knots, span, u);
  }

  /** The same on the knots 0, 1, 2 ..., where u lies in the domain. */
  moveToUniform(degree: number, count: number, u: number): void {
    if (degree !== this.degree) this.#setDegree(degree);
    const knots = this.#uniformKnots;
    this.first = Math.min(Math.floor(u), count - 1) - degree;
    for (let i = 0; i <= 2 * degree; i++) knots[i] = this.first + i;
    this.#evaluate(knots, degree, u);
  }

  /** The control point that alone acts here, as at a clamped end, or -1. */
  get sole(): number {
    const { degree, first, values } = this;
    const at = values[0] === 0 ? degree : 0;
    for (let i = 0; i <= degree; i++) if (i !== at && values[i] !== 0) return -1;
    return first + at;
  }

  #setDegree(degree: number): void {
    if (checkInteger("degree", degree, 0, MAX_CONTROL_POINTS) >= this.values.length)
      this.values = new Float64Array(degree + 1);
    this.degree = degree;
  }

  /** The recurrence of backend/ts/cox-de-boor.ts, without its branch, and with divisions that need not wait for the level before. */
  #evaluate(knots: ArrayLike<number>, span: number, u: number): void {
    const { degree, values } = this;
    this.u = u;
    if (degree === 3) return void cubicBasis(knots, span, u, values);
    values[0] = 1;
    for (let level = 1; level <= degree; level++) {
      let carry = 0;
      for (let i = 0; i < level; i++) {
        const lo = knots[span + 1 - level + i];
        const hi = knots[span + 1 + i];
        const density = values[i] * (1 / (hi - lo));
        values[i] = carry + (hi - u) * density;
        carry = (u - lo) * density;
      }
      values[level] = carry;
    }
  }

  #refuse(knots: ArrayLike<number>): never {
    const [name, least] = [this.#knotsName, 2 * this.degree + 2];
    if (readKnots(name, knots).length < least)
      throw wrongValue(`${name}.length`, `at least ${least} for degree ${this.degree}`, knots.length);
    throw new RangeError(
      `${name} must give a domain that is not empty, but got [${knots[this.degree]}, ${knots[this.degree]}]`,
    );
  }
}

/** Throws for the first of these that is not a finite number, or a string of one: sliders give strings. */
export function checkParameters(parameters: Record<string, number>): void {
  for (const [name, t] of Object.entries(parameters)) if (!Number.isFinite(t * 1)) checkFinite(name, t);
}
