// What interpolation and fitting share: knots for a list of sites, and the equations at them.

import { Axis } from "../../bindings/backend/axis.js";
import { coxDeBoor } from "../../bindings/backend/ts/cox-de-boor.js";
import { checkInteger, wrongValue } from "../../bindings/spline/check.js";
import { readAxis } from "../../bindings/spline/knots.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import { onKernel } from "../backend/wasm/kernel.js";
import { leastSquaresOnKernel } from "../backend/wasm/least-squares.js";
import { pointOf, type Strip } from "../edit/strip.js";
import { LeastSquares, PIN_WEIGHT, type Solver } from "../math/least-squares.js";
import { firstAbove, type Knotted } from "../spline/knot-vector.js";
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

function addEnd(solver: Solver, axis: Axis, end: 0 | 1, condition: EndCondition | undefined): void {
  if (!condition) return;
  const first = end ? axis.lastSpan : axis.firstSpan;
  const basis = new Float64Array(axis.degree + 1);
  coxDeBoor(axis, first, end ? axis.hi : axis.lo, condition.order, basis, 0);
  solver.addDerivative(first, basis, condition.value, 1 / basis.reduce((sum, x) => sum + Math.abs(x), 0));
}

function addData(solver: Solver, axis: Axis, data: Data, sites: Float64Array, pinEnds: boolean): void {
  const { width, points } = data;
  const count = countOfData(data);
  const add = (from: number, to: number, weight: number): void =>
    void solver.addPoints(sites.subarray(from, to), points.subarray(from * width), weight);
  if (axis.periodic) {
    // A loop of even degree starts half a step early, so its last sites come round to the front.
    const late = firstAbove(sites.subarray(0, count), axis.hi);
    const wrapped = sites.subarray(late, count).map((u) => u - (axis.hi - axis.lo));
    solver.addPoints(wrapped, points.subarray(late * width), 1);
    add(0, late, 1);
  } else if (pinEnds) {
    add(0, 1, PIN_WEIGHT);
    add(1, count - 1, 1);
    add(count - 1, count, PIN_WEIGHT);
  } else add(0, count, 1);
}

/** A spline, and the sum of the squares that it misses its data by. */
interface Solution {
  strip: Strip;
  residual: number;
}

/** Hands an empty system to `solve`. The caller chooses, so that a bundle holds the kernel only if it is asked for. */
export type Solving = (axis: Axis, origin: Float64Array, solve: (solver: Solver) => Solution) => Solution;

export const plainly: Solving = (axis, origin, solve) => solve(new LeastSquares(axis, origin));

export const quickly: Solving = (axis, origin, solve) =>
  onKernel("auto", (kernel) => solve(leastSquaresOnKernel(kernel, axis, origin))) ?? plainly(axis, origin, solve);

/** The spline nearest to the data at their sites. */
export function collocate(
  solving: Solving,
  { degree, knots, periodic }: Knotted,
  data: Data,
  sites: Float64Array,
  { ends = [], pinEnds = false }: { ends?: readonly (EndCondition | undefined)[]; pinEnds?: boolean } = {},
): Solution {
  const axis = new Axis(degree, knots, periodic);
  return solving(axis, pointOf(data, 0), (solver) => {
    addEnd(solver, axis, 0, ends[0]);
    addData(solver, axis, data, sites, pinEnds);
    addEnd(solver, axis, 1, ends[1]);
    return { strip: { degree, knots, periodic, width: data.width, points: solver.solve() }, residual: solver.residual };
  });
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
