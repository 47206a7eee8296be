// Surfaces that a curve sweeps out, or that span several curves.

import { checkBoolean, checkFinite, checkOptions, readVector } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { readDirection, readSplines } from "../common/arguments.js";
import { assemble } from "../common/assemble.js";
import { inSpace } from "../common/dimension.js";
import { countOf, type Knotted } from "../common/knot-vector.js";
import { cross, minus, plusTimes, reject } from "../common/vector.js";
import { compatible } from "../edit/join.js";
import { assembleLike, homogeneous, pointOf, project, transpose, type Strip } from "../edit/strip.js";
import { checkSweep, unitArc } from "./conics.js";
import { readSites, type Spacing } from "./data-points.js";
import { interpolateStrip } from "./interpolate.js";
import { piecewiseBezier } from "./piecewise.js";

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

/** The curve, along u, moved by a vector, along v. A planar curve may leave its plane. */
export function extrude(curve: Curve, vector: Numbers): Surface {
  const lifts = netOf("curve", curve, [1]).dimension === 2 && readVector("vector", vector).length === 3;
  const base = lifts ? inSpace("curve", curve) : curve;
  const offset = readVector("vector", vector, base.dimension);
  return ruled(base, base.with({ points: base.points.map((point) => plusTimes(point, offset, 1)) }));
}

export interface LoftOptions {
  /** Along v. By default min(3, count - 1). */
  degree?: number;
  parameters?: Spacing;
  periodic?: boolean;
}

/** The smooth surface through the curves, which run along u. */
export function loft(sections: readonly Curve[], options: LoftOptions = {}): Surface {
  const { degree, parameters, periodic } = checkOptions(options, ["degree", "parameters", "periodic"]);
  const curves = compatible(readSplines("curves", sections, 2, [1]), 0);
  const nets = curves.map(({ shape }) => shape.net);
  const { dimension, weights } = nets[0];
  const rows = (values: Float64Array[]): Parameters<typeof interpolateStrip>[0] => ({
    dimension,
    width: values[0].length,
    points: endToEnd(values),
  });
  const sites = readSites(
    "parameters",
    parameters,
    rows(nets.map(({ points }) => points)),
    checkBoolean("periodic", periodic),
  );
  // A curve's weights may all be scaled, but here that would bend the surface between the curves.
  const sums = nets.map((net) => (net.weights ? net.weights.reduce((sum, w) => sum + w * net.weightScale, 0) : 1));
  const strip = interpolateStrip(
    rows(nets.map((net, i) => homogeneous(net).map((x) => x * (sums[0] / sums[i])))),
    sites,
    { degree },
  );
  if (weights) project(strip.points, dimension);
  const surface = across(curves[0], strip);
  if (surface.shape.net.weightRatio < 0 && nets.every(({ weightRatio }) => weightRatio >= 0)) {
    throw new RangeError("the curves' weights differ too much: between them some turn negative; use degree 1");
  }
  return surface;
}

export interface RevolveOptions {
  /** A point on the axis. By default the origin. */
  center?: Numbers;
  /** The axis. By default z; for a planar profile, y. */
  direction?: Numbers;
  /** In radians. By default a whole turn. */
  angle?: number;
}

/** The profile, along v, turned about an axis, along u. Normals point out where the profile runs along the axis. */
export function revolve(profile: Curve, options: RevolveOptions = {}): Surface {
  const { net } = inSpace("profile", profile).shape;
  checkOptions(options, ["center", "direction", "angle"]);
  const center = readVector("center", options.center ?? [0, 0, 0], 3);
  const direction = readDirection("direction", options.direction ?? (profile.dimension === 2 ? [0, 1, 0] : [0, 0, 1]));
  const chain = unitArc(0, checkSweep("angle", checkFinite("angle", options.angle ?? 2 * Math.PI)));
  const points = new Float64Array(chain.length * net.size * 3);
  const weights = new Float64Array(chain.length * net.size);
  for (let j = 0; j < net.size; j++) {
    const point = Array.from(pointOf({ points: net.points, width: 3 }, j));
    const radial = reject(minus(point, center), direction);
    const tangential = cross(direction, radial);
    chain.forEach(([x, y, w], i) => {
      points.set(plusTimes(plusTimes(point, radial, x - 1), tangential, y), 3 * (i * net.size + j));
      weights[i * net.size + j] = w * (net.weights?.[j] ?? 1);
    });
  }
  return assemble(
    [piecewiseBezier(chain, { degree: 2 }).shape.net.axes[0], net.axes[0]],
    3,
    points,
    weights,
  ) as Surface;
}
