// A carrier under its own parameters, in lengths and radians:
// - a plane has its frame's x and y;
// - a cone has the angle and z, and a torus the angle about its axis and that about its tube;
// - an extrusion has its path's parameter and the multiple of its direction;
// - a revolution has the angle and its path's parameter.

import type { Axis } from "../../bindings/backend/axis.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { curveLayout } from "../../bindings/spline/layout.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { clamp, subrange } from "../edit/knots.js";
import { reverse } from "../edit/reparameterise.js";
import type { Spend } from "../formats/read/work-limit.js";
import { Box } from "../math/box.js";
import { coordinatesIn, pointIn, type Frame } from "../math/frame.js";
import { plusTimes, type Vector } from "../math/vector.js";
import { withinTurn, type AngleRange } from "./angles.js";
import { approximate } from "./approximate.js";
import { splineOfBasisCurve, pointOnBasisCurve, sampleParameters, type BasisCurve } from "./basis-curve.js";
import type { BasisSurface } from "./fit-surface.js";
import { curveFrom, pointOf, TURN } from "./splines.js";
import { extruded, frustum, rectangleIn, revolved, torusPatch } from "./sweeps.js";

export function sweepBetween(from: number, to: number): AngleRange {
  const sweep = withinTurn(to - from);
  // A whole turn in rounded numbers may be a little more than that.
  return { from, sweep: sweep < 1e-4 && !(to > from && to - from < 1) ? TURN : sweep };
}

/** The part from u0 forward to u1, and from v0 to v1. */
export function splineOfBasisSurface(carrier: BasisSurface, [u0, u1, v0, v1]: Vector): Surface {
  switch (carrier.kind) {
    case "plane":
      return rectangleIn(carrier.frame, u0, u1, v0, v1);
    case "cone": {
      const [low, high] = [v0, v1].map((z) => [carrier.radius + carrier.slope * z, z]);
      return frustum(carrier.frame, sweepBetween(u0, u1), low, high);
    }
    case "torus":
      return torusPatch(carrier.frame, carrier.major, carrier.minor, sweepBetween(u0, u1), sweepBetween(v0, v1));
    case "extrusion":
      return extruded(splineOfBasisCurve(carrier.path, u0, u1), carrier.direction, v0, v1);
    case "revolution":
      return revolved(carrier.frame, sweepBetween(u0, u1), splineOfBasisCurve(carrier.path, v0, v1));
    default:
      return [0, 1].reduce((surface, axis) => {
        const [from, to] = (axis === 0 ? [u0, u1] : [v0, v1]).map((t) => inDomain(surface.shape.net.axes[axis], t));
        return subrange(surface, from, to, { axis });
      }, carrier.surface);
  }
}

const inDomain = ({ lo, hi }: Axis, t: number): number => Math.min(Math.max(t, lo), hi);

export function pointOnBasisSurface(carrier: BasisSurface, u: number, v: number): Vector {
  const along = (path: BasisCurve, t: number): Vector =>
    pointOnBasisCurve(path, path.kind === "spline" ? inDomain(path.curve.shape.net.axes[0], t) : t);
  const turn = (frame: Frame, [x, y, z]: Vector): Vector =>
    pointIn(frame, x * Math.cos(u) - y * Math.sin(u), x * Math.sin(u) + y * Math.cos(u), z);
  switch (carrier.kind) {
    case "plane":
      return pointIn(carrier.frame, u, v, 0);
    case "cone":
      return turn(carrier.frame, [carrier.radius + carrier.slope * v, 0, v]);
    case "torus":
      return turn(carrier.frame, [carrier.major + carrier.minor * Math.cos(v), 0, carrier.minor * Math.sin(v)]);
    case "extrusion":
      return plusTimes(along(carrier.path, u), carrier.direction, v);
    case "revolution":
      return turn(carrier.frame, coordinatesIn(carrier.frame, along(carrier.path, v)));
    default: {
      const { axes } = carrier.surface.shape.net;
      return carrier.surface.point(inDomain(axes[0], u), inDomain(axes[1], v));
    }
  }
}

/** A curve in space that follows a curve in (u, v), with the same parameter. `surfaceAt` takes a (u, v) into space. */
export function curveOnSurface(trim: Curve, surfaceAt: (u: number, v: number) => Vector, spend: Spend): Curve {
  const pointAt = (t: number): Vector => {
    const [u, v] = pointOf(trim, t);
    return surfaceAt(u, v);
  };
  const closeness = { error: 1e-6, mostPieces: 256 / trim.shape.net.axes[0].spans, spend };
  return approximate([sampleParameters(trim, 1)], pointAt, closeness).spline as Curve;
}

/** The four sides of a surface in order round it, less those that are a point. */
export function sidesOf(surface: Surface): Curve[] {
  const { axes, points, weights } = clamp(clamp(surface), { axis: 1 }).shape.net;
  const [rows, columns] = axes.map(({ count }) => count);
  const size = new Box().add(points).diagonal;
  return [0, (rows - 1) * columns, columns - 1, 0].flatMap((first, side) => {
    const { count, degree, knots } = axes[side & 1];
    const indices = Array.from({ length: count }, (_, i) => first + i * (side & 1 ? 1 : columns));
    const own = indices.flatMap((i) => Array.from(points.subarray(3 * i, 3 * i + 3)));
    if (new Box().add(own).diagonal <= 1e-9 * size) return [];
    const curve = curveFrom(curveLayout(count, degree, knots), own, weights && indices.map((i) => weights[i]));
    return [side < 2 ? curve : reverse(curve)];
  });
}
