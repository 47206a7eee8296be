// Surfaces that a profile sweeps out, as exact splines.

import type { Curve } from "../../../../bindings/spline/curve.js";
import type { Layout } from "../../../../bindings/spline/layout.js";
import type { Surface } from "../../../../bindings/spline/surface.js";
import type { Vector } from "../../../common/vector.js";
import { unitArc } from "../../../construct/conics.js";
import type { Sweep } from "./angles.js";
import { coordinatesIn, pointIn, type Frame } from "./frame.js";
import { chainLayout, layoutOf, surfaceFrom, TURN } from "./splines.js";

/** A segment of a revolved surface spans at most this angle, so that a quarter with its margins is still one. */
const WIDEST_SEGMENT = 2.1;

/** `unitArc`, in fewer segments where it is not a whole turn. */
function arcChain({ from, sweep }: Sweep): number[][] {
  const segments = Math.ceil(Math.abs(sweep) / WIDEST_SEGMENT);
  if (Math.abs(sweep) >= TURN - 1e-9) return unitArc(from, sweep);
  const half = sweep / segments / 2;
  return Array.from({ length: 2 * segments + 1 }, (_, i) => {
    const weight = i & 1 ? Math.cos(half) : 1;
    return [Math.cos(from + i * half) / weight, Math.sin(from + i * half) / weight, weight];
  });
}

/** The same arc, the other way if `reversed`. */
export function directed(arc: Sweep, reversed: boolean): Sweep {
  return reversed ? { from: arc.from + arc.sweep, sweep: -arc.sweep } : arc;
}

/** u turns about the frame's z, and v follows the profile, whose points are in the frame's coordinates. */
function turned(frame: Frame, arc: Sweep, v: Layout, profile: ArrayLike<number>, weights?: ArrayLike<number>): Surface {
  const chain = arcChain(arc);
  const points: number[] = [];
  const products: number[] = [];
  for (const [cos, sin, weight] of chain) {
    for (let j = 0; j < profile.length; j += 3) {
      const point = pointIn(
        frame,
        profile[j] * cos - profile[j + 1] * sin,
        profile[j] * sin + profile[j + 1] * cos,
        profile[j + 2],
      );
      points.push(point[0], point[1], point[2]);
      products.push(weight * (weights?.[j / 3] ?? 1));
    }
  }
  return surfaceFrom(chainLayout(2, chain.length >> 1), v, points, products);
}

/** A curve in space, along v, turned about the frame's z, along u. The angle 0 is the curve itself. */
export function revolved(frame: Frame, arc: Sweep, profile: Curve): Surface {
  const { shape } = profile;
  const points = shape.unwrap(shape.net.points);
  const local = Array.from({ length: points.length / 3 }, (_, j) => coordinatesIn(frame, points, 3 * j));
  return turned(frame, arc, layoutOf(profile), local.flat(), shape.net.weights && shape.unwrap(shape.net.weights));
}

/** Between two circles about the frame's z, each a radius and a height. */
export function frustum(frame: Frame, arc: Sweep, [r0, h0]: Vector, [r1, h1]: Vector): Surface {
  return turned(frame, arc, chainLayout(1, 1), [r0, 0, h0, r1, 0, h1]);
}

/** A part of a torus, or of a sphere if `major` is 0. `tube` is counted from the outer equator. */
export function torusPatch(frame: Frame, major: number, minor: number, arc: Sweep, tube: Sweep): Surface {
  const chain = arcChain(tube);
  const profile: number[] = [];
  for (const [x, y] of chain) {
    const radius = major + minor * x;
    // A pole must be one point.
    profile.push(Math.abs(radius) < 1e-12 * minor ? 0 : radius, 0, minor * y);
  }
  const weights = chain.map(([, , weight]) => weight);
  return turned(frame, arc, chainLayout(2, chain.length >> 1), profile, weights);
}

/** The curve, along u, moved from `from` to `to` times `direction`, along v. */
export function extruded(profile: Curve, direction: Vector, from: number, to: number): Surface {
  const { shape } = profile;
  const base = shape.unwrap(shape.net.points);
  const points: number[] = [];
  for (let at = 0; at < base.length; at += 3)
    for (const t of [from, to]) for (let c = 0; c < 3; c++) points.push(base[at + c] + t * direction[c]);
  const weights =
    shape.net.weights && Array.from(shape.unwrap(shape.net.weights)).flatMap((weight) => [weight, weight]);
  return surfaceFrom(layoutOf(profile), chainLayout(1, 1), points, weights);
}

/** The rectangle of the frame's plane from (x0, y0) to (x1, y1). */
export function rectangleIn(frame: Frame, x0: number, x1: number, y0: number, y1: number): Surface {
  const points = pointIn(frame, x0, y0, 0).concat(
    pointIn(frame, x0, y1, 0),
    pointIn(frame, x1, y0, 0),
    pointIn(frame, x1, y1, 0),
  );
  return surfaceFrom(chainLayout(1, 1), chainLayout(1, 1), points);
}
