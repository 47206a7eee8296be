// Surfaces through a grid of points, and near it: the curve problem along u, then along v.

import { checkBoolean, checkOptions } from "../../bindings/spline/check.js";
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

function solveGrid(
  grid: Grid,
  options: GridOptions,
  ties: boolean,
  method: Method,
): { surface: Surface; parameters: Float64Array[]; points: Float64Array } {
  const { size, dimension, points } = readPoints(grid, 2, options.dimension, options.size);
  const [degrees, spacings, periodic] = (["degree", "parameters", "periodic"] as const).map((name) =>
    perAxis(name, options[name], 2),
  );
  const rows = (values: Float64Array, count: number): Data => ({
    dimension,
    width: values.length / count,
    points: values,
  });
  const sites = [points, transpose(points, size[0], size[1])].map((values, a) =>
    readSites(
      `parameters[${a}]`,
      spacings[a],
      rows(values, size[a]),
      checkBoolean(`periodic[${a}]`, periodic[a]),
      ties,
    ),
  );
  const u = method(rows(points, size[0]), sites[0], 0, degrees[0] as number | undefined);
  const v = method(
    rows(transpose(u.points, countOf(u), size[1]), size[1]),
    sites[1],
    1,
    degrees[1] as number | undefined,
  );
  const surface = assemble([u, v], dimension, transpose(v.points, countOf(v), countOf(u))) as Surface;
  return { surface, parameters: sites.map((alongAxis, a) => alongAxis.slice(0, size[a])), points };
}

export interface InterpolateSurfaceOptions extends GridOptions {
  /** As for `interpolate`. */
  ends?: PerAxis<InterpolateOptions["ends"]>;
}

/** The smooth surface through a grid of points. Each option is one value, or one for each axis. */
export function interpolateSurface(points: Grid, options: InterpolateSurfaceOptions = {}): Surface {
  const ends = perAxis(
    "ends",
    checkOptions(options, [...GRID_OPTIONS, "ends"]).ends,
    2,
  ) as InterpolateOptions["ends"][];
  return solveGrid(points, options, false, (data, sites, a, degree) =>
    interpolateStrip(quickly, data, sites, { degree, ends: ends[a] }),
  ).surface;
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
  const {
    surface,
    parameters,
    points: data,
  } = solveGrid(points, options, true, (rows, sites, a, degree) => fitStrip(rows, sites, { degree, count: counts[a] }));
  return {
    surface,
    parameters,
    error: largestDistance(data, surface.grid(parameters[0], parameters[1]), surface.dimension),
  };
}
