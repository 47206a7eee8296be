// Arcs, circles and ellipses.

import { checkFinite } from "../../../bindings/spline/check.js";
import type { Curve } from "../../../bindings/spline/curve.js";
import { ellipseAlong } from "../../construct/conics.js";
import { cross, norm, times, type Vector } from "../../math/vector.js";
import { placed, radians } from "../read/placement.js";
import { anchorOf, extrusionOf, objectFrame } from "./plane.js";
import type { DxfRecord } from "./records.js";

const TURN = 2 * Math.PI;

/** Counter-clockwise from one angle to the other. Undefined if they are the same, or the ellipse is a point. */
export function conicArc(center: Vector, major: Vector, minor: Vector, from: number, to: number): Curve | undefined {
  if (from === to || norm(major) === 0) return undefined;
  const angle = ((checkFinite("the sweep", to - from) % TURN) + TURN) % TURN;
  // A whole turn is often written to six decimals, and so may come out a little over.
  const whole = Math.abs(Math.abs(to - from) - TURN) < 1e-6 || angle === 0;
  return ellipseAlong(center, major, minor, from % TURN, whole ? TURN : angle);
}

export function arc(record: DxfRecord): Curve | undefined {
  const radius = Math.abs(record.number(40));
  const [from, to] = record.type === "ARC" ? [50, 51].map((code) => radians(record.number(code))) : [0, TURN];
  const curve = conicArc(anchorOf(record), [radius, 0, 0], [0, radius, 0], from, to);
  return curve && placed(curve, objectFrame(record));
}

/** Unlike an arc, it is given in world coordinates. */
export function ellipticArc(record: DxfRecord): Curve | undefined {
  const major = record.point(11);
  const minor = times(cross(extrusionOf(record), major), record.number(40));
  return conicArc(record.point(10), major, minor, record.number(41, 0), record.number(42, TURN));
}
