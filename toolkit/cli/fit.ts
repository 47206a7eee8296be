import { basename } from "node:path";

import { fit, type Fitted } from "../construct/fit.js";
import { interpolate } from "../construct/interpolate.js";
import { blaming, quoted } from "../formats/error.js";
import { counted } from "../formats/counted.js";
import { splitExtension } from "../formats/names.js";
import { readPoints } from "../formats/csv/read.js";
import { writeSplines } from "../formats/write/index.js";
import type { Context, Product } from "./product.js";
import { STANDARD, type Settings } from "./settings.js";

/** Through the points; or near them, with a count of control points or with few that keep a tolerance. */
function fitCurve(points: Float64Array, dimension: number, settings: Settings): Fitted {
  const { count, tolerance, degree, periodic, parameters } = settings;
  const options = { dimension, degree, periodic, parameters };
  if (count !== undefined) return fit(points, { ...options, count });
  const through = { curve: interpolate(points, options), error: 0 };
  if (tolerance === undefined) return through;
  try {
    const near = fit(points, { ...options, tolerance });
    return near.curve.shape.size[0] < through.curve.shape.size[0] ? near : through;
  } catch (error) {
    // The points are sound, so the tolerance is finer than rounding.
    if (error instanceof RangeError) return through;
    throw error;
  }
}

export function fitTable(bytes: Uint8Array, source: string, settings: Settings, { onWarning }: Context): Product {
  const { columns, decimal, oneCurve, encoding, format } = settings;
  const table = readPoints(bytes, { columns, decimal, oneCurve, encoding });
  for (const warning of table.warnings) onWarning(warning);
  const { dimension, units } = table;
  const stem = source === STANDARD ? "curve" : splitExtension(basename(source)).stem;
  const named = table.curves?.map(({ name, points }, k) => ({ name: name ?? `${stem} ${k + 1}`, points }));
  // A lone point is no curve, and should not cost the user the others.
  const parts = named?.filter(({ name, points }) => {
    const moves = points.some((value, at) => value !== points[at % dimension]);
    if (!moves) onWarning(`left out ${quoted(name)}, which is a single point`);
    return moves;
  });
  const fitted = parts?.map(({ name, points }) => ({
    name,
    ...blaming(`the curve ${quoted(name)}`, undefined, () => fitCurve(points, dimension, settings)),
  })) ?? [{ name: stem, ...fitCurve(table.points, dimension, settings) }];
  const error = fitted.reduce((most, result) => Math.max(most, result.error), 0);
  const size = fitted.reduce((sum, { curve }) => sum + curve.shape.size[0], 0);
  const count = (parts ?? [table]).reduce((sum, { points }) => sum + points.length / dimension, 0);
  const how = error === 0 ? "through" : `within ${error.toPrecision(3)} of`;
  const items = fitted.map(({ name, curve }) => ({ name, units, geometry: curve }));
  return {
    chunks: writeSplines(items, { format: format as never, onWarning }),
    summary: () =>
      `${parts ? `${counted(parts.length, "curve")}, ` : ""}${counted(size, "control point")}, ${how} ${counted(count, "point")}`,
  };
}
