// Surfaces that a curve sweeps out.

import { checkFinite, checkOptions, readVector } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf, type Coordinates } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { cross, minus, plus, plusTimes, reject, vectorAt } from "../math/vector.js";
import { readDirection } from "../spline/arguments.js";
import { assemble } from "../spline/assemble.js";
import { inSpace } from "../spline/dimension.js";
import { checkSweep, unitArc } from "./conics.js";
import { ruled } from "./loft.js";
import { piecewiseBezier } from "./piecewise.js";

/** The curve, along u, moved by a vector, along v. A planar curve may leave its plane. */
export function extrude(curve: Curve, vector: Coordinates): Surface {
  const lifts = netOf("curve", curve, [1]).dimension === 2 && readVector("vector", vector).length === 3;
  const base = lifts ? inSpace("curve", curve) : curve;
  const offset = readVector("vector", vector, base.dimension);
  return ruled(base, base.with({ points: base.points.map((point) => plus(point, offset)) }));
}

export interface RevolveOptions {
  /** A point on the axis. By default the origin. */
  center?: Coordinates;
  /** The axis. By default z; for a planar profile, y. */
  direction?: Coordinates;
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
    const point = vectorAt(net.points, 3 * j);
    const radial = reject(minus(point, center), direction);
    const tangential = cross(direction, radial);
    chain.forEach(([x, y, w], i) => {
      points.set(plusTimes(plusTimes(point, radial, x - 1), tangential, y), 3 * (i * net.size + j));
      weights[i * net.size + j] = w * (net.weights?.[j] ?? 1);
    });
  }
  const [around] = piecewiseBezier(chain, { degree: 2 }).shape.net.axes;
  return assemble([around, net.axes[0]], 3, points, weights) as Surface;
}
