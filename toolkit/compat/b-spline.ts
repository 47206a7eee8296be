// knotwork/b-spline: the default function of the `b-spline` package.

import { notFinite } from "../../bindings/backend/not-finite.js";
import { checkFinite } from "../../bindings/spline/check.js";
import { checkParameters, LiveSpan, toKnotUnits } from "./live-span.js";

const span = /* @__PURE__ */ new LiveSpan("knots");

/**
 * The point at `t`, from 0 to 1, of a B-spline. By default its knots are 0, 1, 2 ... and its
 * weights are 1.
 */
export default function interpolate<Result extends Record<number, number> = number[]>(
  t: number,
  degree: number,
  points: ArrayLike<ArrayLike<number>>,
  knots?: ArrayLike<number> | null,
  weights?: ArrayLike<number> | null,
  result?: Result | null,
): NoInfer<Result> {
  const count = points.length;
  // These four are the original's errors, word for word, since programs may match on them.
  if (degree < 1) throw new Error("degree must be at least 1 (linear)");
  if (degree > count - 1) throw new Error("degree must be less than or equal to point count - 1");
  if (knots && knots.length !== count + degree + 1) throw new Error("bad knot vector length");
  const lo = knots ? knots[degree] : degree;
  const hi = knots ? knots[count] : count;
  const u = toKnotUnits(t, lo, hi);
  if ((t < 0 && u < lo) || (t > 1 && u > hi)) throw new Error("out of bounds");
  if (Number.isNaN(u)) checkParameters({ t });

  if (knots) span.moveTo(degree, knots, Math.min(u, hi), true);
  else span.moveToUniform(degree, count, u);
  const { first, values } = span;
  let denominator = 0;
  for (let i = 0; i <= degree; i++) denominator += values[i] *= weights ? weights[first + i] : 1;
  for (let i = 0; i <= degree; i++) values[i] /= denominator;
  const dimension = points[0].length;
  const out: Record<number, number> = result || [];
  for (let c = 0; c < dimension; c++) {
    let sum = 0;
    for (let i = 0; i <= degree; i++) sum += values[i] * points[first + i][c];
    if (!Number.isFinite(sum)) refuse(points, weights, c, denominator);
    out[c] = sum;
  }
  return out as Result;
}

function refuse(
  points: ArrayLike<ArrayLike<number>>,
  weights: ArrayLike<number> | null | undefined,
  c: number,
  denominator: number,
): never {
  for (let i = span.first; i <= span.first + span.degree; i++) {
    checkFinite(`points[${i}][${c}]`, points[i][c]);
    if (weights) checkFinite(`weights[${i}]`, weights[i]);
  }
  throw notFinite(denominator, [span.u], 1);
}
