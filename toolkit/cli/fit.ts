import type { Curve } from "../../bindings/spline/curve.js";
import { fit, interpolate } from "../construct/interpolate.js";
import type { PointTable } from "../formats/read/csv.js";
import type { Settings } from "./settings.js";

interface Fitted {
  curve: Curve;
  /** How far the furthest point is from it, at most. */
  error: number;
}

/** Through the points; or near them, with a count of control points or with few that keep a tolerance. */
export function fitCurve(
  { points, dimension }: PointTable,
  { count, tolerance, degree, periodic, parameters }: Settings,
): Fitted {
  const options = { dimension, degree, periodic, parameters };
  if (count !== undefined) return fit(points, { ...options, count });
  let best: Fitted = { curve: interpolate(points, options), error: 0 };
  if (tolerance === undefined) return best;
  let [tooFew, enough] = [Math.max(best.curve.degree, periodic ? 2 : 1), best.curve.shape.size[0]];
  // Doubling, then bisection. The error need not fall steadily, so the count is small rather than least.
  while (enough - tooFew > 1) {
    const tried = Math.min(2 * tooFew, (tooFew + enough) >> 1);
    const near = nearOrNothing(() => fit(points, { ...options, degree: best.curve.degree, count: tried }));
    if (near && near.error <= tolerance) [best, enough] = [near, tried];
    else tooFew = tried;
  }
  return best;
}

/** A fit with nearly as many control points as there are points may be singular. */
function nearOrNothing(make: () => Fitted): Fitted | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
