// Removes knots one at a time, within a tolerance (after Tiller; The NURBS Book, section 5.4).
//
// Removal runs Boehm's insertion backwards, which gives one equation too many. What that one
// misses by is a displacement of a single control point, and so bounds how far the spline moves.

import type { Net } from "../../bindings/backend/net.js";
import { checkPositive } from "../../bindings/spline/check.js";
import { clampTo } from "../math/interval.js";
import { countOf, domainOf, firstAbove } from "../spline/knot-vector.js";
import { controlBoxOf } from "../spline/model-frame.js";
import { pointOf, type Strip } from "./strip.js";

/** Turns a change in a strip's control points into a bound on how far the spline moves. */
export class Gauge {
  readonly tolerance: number;
  readonly dimension: number;
  readonly rational: boolean;
  readonly #center: number[];
  readonly #radius: number;

  constructor(net: Net, tolerance: number | undefined) {
    if (net.weightRatio <= 0)
      throw new RangeError("weights must have one sign for the error to have a bound, but some are zero or differ");
    const { min, max, diagonal } = controlBoxOf([net]);
    this.tolerance =
      tolerance === undefined ? 1e-10 * diagonal + 1e-14 * net.magnitude : checkPositive("tolerance", tolerance);
    this.dimension = net.dimension;
    this.rational = net.weights !== undefined;
    this.#center = min.map((x, c) => x / 2 + max[c] / 2);
    this.#radius = diagonal / 2 + this.tolerance;
  }

