import { basename, extname } from "node:path";

import type { Curve } from "../../bindings/spline/curve.js";
import { fit } from "../construct/fit.js";
import { interpolate } from "../construct/interpolate.js";
import { counted } from "../formats/model.js";
import { readPoints, type PointTable } from "../formats/read/csv.js";
import { writeSplines } from "../formats/write/index.js";
import type { Context, Product } from "./product.js";
import { STANDARD, type Settings } from "./settings.js";

interface Fitted {
  curve: Curve;
  /** How far the furthest point is from it, at most. */
  error: number;
}

/** Through the points; or near them, with a count of control points or with few that keep a tolerance. */
function fitCurve(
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

export function fitTable(bytes: Uint8Array, source: string, settings: Settings, { onWarning }: Context): Product {
  const { columns, decimal, encoding, format } = settings;
  const table = readPoints(bytes, { columns, decimal, encoding });
  for (const warning of table.warnings) onWarning(warning);
  const { curve, error } = fitCurve(table, settings);
  const name = source === STANDARD ? "curve" : basename(source, extname(source));
  const how = error === 0 ? "through" : `within ${error.toPrecision(3)} of`;
  return {
    chunks: writeSplines([{ name, geometry: curve }], { format: format as never, onWarning }),
    summary: () =>
      `${counted(curve.shape.size[0], "control point")}, ${how} ${counted(table.points.length / table.dimension, "point")}`,
  };
}
