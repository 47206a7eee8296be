// What interpolation and fitting share: knots for a list of sites, and the equations at them.

import { Axis } from "../../bindings/backend/axis.js";
import { coxDeBoor } from "../../bindings/backend/ts/cox-de-boor.js";
import { checkInteger, wrongValue } from "../../bindings/spline/check.js";
import { readAxis } from "../../bindings/spline/knots.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import { firstAbove, type Knotted } from "../common/knot-vector.js";
import { LeastSquares, PIN_WEIGHT } from "../common/least-squares.js";
import { pointOf, type Strip } from "../edit/strip.js";
import { countOfData, type Data } from "./data-points.js";

/** A derivative that is prescribed at an end. */
export interface EndCondition {
  order: number;
  value: ArrayLike<number>;
}

/** Clamped over the sites, with `count` inner knots. */
export function clampedOver(sites: Float64Array, degree: number, count: number, inner: (i: number) => number): Knotted {
  const knots = new Float64Array(count + 2 * degree + 2).fill(sites[0], 0, degree + 1);
  for (let i = 0; i < count; i++) knots[degree + 1 + i] = inner(i);
  return { degree, periodic: false, knots: knots.fill(sites[sites.length - 1], degree + 1 + count) };
}

/**
 * Knots on which interpolation at the sites has one solution. Open: de Boor's means of `degree`
 * sites. A loop: the sites at an odd degree, and the midpoints at an even one.
 */
export function knotsFor(sites: Float64Array, degree: number, periodic: boolean): Knotted {
  if (!periodic) {
    return clampedOver(sites, degree, sites.length - degree - 1, (i) => {
      let sum = 0;
      for (let k = 1; k <= degree; k++) sum += sites[i + k];
      return sum / degree;
    });
  }
  const count = sites.length - 1;
  const before = sites[0] - (sites[count] - sites[count - 1]);
  const knots = degree % 2 ? sites : sites.map((u, i) => (u + (i > 0 ? sites[i - 1] : before)) / 2);
  return readAxis({ degree, knots, periodic }, count);
}

/** The spline nearest to the data at their sites, and the sum of the squares that it misses by. */
export function collocate(
  basis: Knotted,
  data: Data,
  sites: Float64Array,
  { ends = [], pinEnds = false }: { ends?: readonly (EndCondition | undefined)[]; pinEnds?: boolean } = {},
): { strip: Strip; residual: number } {
  const { degree, knots, periodic } = basis;
  const { width, points } = data;
  const axis = new Axis(degree, knots, periodic);
  const count = countOfData(data);
  const system = new LeastSquares(basis, pointOf(data, 0));
  const shares = new Float64Array(degree + 1);
  const addEnd = (end: 0 | 1): void => {
    const condition = ends[end];
    if (!condition) return;
    const first = end ? axis.lastSpan : axis.firstSpan;
    coxDeBoor(axis, first, end ? axis.hi : axis.lo, condition.order, shares, 0);
    system.add(first, shares, condition.value, 0, 1 / shares.reduce((sum, x) => sum + Math.abs(x), 0), true);
  };
  addEnd(0);
  // A loop of even degree starts half a step early, so its last sites come round to the front.
  const start = periodic ? firstAbove(sites.subarray(0, count), axis.hi) : 0;
  for (let k = 0, first = axis.firstSpan; k < count; k++) {
    const i = start + k < count ? start + k : start + k - count;
    const u = sites[i] > axis.hi ? sites[i] - (axis.hi - axis.lo) : sites[i];
    while (first < axis.lastSpan && u >= knots[first + degree + 1]) first++;
    coxDeBoor(axis, first, u, 0, shares, 0);
    system.add(first, shares, points, i * width, pinEnds && (i === 0 || i === count - 1) ? PIN_WEIGHT : 1);
  }
  addEnd(1);
  return { strip: { degree, knots, periodic, width, points: system.solve() }, residual: system.residual };
}

/** A clamped end is its control point, so it can be exact. */
export function pinned(strip: Strip, data: Data): Strip {
  if (strip.periodic) return strip;
  strip.points.set(pointOf(data, 0));
  strip.points.set(pointOf(data, countOfData(data) - 1), strip.points.length - strip.width);
  return strip;
}

export function checkEnough(count: number, least: number, purpose: string): void {
  if (count < least) throw wrongValue("the number of distinct points", `at least ${least} ${purpose}`, count);
}

export function readDegree(value: unknown, count: number, periodic: boolean): number {
  return checkInteger("degree", value ?? (periodic ? 3 : Math.min(3, count - 1)), 1, MAX_DEGREE);
}
