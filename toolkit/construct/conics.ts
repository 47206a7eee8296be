// Circles, ellipses and other conics, exactly, as rational quadratics.

import { checkFinite, checkOptions, checkPositive, readVector, wrongValue } from "../../bindings/spline/check.js";
import { bezier, Curve } from "../../bindings/spline/curve.js";
import type { Coordinates, Numbers } from "../../bindings/spline/spline.js";
import { cross, perpendicular, plus, plusTimes, times, type Vector } from "../math/vector.js";
import { readDirection } from "../spline/arguments.js";

const QUARTER = Math.PI / 2;
/** How far a whole turn may be off, when it is a sum of many steps or a difference of large angles. */
const TURN_SLACK = 1e-11;

/** The cosine and sine, exact at the quarters: Math.cos(Math.PI / 2) is 6e-17. */
export function onUnitCircle(angle: number): [number, number] {
  const quarters = Math.round(angle / QUARTER);
  const rest = angle - quarters * QUARTER;
  const x = quarters & 1 ? 0 - Math.sin(rest) : Math.cos(rest);
  const y = quarters & 1 ? Math.cos(rest) : Math.sin(rest);
  return [quarters & 2 ? 0 - x : x, quarters & 2 ? 0 - y : y];
}

/** An arc of the unit circle as a chain of Béziers of at most a quarter each: x, y and the weight. */
export function unitArc(from: number, sweep: number): [number, number, number][] {
  // An angle in radians is rounded, and a quarter must not become two segments for that.
  const segments = Math.max(Math.ceil(Math.abs(sweep) / QUARTER - 1e-9), 1);
  const whole = Math.abs(Math.abs(sweep) - 4 * QUARTER) <= TURN_SLACK;
  const step = whole ? Math.sign(sweep) * QUARTER : sweep / segments;
  const cos = onUnitCircle(step)[0];
  const chain: [number, number, number][] = [];
  for (let i = 0; i <= segments; i++) {
    const end = onUnitCircle(whole && i === segments ? from : from + i * step);
    if (i > 0) {
      const start = chain[2 * i - 2];
      chain.push([(start[0] + end[0]) / (1 + cos), (start[1] + end[1]) / (1 + cos), Math.sqrt((1 + cos) / 2)]);
    }
    chain.push([end[0], end[1], 1]);
  }
  return chain;
}

/** `ellipse` by its two axes, without its options. */
export function ellipseAlong(center: Vector, a: Vector, b: Vector, from: number, sweep: number): Curve {
  const chain = unitArc(from, sweep);
  return new Curve({
    degree: 2,
    points: chain.map(([x, y]) => plus(center, plusTimes(times(a, x), b, y))),
    weights: chain.map(([, , w]) => w),
    knots: [...chain, 0].map((_, i) => (i >> 1) / (chain.length >> 1)),
  });
}

export function checkSweep(name: string, sweep: number): number {
  if (sweep !== 0 && Math.abs(sweep) <= 4 * QUARTER + TURN_SLACK) return sweep;
  throw wrongValue(name, "an angle in radians that is not 0, and at most a whole turn", sweep);
}

/** Two unit vectors that make a right-handed frame with `normal`. For z they are x and y. */
export function planeAxes(normal: Vector): [Vector, Vector] {
  const x = perpendicular(normal);
  return [x, cross(normal, x)];
}

interface Placement {
  /** By default the origin: of the plane, or of space if there is a normal. */
  center?: Coordinates;
  /** For a curve in space. By default z. */
  normal?: Coordinates;
}

interface Angles {
  /** In radians, counter-clockwise. By default 0. */
  from?: number;
  /** Less than `from` for a clockwise arc. By default a whole turn on. */
  to?: number;
}

export interface EllipseOptions extends Placement, Angles {
  /** The two semi-axes as lengths, */
  radii?: Numbers;
  /** turned by this angle; */
  rotation?: number;
  /** or as vectors, which need not be at right angles. */
  axes?: readonly Coordinates[];
}

/** The curve center + a cos θ + b sin θ, over [0, 1]. */
export function ellipse(options: EllipseOptions): Curve {
  checkOptions(options, ["center", "normal", "radii", "rotation", "axes", "from", "to"]);
  const { radii, rotation = 0, axes, normal, from = 0, to } = options;
  const dimension = axes ? readVector("axes[0]", axes[0]).length : normal === undefined ? undefined : 3;
  const center = readVector("center", options.center ?? Array<number>(dimension ?? 2).fill(0), dimension);
  let a: Vector, b: Vector;
  if (axes) [a, b] = [0, 1].map((k) => readVector(`axes[${k}]`, axes[k], center.length));
  else {
    if (center.length !== 2 && center.length !== 3) throw wrongValue("center.length", "2 or 3", center.length);
    const [x, y] = planeAxes(readDirection("normal", normal ?? [0, 0, 1])).map((axis) => axis.slice(0, center.length));
    const [rx, ry] = readVector("radii", radii, 2).map((radius, k) => checkPositive(`radii[${k}]`, radius));
    const [cos, sin] = onUnitCircle(checkFinite("rotation", rotation));
    [a, b] = [plusTimes(times(x, rx * cos), y, rx * sin), plusTimes(times(y, ry * cos), x, -ry * sin)];
  }
  checkFinite("from", from);
  const sweep = to === undefined ? 4 * QUARTER : checkSweep("to - from", checkFinite("to", to) - from);
  return ellipseAlong(center, a, b, from, sweep);
}

export interface CircleOptions extends Placement {
  /** By default 1. */
  radius?: number;
}

export type ArcOptions = CircleOptions & Angles;

/** Part of a circle, over [0, 1]. */
export function arc(options: ArcOptions): Curve {
  const { radius = 1, ...rest } = checkOptions(options, ["center", "normal", "radius", "from", "to"]);
  return ellipse({ ...rest, radii: [checkPositive("radius", radius), radius] });
}

/** A whole circle of nine control points, over [0, 1]. */
export function circle(options: CircleOptions = {}): Curve {
  return arc(checkOptions(options, ["center", "normal", "radius"]));
}

export interface ConicOptions {
  /** Of the apex, and greater than -1. By default 1. */
  weight?: number;
}

/**
 * The conic from `start` to `end` whose tangents there meet at `apex`: an ellipse below weight 1, a parabola at 1,
 * a hyperbola above.
 */
export function conic(start: Coordinates, apex: Coordinates, end: Coordinates, options: ConicOptions = {}): Curve {
  const { weight = 1 } = checkOptions(options, ["weight"]);
  if (checkFinite("weight", weight) <= -1) throw wrongValue("weight", "greater than -1", weight);
  return bezier([start, apex, end], { weights: [1, weight, 1] });
}
