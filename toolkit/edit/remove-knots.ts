// Knot removal within a tolerance (after Tiller; The NURBS Book, section 5.4).
//
// Removal runs Boehm's insertion backwards, which gives one equation too many. What that one
// misses by is a displacement of a single control point, and so bounds how far the spline moves.

import { controlBox, type Net } from "../../bindings/backend/net.js";
import { checkInteger, checkPositive, wrongValue } from "../../bindings/spline/check.js";
import type { AnySpline } from "../common/assemble.js";
import { breakpoints, countOf, domainOf, firstAbove } from "../common/knot-vector.js";
import { admitKnot, chosenAxis } from "./knots.js";
import { rollUp, unroll } from "./refine.js";
import { along, pointOf, type AxisOption, type Strip } from "./strip.js";

export interface RemoveKnotsOptions extends AxisOption {
  /** How far any point may move. By default 1e-10 of the control points' extent. */
  tolerance?: number;
}

/** A strip in arrays that can shrink. A loop holds one turn, and its indices wrap. */
class Remover {
  readonly #net: Net;
  readonly #strip: Strip;
  readonly #tolerance: number;
  readonly #box: ReturnType<typeof controlBox>;
  readonly #points: Float64Array[];
  /** Entry i is the knot at the start of point i's support or, in a loop, `degree` knots later. */
  readonly #knots: number[];
  /** For the interval after each knot, how far the spline may have moved there so far. */
  readonly #errors: number[];

  constructor(net: Net, given: Strip, tolerance: number | undefined) {
    if (net.weightRatio <= 0)
      throw new RangeError("weights must have one sign for the error to have a bound, but some are zero or differ");
    const strip = given.periodic ? rollUp(unroll(given), domainOf(given)) : given;
    const { degree, periodic, knots } = strip;
    this.#net = net;
    this.#strip = strip;
    this.#box = controlBox(net);
    this.#tolerance =
      tolerance === undefined
        ? 1e-10 * this.#box.diagonal + 1e-14 * net.magnitude
        : checkPositive("tolerance", tolerance);
    this.#points = Array.from({ length: countOf(strip) - (periodic ? degree : 0) }, (_, i) => pointOf(strip, i));
    this.#knots = Array.from(periodic ? knots.subarray(degree, countOf(strip)) : knots);
    this.#errors = this.#knots.map(() => 0);
  }

