// Least squares with a weight for each point, and a penalty on bending.
//
// The bending energy of a span is the integral of a polynomial's square, which Gauss's rule turns
// exactly into a sum of squares. So it is a few more equations, each asking that C'' be zero at a
// node, and the system keeps its band.

import { Axis } from "../../bindings/backend/axis.js";
import { coxDeBoor } from "../../bindings/backend/ts/cox-de-boor.js";
import { pointOf, type Strip } from "../edit/strip.js";
import { gaussLegendre } from "../math/gauss-legendre.js";
import { LeastSquares, PIN_WEIGHT } from "../math/least-squares.js";
import { firstAbove, type Knotted } from "../spline/knot-vector.js";
import { countOfData, type Data } from "./data-points.js";

export interface Weighing {
  pinEnds?: boolean;
  weights?: Float64Array;
  smoothing?: number;
}

/** The spline with the least Σ weight |C(site) - point|² + smoothing ∫ |C''|², and a fixed multiple of that sum. */
export function collocateWeighted(
  { degree, knots, periodic }: Knotted,
  data: Data,
  sites: Float64Array,
  { weights, smoothing = 0, pinEnds }: Weighing,
): { strip: Strip; residual: number } {
  const { width, points } = data;
  const axis = new Axis(degree, knots, periodic);
  const count = countOfData(data);
  const solver = new LeastSquares(axis, pointOf(data, weights?.findIndex((weight) => weight > 0) ?? 0));
  const [basis, zero] = [new Float64Array(degree + 1), new Float64Array(width)];
  // Only ratios matter, and a pinned end must outweigh the heaviest point.
  const heaviest = weights?.reduce((most, weight) => Math.max(most, weight)) ?? 1;
  const rule = smoothing > 0 && degree > 1 ? gaussLegendre(degree - 1) : undefined;
  // A loop of even degree starts half a step early, so its last sites come round to the front.
  const late = firstAbove(sites.subarray(0, count), axis.hi);
  for (let first = axis.firstSpan, taken = 0; first <= axis.lastSpan; first++) {
    const [from, to] = [knots[first + degree], knots[first + degree + 1]];
    if (from === to) continue;
    for (; taken < count; taken++) {
      const i = (late + taken) % count;
      const u = i < late ? sites[i] : sites[i] - (axis.hi - axis.lo);
      if (u >= to && first < axis.lastSpan) break;
      const weight =
        pinEnds && (i === 0 || i === count - 1) ? PIN_WEIGHT : weights ? Math.sqrt(weights[i] / heaviest) : 1;
      if (weight === 0) continue;
      coxDeBoor(axis, first, u, 0, basis, 0);
      solver.add(first, basis, points, i * width, weight);
    }
    const half = (to - from) / 2;
    rule?.nodes.forEach((node, k) => {
      coxDeBoor(axis, first, from + (1 + node) * half, 2, basis, 0);
      solver.addDerivative(first, basis, zero, Math.sqrt((smoothing / heaviest) * rule.weights[k] * half));
    });
  }
  return { strip: { degree, knots, periodic, width, points: solver.solve() }, residual: solver.residual };
}
