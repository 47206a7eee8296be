// Splines with more or fewer coordinates.

import type { Net } from "../../bindings/backend/net.js";
import { wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import { cached } from "../math/cached.js";
import { assemble, type AnySpline } from "./assemble.js";

/** The spline with exactly this many coordinates: the first of those it has, then zeros. */
export function withDimension(spline: AnySpline, size: number): AnySpline {
  const { axes, dimension, points, weights, size: count } = spline.shape.net;
  if (dimension === size) return spline;
  const resized = new Float64Array(count * size).map((_, at) =>
    at % size < dimension ? points[Math.floor(at / size) * dimension + (at % size)] : 0,
  );
  return assemble(axes, size, resized, weights);
}

/** Each planar curve is lifted once, so that what is cached with the result, such as its frames, is found again. */
const lifted = /* @__PURE__ */ new WeakMap<Net, Curve>();

/** A planar curve as one in space, at z = 0. */
export function inSpace(name: string, curve: Curve): Curve {
  const { dimension } = netOf(name, curve, [1]);
  if (dimension !== 2 && dimension !== 3) throw wrongValue(`${name}.dimension`, "2 or 3", dimension);
  return dimension === 3 ? curve : cached(lifted, curve.shape.net, () => withDimension(curve, 3) as Curve);
}