  #point(index: number): Float64Array {
    const { length } = this.#points;
    return this.#points[
      this.#strip.periodic ? ((index % length) + length) % length : Math.min(Math.max(index, 0), length - 1)
    ];
  }

  /** Where a knot of the full vector lies in `#knots`, and after how many turns. */
  #place(index: number): [number, number] {
    if (!this.#strip.periodic) return [index, 0];
    const turns = Math.floor((index - this.#strip.degree) / this.#knots.length);
    return [index - this.#strip.degree - turns * this.#knots.length, turns];
  }

  #knot(index: number): number {
    const [place, turns] = this.#place(index);
    const [lo, hi] = domainOf(this.#strip);
    return this.#knots[place] + turns * (hi - lo);
  }

  /** How far the spline moves at most, if a control point moves from `a` to `b` among `nearby` ones. */
  #bound(a: Float64Array, b: Float64Array, nearby: Float64Array[]): number {
    const { dimension, weights } = this.#net;
    const { min, max, diagonal } = this.#box;
    let worst = 0;
    for (let at = 0; at < a.length; at += dimension + (weights ? 1 : 0)) {
      const dw = weights ? a[at + dimension] - b[at + dimension] : 0;
      const w = weights ? Math.min(...nearby.map((point) => point[at + dimension])) : 1;
      // C moves by (dA - C dw) / w, and lies within half a diagonal of the box's centre.
      const moved = min.reduce(
        (length, x, c) => Math.hypot(length, a[at + c] - b[at + c] - (dw * (x + max[c])) / 2),
        0,
      );
      worst = Math.max(worst, w > 0 ? (moved + Math.abs(dw) * (diagonal / 2 + this.#tolerance)) / w : Infinity);
    }
    return worst;
  }

  /** Removes one copy of a knot if that stays within the tolerance, and says whether it did. */
  remove(u: number): boolean {
    const { degree, periodic } = this.#strip;
    const place = firstAbove(this.#knots, u) - 1;
    const copies = place + 1 - firstAbove(this.#knots, u, true);
    if (copies === 0 || (periodic && this.#points.length < degree + 2)) return false;
    const last = place + (periodic ? degree : 0);
    const first = last - degree;
    const end = last - Math.min(copies, degree + 1);
    const share = (i: number): number => (u - this.#knot(i)) / (this.#knot(i + degree + 1) - this.#knot(i));
    const mix = (a: Float64Array, s: number, b: Float64Array, t: number): Float64Array =>
      a.map((x, c) => s * x + t * b[c]);

    // P[i] = share Q[i] + (1 - share) Q[i - 1], solved from each side while the divisor is the larger share.
    const left = [this.#point(first - 1)];
    const right = [this.#point(end + 1)];
    let [i, j] = [first, end];
    for (; i < j && share(i) >= 0.5; i++) left.unshift(mix(this.#point(i), 1 / share(i), left[0], 1 - 1 / share(i)));
    for (; j > i; j--) right.unshift(mix(this.#point(j), 1 / (1 - share(j)), right[0], 1 - 1 / (1 - share(j))));
    // At a break there is no equation: its two points must simply coincide.
    const moved = end < first ? left[0] : mix(right[0], share(i), left[0], 1 - share(i));
    const solved = [...left.slice(0, -1).reverse(), ...right.slice(0, -1)];
    const nearby = Array.from({ length: 2 * degree + 1 }, (_, k) => this.#point(i - degree + k));
    const bound = this.#bound(this.#point(i), moved, [moved, ...nearby]);
    const reach = Array.from({ length: degree + 1 }, (_, k) => this.#place(i + k)[0]);
    if (!reach.every((k) => this.#errors[k] + bound <= this.#tolerance)) return false;

    for (const k of reach) this.#errors[k] += bound;
    this.#errors[place - 1] = Math.max(this.#errors[place - 1], this.#errors.splice(place, 1)[0]);
    this.#knots.splice(place, 1);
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

function removeEach<S extends AnySpline>(
  spline: S,
  index: number,
  knots: Iterable<number>,
  times: number,
  tolerance: number | undefined,
): S {
  return along(spline, index, (strip) => {
    const remover = new Remover(spline.shape.net, strip, tolerance);
    // One copy of each before a second of any, so that no knot uses up its neighbours' tolerance.
    for (let left = [...knots], round = 0; round < times && left.length > 0; round++)
      left = left.filter((u) => remover.remove(u));
    return remover.result();
  });
}

export interface RemoveKnotOptions extends RemoveKnotsOptions {
  /** By default 1. */
  times?: number;
}

/** Removes an interior knot up to `times` times, for as long as the shape stays within the tolerance. */
export function removeKnot<S extends AnySpline>(spline: S, u: number, options: RemoveKnotOptions = {}): S {
  const [index, axis] = chosenAxis(spline, options, ["times", "tolerance"]);
  const knot = admitKnot("u", axis, u);
  if (!breakpoints(axis).subarray(1, -1).includes(knot)) throw wrongValue("u", "a knot strictly inside the domain", u);
  return removeEach(spline, index, [knot], checkInteger("times", options.times ?? 1, 0), options.tolerance);
}

/** Removes every interior knot that the tolerance allows. */
export function removeKnots<S extends AnySpline>(spline: S, options: RemoveKnotsOptions = {}): S {
  const [index, axis] = chosenAxis(spline, options, ["tolerance"]);
  // From the end, so that each removal shifts only the knots that stay.
  return removeEach(spline, index, breakpoints(axis).subarray(1, -1).reverse(), Infinity, options.tolerance);
}
