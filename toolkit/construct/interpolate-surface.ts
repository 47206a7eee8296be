// Surfaces through a grid of points, and near it: the curve problem along u, then along v.

import { checkOptions } from "../../bindings/spline/check.js";
import { readPoints } from "../../bindings/spline/control-points.js";
import { perAxis } from "../../bindings/spline/definition.js";
import type { Coordinates, Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import type { PerAxis } from "../../bindings/spline/tensor-product.js";
import { transpose, type Strip } from "../edit/strip.js";
import { assemble } from "../spline/assemble.js";
import { countOf } from "../spline/knot-vector.js";
import { quickly } from "./collocation.js";
import { readSites, type Data, type Spacing } from "./data-points.js";
import { fitStrip, largestDistance } from "./fit-strip.js";
import { interpolateStrip, type InterpolateOptions } from "./interpolate.js";

/** `points[i][j]` with i along u, or flat with v fastest together with `size` and `dimension`. */
type Grid = ArrayLike<ArrayLike<Coordinates>> | Numbers;

export interface GridOptions {
  degree?: PerAxis<number>;
  parameters?: PerAxis<Spacing>;
  periodic?: PerAxis<boolean>;
  size?: Numbers;
  dimension?: number;
}

const GRID_OPTIONS = ["degree", "parameters", "periodic", "size", "dimension"] as const;

type Method = (data: Data, sites: Float64Array, axis: number, degree: number | undefined) => Strip;

/** The surface, the parameters along each axis, and the grid's points as a flat array. */
type Solved = [Surface, Float64Array[], Float64Array];

function solveGrid(grid: Grid, options: GridOptions, ties: boolean, method: Method): Solved {
  const { size, dimension, points } = readPoints(grid, 2, options.dimension, options.size);
  const degrees = perAxis("degree", options.degree, 2) as (number | undefined)[];
  const spacings = perAxis("parameters", options.parameters, 2);
  const periodic = perAxis("periodic", options.periodic, 2);
  const rows = (flat: Float64Array, a: number): Data => ({ dimension, width: flat.length / size[a], points: flat });
  const sites = [points, transpose(points, size[0], size[1])].map((values, a) =>
    readSites(rows(values, a), spacings[a], periodic[a], ties, `[${a}]`),
  );
  const u = method(rows(points, 0), sites[0], 0, degrees[0]);
  const v = method(rows(transpose(u.points, countOf(u), size[1]), 1), sites[1], 1, degrees[1]);
  const surface = assemble([u, v], dimension, transpose(v.points, countOf(v), countOf(u))) as Surface;
  return [surface, sites.map((alongAxis, a) => alongAxis.slice(0, size[a])), points];
}

export interface InterpolateSurfaceOptions extends GridOptions {
  /** As for `interpolate`. */
  ends?: PerAxis<InterpolateOptions["ends"]>;
}

/** The smooth surface through a grid of points. Each option is one value, or one for each axis. */
export function interpolateSurface(points: Grid, options: InterpolateSurfaceOptions = {}): Surface {
  checkOptions(options, [...GRID_OPTIONS, "ends"]);
  const ends = perAxis("ends", options.ends, 2) as InterpolateOptions["ends"][];
  const method: Method = (data, sites, a, degree) => interpolateStrip(quickly, data, sites, { degree, ends: ends[a] });
  return solveGrid(points, options, false, method)[0];
}

export interface FitSurfaceOptions extends GridOptions {
  /** The number of control points. */
  count: PerAxis<number>;
}

/** The least-squares surface near a grid of points, with `count` control points along each axis. */
export function fitSurface(
  points: Grid,
  options: FitSurfaceOptions,
): { surface: Surface; parameters: Float64Array[]; error: number } {
  const counts = perAxis("count", checkOptions(options, [...GRID_OPTIONS, "count"]).count, 2) as number[];
  const method: Method = (data, sites, a, degree) => fitStrip(data, sites, { degree, count: counts[a] });
  const [surface, parameters, given] = solveGrid(points, options, true, method);
  const error = largestDistance(given, surface.grid(parameters[0], parameters[1]), surface.dimension);
  return { surface, parameters, error };
}