  /** For a control point that moves from `a` to `b`, where the weights nearby are at least those of `least`. */
  movement(a: Float64Array, b: Float64Array, least: Float64Array): number {
    const { dimension, rational } = this;
    let worst = 0;
    for (let at = 0; at < a.length; at += dimension + +rational) {
      const dw = rational ? a[at + dimension] - b[at + dimension] : 0;
      const w = rational ? least[at + dimension] : 1;
      // C moves by (dA - C dw) / w, and lies within the radius of the centre.
      let square = 0;
      for (let c = 0; c < dimension; c++)
        square += ((a[at + c] - b[at + c] - dw * this.#center[c]) / this.#radius) ** 2;
      worst = Math.max(worst, w > 0 ? ((Math.sqrt(square) + Math.abs(dw)) * this.#radius) / w : Infinity);
    }
    return worst;
  }
}

interface Removal {
  /** The index of the knot's last copy. */
  knotIndex: number;
  /** The control points from `first` on become `solved`, which is one fewer. */
  first: number;
  solved: Float64Array[];
  /** The control point that takes up the equation too many, and how far that moves the spline. */
  displaced: number;
  bound: number;
}

/** A strip in arrays that can shrink. A loop holds one turn, and its indices wrap. */
export class KnotRemover {
  readonly #strip: Strip;
  readonly #gauge: Gauge;
  readonly #points: Float64Array[];
  /** Entry i is the knot at the start of point i's support or, in a loop, `degree` knots later. */
  readonly #knots: number[];
  /** For the interval after each knot, how far the spline may have moved there so far. */
  readonly #errors: number[];

  /** A loop has every copy of its seam's knot at the start. */
  constructor(strip: Strip, gauge: Gauge) {
    const { degree, periodic, knots } = strip;
    this.#strip = strip;
    this.#gauge = gauge;
    this.#points = Array.from({ length: countOf(strip) - (periodic ? degree : 0) }, (_, i) => pointOf(strip, i));
    this.#knots = Array.from(periodic ? knots.subarray(degree, countOf(strip)) : knots);
    this.#errors = this.#knots.map(() => 0);
  }

  #point(index: number): Float64Array {
    const { length } = this.#points;
    return this.#points[this.#strip.periodic ? ((index % length) + length) % length : clampTo(index, 0, length - 1)];
  }

  /** Where a knot of the full vector lies in `#knots`, and after how many turns. */
  #wrap(index: number): [number, number] {
    if (!this.#strip.periodic) return [index, 0];
    const turns = Math.floor((index - this.#strip.degree) / this.#knots.length);
    return [index - this.#strip.degree - turns * this.#knots.length, turns];
  }

  #knot(index: number): number {
    const [wrapped, turns] = this.#wrap(index);
    const [lo, hi] = domainOf(this.#strip);
    return this.#knots[wrapped] + turns * (hi - lo);
  }

  /** What removing one copy of a knot would do, if it can be removed at all. */
  #plan(u: number): Removal | undefined {
    const { degree, periodic } = this.#strip;
    const knotIndex = firstAbove(this.#knots, u) - 1;
    const copies = knotIndex + 1 - firstAbove(this.#knots, u, true);
    if (copies === 0 || (periodic && this.#points.length < degree + 2)) return undefined;
    const last = knotIndex + (periodic ? degree : 0);
    const first = last - degree;
    const end = last - Math.min(copies, degree + 1);
    const alpha = (i: number): number => (u - this.#knot(i)) / (this.#knot(i + degree + 1) - this.#knot(i));
    const mix = (a: Float64Array, s: number, b: Float64Array, t: number): Float64Array =>
      a.map((x, c) => s * x + t * b[c]);

    // P[i] = alpha Q[i] + (1 - alpha) Q[i - 1], solved from each side while the divisor is the larger factor.
    const left = [this.#point(first - 1)];
    const right = [this.#point(end + 1)];
    let [i, j] = [first, end];
    for (; i < j && alpha(i) >= 0.5; i++) left.unshift(mix(this.#point(i), 1 / alpha(i), left[0], 1 - 1 / alpha(i)));
    for (; j > i; j--) right.unshift(mix(this.#point(j), 1 / (1 - alpha(j)), right[0], 1 - 1 / (1 - alpha(j))));
    // At a break there is no equation: its two points must simply coincide.
    const moved = end < first ? left[0] : mix(right[0], alpha(i), left[0], 1 - alpha(i));
    const solved = [...left.slice(0, -1).reverse(), ...right.slice(0, -1)];
    const nearby = Array.from({ length: 2 * degree + 1 }, (_, k) => this.#point(i - degree + k));
    const least = this.#point(i).map((_, c) => nearby.reduce((w, point) => Math.min(w, point[c]), moved[c]));
    const bound = this.#gauge.movement(this.#point(i), moved, least);
    return { knotIndex, first, solved, displaced: i, bound };
  }

  /** How far removing one copy of a knot would move the spline, at most. */
  cost(u: number): number {
    return this.#plan(u)?.bound ?? Infinity;
  }

  /** Removes one copy of a knot if that stays within the tolerance, and says whether it did. */
  remove(u: number): boolean {
    const removal = this.#plan(u);
    if (!removal) return false;
    const { knotIndex, first, solved, displaced, bound } = removal;
    const affected = Array.from({ length: this.#strip.degree + 1 }, (_, k) => this.#wrap(displaced + k)[0]);
    if (!affected.every((k) => this.#errors[k] + bound <= this.#gauge.tolerance)) return false;

    for (const k of affected) this.#errors[k] += bound;
    this.#errors[knotIndex - 1] = Math.max(this.#errors[knotIndex - 1], this.#errors.splice(knotIndex, 1)[0]);
    this.#knots.splice(knotIndex, 1);
    this.#points.splice(first, 1);
    solved.forEach((point, k) => (this.#points[(first + k) % this.#points.length] = point));
    return true;
  }

  result(): Strip {
    const { degree, periodic, width } = this.#strip;
    const count = this.#points.length + (periodic ? degree : 0);
    const points = new Float64Array(count * width);
    for (let i = 0; i < count; i++) points.set(this.#point(i), i * width);
    const knots = Float64Array.from({ length: count + degree + 1 }, (_, i) => this.#knot(i));
    knots[count] = domainOf(this.#strip)[1];
    return { ...this.#strip, knots, points };
  }
}
