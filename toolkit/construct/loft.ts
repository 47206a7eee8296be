// Surfaces that span several curves.

import { Axis } from "../../bindings/backend/axis.js";
import { checkOptions } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { compatible } from "../edit/compatible.js";
import { refineAny } from "../edit/refine.js";
import { assembleLike, homogeneous, project, transpose, type Strip } from "../edit/strip.js";
import { readSplines } from "../spline/arguments.js";
import { countOf, domainOf, firstAbove, type Knotted } from "../spline/knot-vector.js";
import { quickly } from "./collocation.js";
import { countOfData, distinct, readSites, type Data, type Spacing } from "./data-points.js";
import { interpolateStrip } from "./interpolate.js";

function endToEnd(rows: readonly Float64Array[]): Float64Array {
  const values = new Float64Array(rows.length * rows[0].length);
  rows.forEach((row, i) => void values.set(row, i * row.length));
  return values;
}

/** The surface that has u along the curve `like`, and v along a strip of its rows. */
function across(like: Curve, v: Knotted & Pick<Strip, "points">): Surface {
  const { net } = like.shape;
  return assembleLike(net, [net.axes[0], v], transpose(v.points, countOf(v), net.size)) as Surface;
}

/** Straight lines, along v, between the points of two curves at matching parameters. */
export function ruled(a: Curve, b: Curve): Surface {
  const curves = compatible(readSplines("curves", [a, b], 2, [1]), 0);
  const points = endToEnd(curves.map(({ shape }) => homogeneous(shape.net, false)));
  return across(curves[0], { degree: 1, periodic: false, knots: Float64Array.of(0, 0, 1, 1), points });
}

export interface LoftOptions {
  /** Along v. By default min(3, count - 1). */
  degree?: number;
  parameters?: Spacing;
  periodic?: boolean;
}

/** A weight this far below those of the curves sends its control point far away. */
const FAINT = 0.01;
/** Where the surface's denominator falls this far, the surface bulges. */
const SAGGING = 0.25;

/** Whether each weight of the strip is at least `fraction` of the least in its column of the curves. */
function keepsWeight(strip: Strip, curves: Data, fraction: number): boolean {
  const { width, dimension } = curves;
  for (let c = dimension; c < width; c += dimension + 1) {
    let least = Infinity;
    for (let at = c; at < curves.points.length; at += width) least = Math.min(least, curves.points[at]);
    for (let at = c; at < strip.points.length; at += width) if (!(strip.points[at] > fraction * least)) return false;
  }
  return true;
}

/** The same strip with degree + 1 knots between neighbouring sites, so that no control point acts at two. */
function parted(strip: Strip, sites: Float64Array): Strip {
  const [lo, hi] = domainOf(strip);
  const inserted: number[] = [];
  for (let i = 1; i < sites.length; i++) {
    const step = (sites[i] - sites[i - 1]) / (strip.degree + 2);
    for (let k = 1; k <= strip.degree + 1; k++) {
      const unwrapped = sites[i - 1] + k * step;
      const u = unwrapped >= hi ? unwrapped - (hi - lo) : unwrapped;
      if (firstAbove(strip.knots, u - step / 4) === firstAbove(strip.knots, u + step / 4)) inserted.push(u);
    }
  }
  return refineAny(strip, Float64Array.from(inserted).sort());
}

/**
 * Gives the control points that act at each site the weights of its curve. There they cancel, and
 * leave the points that the strip has without weights; and between sites none can turn negative.
 */
function holdWeights(strip: Strip, curves: Data, sites: Float64Array): Strip {
  const { degree, width, periodic, points } = strip;
  const axis = new Axis(degree, strip.knots, periodic);
  const period = axis.count - (periodic ? degree : 0);
  const firsts = Array.from(sites.subarray(0, countOfData(curves)), (u) => axis.locate(u));
  for (let i = 0; i < axis.count; i++) {
    const wrapped = i % period;
    const site = (firstAbove(firsts, wrapped < firsts[0] ? wrapped + period : wrapped) || 1) - 1;
    for (let c = curves.dimension; c < width; c += curves.dimension + 1)
      points[i * width + c] = curves.points[site * width + c];
  }
  return strip;
}

/** Interpolates curves with weights of one sign, so that the surface has such weights too. Its points are not premultiplied. */
function loftRational(rows: (premultiply: boolean) => Data, sites: Float64Array, degree: number | undefined): Strip {
  const curves = rows(true);
  const smooth = interpolateStrip(quickly, curves, sites, { degree });
  const projected = (strip: Strip): Strip => ({ ...strip, points: project(strip.points, curves.dimension) });
  if (keepsWeight(smooth, curves, FAINT)) return projected(smooth);
  // Control points swing further than the spline does, and more knots draw them in.
  const [plain, distinctSites] = distinct(rows(false), sites);
  const finer = parted(smooth, distinctSites);
  if (keepsWeight(finer, curves, SAGGING)) return projected(finer);
  const unweighted = interpolateStrip(quickly, rows(false), sites, { degree });
  return holdWeights(parted(unweighted, distinctSites), plain, distinctSites);
}

/** The smooth surface through the curves, which run along u. */
export function loft(sections: readonly Curve[], options: LoftOptions = {}): Surface {
  const { degree, parameters, periodic } = checkOptions(options, ["degree", "parameters", "periodic"]);
  const curves = compatible(readSplines("curves", sections, 2, [1]), 0);
  const nets = curves.map(({ shape }) => shape.net);
  const { dimension, weights } = nets[0];
  const dataOf = (values: Float64Array[]): Data => ({ dimension, width: values[0].length, points: endToEnd(values) });
  const points = dataOf(nets.map((net) => net.points));
  const sites = readSites(points, parameters, periodic);
  if (!weights) return across(curves[0], interpolateStrip(quickly, points, sites, { degree }));

  // A curve's weights may all be scaled, but here that would bend the surface between the curves.
  const sums = nets.map((net) => net.weights?.reduce((sum, w) => sum + w * net.weightScale, 0) ?? 1);
  const rows = (premultiply: boolean): Data =>
    dataOf(
      nets.map((net, i) =>
        homogeneous(net, premultiply).map((x, at) =>
          premultiply || at % (dimension + 1) === dimension ? x * (sums[0] / sums[i]) : x,
        ),
      ),
    );
  if (nets.every(({ weightRatio }) => weightRatio >= 0)) return across(curves[0], loftRational(rows, sites, degree));
  const strip = interpolateStrip(quickly, rows(true), sites, { degree });
  return across(curves[0], { ...strip, points: project(strip.points, dimension) });
}
