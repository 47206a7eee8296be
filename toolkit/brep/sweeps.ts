// Surfaces that a profile sweeps out, as exact splines.

import type { Curve } from "../../bindings/spline/curve.js";
import type { Layout } from "../../bindings/spline/layout.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { unitArc } from "../construct/conics.js";
import { coordinatesIn, pointIn, type Frame } from "../math/frame.js";
import type { Vector } from "../math/vector.js";
import type { AngleRange } from "./angles.js";
import { chainLayout, layoutOf, surfaceFrom, TURN } from "./splines.js";

/** A Bézier patch of a revolved surface spans at most this angle, so that a quarter turn with its margins is one patch. */
const WIDEST_SEGMENT = 2.1;

/** `unitArc`, in fewer segments where it is not a whole turn. */
function arcChain({ from, sweep }: AngleRange): number[][] {
  const segments = Math.ceil(Math.abs(sweep) / WIDEST_SEGMENT);
  if (Math.abs(sweep) >= TURN - 1e-9) return unitArc(from, sweep);
  const half = sweep / segments / 2;
  const chain: number[][] = [];
  for (let i = 0; i <= 2 * segments; i++) {
    const weight = i & 1 ? Math.cos(half) : 1;
    chain.push([Math.cos(from + i * half) / weight, Math.sin(from + i * half) / weight, weight]);
  }
  return chain;
}

/** The same range, the other way if `reversed`. */
export function directed(arc: AngleRange, reversed: boolean): AngleRange {
  return reversed ? { from: arc.from + arc.sweep, sweep: -arc.sweep } : arc;
}

/** u turns about the frame's z, and v follows the profile. Its points are x, y and z in the frame's coordinates, and a weight. */
function turned(frame: Frame, arc: AngleRange, v: Layout, profile: readonly number[]): Surface {
  const chain = arcChain(arc);
  const points: number[] = [];
  const weights: number[] = [];
  for (const link of chain) {
    for (let j = 0; j < profile.length; j += 4) {
      const x = profile[j] * link[0] - profile[j + 1] * link[1];
      const y = profile[j] * link[1] + profile[j + 1] * link[0];
      const point = pointIn(frame, x, y, profile[j + 2]);
      points.push(point[0], point[1], point[2]);
      weights.push(link[2] * profile[j + 3]);
    }
  }
  return surfaceFrom(chainLayout(2, chain.length >> 1), v, points, weights);
}

/** A curve in space, along v, turned about the frame's z, along u. The angle 0 is the curve itself. */
export function revolved(frame: Frame, arc: AngleRange, profile: Curve): Surface {
  const { net, size } = profile.shape;
  const local: number[] = [];
  for (let j = 0; j < size[0]; j++) {
    const point = coordinatesIn(frame, net.points, 3 * j);
    local.push(point[0], point[1], point[2], net.weights ? net.weights[j] : 1);
  }
  return turned(frame, arc, layoutOf(profile), local);
}

/** Between two circles about the frame's z, each a radius and a height. */
export function frustum(frame: Frame, arc: AngleRange, first: Vector, second: Vector): Surface {
  return turned(frame, arc, chainLayout(1, 1), [first[0], 0, first[1], 1, second[0], 0, second[1], 1]);
}

/** A part of a torus, or of a sphere if `major` is 0. `tube` is counted from the outer equator. */
export function torusPatch(frame: Frame, major: number, minor: number, arc: AngleRange, tube: AngleRange): Surface {
  const chain = arcChain(tube);
  const profile: number[] = [];
  for (const link of chain) {
    const radius = major + minor * link[0];
    // A pole must be one point.
    profile.push(Math.abs(radius) < 1e-12 * minor ? 0 : radius, 0, minor * link[1], link[2]);
  }
  return turned(frame, arc, chainLayout(2, chain.length >> 1), profile);
}

/** The curve, along u, moved from `from` to `to` times `direction`, along v. */
export function extruded(profile: Curve, direction: Vector, from: number, to: number): Surface {
  const { net, size } = profile.shape;
  const points: number[] = [];
  const weights: number[] = [];
  for (let k = 0; k < 2 * size[0]; k++) {
    for (let c = 0; c < 3; c++) points.push(net.points[3 * (k >> 1) + c] + (k & 1 ? to : from) * direction[c]);
    if (net.weights) weights.push(net.weights[k >> 1]);
  }
  return surfaceFrom(layoutOf(profile), chainLayout(1, 1), points, net.weights && weights);
}

/** The rectangle of the frame's plane from (x0, y0) to (x1, y1). */
export function rectangleIn(frame: Frame, x0: number, x1: number, y0: number, y1: number): Surface {
  const points: number[] = [];
  for (let k = 0; k < 4; k++) {
    const corner = pointIn(frame, k & 2 ? x1 : x0, k & 1 ? y1 : y0, 0);
    points.push(corner[0], corner[1], corner[2]);
  }
  const line = chainLayout(1, 1);
  return surfaceFrom(line, line, points);
}
