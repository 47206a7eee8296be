// The spline on fewer knots that is nearest to a given one, and a bound on their distance.
//
// Each control point of the given spline is a blossom of the coarser one (the Oslo algorithm), which
// makes one equation. What least squares leaves of these are the control points of the difference.

import { Axis } from "../../bindings/backend/axis.js";
import { readAxis } from "../../bindings/spline/knots.js";
import { clampTo } from "../math/interval.js";
import { LeastSquares, PIN_WEIGHT } from "../math/least-squares.js";
import { breakpoints, countOf, domainOf, firstAbove, type Knotted } from "../spline/knot-vector.js";
import type { Gauge } from "./knot-remover.js";
import { refineAny } from "./refine.js";
import { pointOf, type Strip } from "./strip.js";

export interface Projection {
  strip: Strip;
  /** For each span, a bound on the distance there. */
  errors: Float64Array;
  worst: number;
}

/** Cox-de Boor with another argument at each level: those of `args` after `at`. */
function blossomBasis(axis: Knotted, first: number, args: Float64Array, at: number, out: Float64Array): void {
  const { degree, knots } = axis;
  const next = first + degree + 1;
  out[0] = 1;
  for (let level = 1; level <= degree; level++) {
    let carry = 0;
    for (let i = 0; i < level; i++) {
      const lo = knots[next - level + i];
      const up = out[i] * ((args[at + level] - lo) / (knots[next + i] - lo));
      out[i] += carry - up;
      carry = up;
    }
    out[level] = carry;
  }
}

export class Projector {
  readonly #fine: Strip;
  readonly #gauge: Gauge;
  /** For each control point, the least of each weight among those that act where it does. */
  readonly #least: Strip;

  constructor(given: Strip, gauge: Gauge) {
    const breaks = breakpoints(given);
    // Control points overstate a difference up to tenfold. With the spans halved, it is a third or less.
    const middles = breaks.subarray(1).map((u, i) => u / 2 + breaks[i] / 2);
    const inside = middles.filter((u, i) => u > breaks[i] && u < breaks[i + 1]);
    const fine = refineAny(given, inside);
    const { degree, width, points, periodic } = fine;
    const count = countOf(fine) - (periodic ? degree : 0);
    const least = (x: number, at: number): number => {
      for (let k = -degree, i = Math.floor(at / width); k <= degree; k++) {
        const other = periodic ? (i + k + degree * count) % count : clampTo(i + k, 0, count - 1);
        x = Math.min(x, points[other * width + (at % width)]);
      }
      return x;
    };
    this.#fine = fine;
    this.#gauge = gauge;
    this.#least = gauge.rational ? { ...fine, points: points.map(least) } : fine;
  }

  /** `inner` are the knots to keep strictly inside the domain. Undefined if they do not fix a spline. */
  onto(inner: readonly number[]): Projection | undefined {
    const fine = this.#fine;
    const { degree, width, periodic, knots } = fine;
    const [lo, hi] = domainOf(fine);
    const axis = this.#axisWith(inner);
    if (periodic && axis.count <= 2 * degree) return undefined;
    const [from, to] = [periodic ? degree : 0, countOf(fine)];
    const ends = periodic ? [] : [axis.clampedPoint(lo) >= 0 ? 0 : -1, axis.clampedPoint(hi) >= 0 ? to - 1 : -1];
    const coefficients = new Float64Array(degree + 1);
    const fillCoefficients = (i: number): number => {
      const first = axis.locate(knots[i]);
      blossomBasis(axis, first, knots, i, coefficients);
      return first;
    };
    const system = new LeastSquares(axis, pointOf(fine, 0));
    for (let i = from; i < to; i++) {
      const weight = Math.max(Math.sqrt((knots[i + degree + 1] - knots[i]) / (hi - lo)), 1e-4);
      system.add(fillCoefficients(i), coefficients, fine.points, i * width, ends.includes(i) ? PIN_WEIGHT : weight);
    }
    const points = system.solve();
    if (ends[0] === 0) points.set(pointOf(fine, 0));
    if (ends[1] > 0) points.set(pointOf(fine, to - 1), points.length - width);

    const strip = { degree, width, periodic, knots: axis.knots, points };
    const breaks = breakpoints(strip);
    const errors = new Float64Array(breaks.length - 1);
    const point = new Float64Array(width);
    for (let i = from; i < to; i++) {
      const first = fillCoefficients(i);
      point.fill(0);
      for (let k = 0; k <= degree; k++)
        for (let c = 0; c < width; c++) point[c] += coefficients[k] * points[(first + k) * width + c];
      let error = this.#gauge.movement(pointOf(fine, i), point, pointOf(this.#least, i));
      if (this.#gauge.rational && !this.#weightsArePositive(strip, first)) error = Infinity;
      const middle = knots[i + ((degree + 1) >> 1)];
      const above = firstAbove(breaks, periodic && middle >= hi ? middle - (hi - lo) : middle);
      const span = clampTo(above - 1, 0, errors.length - 1);
      errors[span] = Math.max(errors[span], error);
    }
    return { strip, errors, worst: errors.reduce((most, error) => Math.max(most, error)) };
  }

  #axisWith(inner: readonly number[]): Axis {
    const { degree, periodic, knots } = this.#fine;
    const [lo, hi] = domainOf(this.#fine);
    const [before, after] = [knots.subarray(0, firstAbove(knots, lo)), knots.subarray(firstAbove(knots, hi, true))];
    const all = Float64Array.from([...before, ...inner, ...after]);
    if (!periodic) return new Axis(degree, all, false);
    const breaks = all.subarray(degree, -degree || undefined);
    return readAxis({ degree, knots: breaks, periodic }, breaks.length - 1);
  }

  #weightsArePositive({ degree, width, points }: Strip, first: number): boolean {
    const { dimension } = this.#gauge;
    for (let at = first * width + dimension; at < (first + degree + 1) * width; at += dimension + 1)
      if (!(points[at] > 0)) return false;
    return true;
  }
}
