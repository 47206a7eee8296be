// Where a face's loops lie: how far along a direction, and how far round an axis.

import type { Vector } from "../../../common/vector.js";
import type { FaceInSpace } from "../../../mesh/mesher.js";
import type { EdgeInSpace } from "../../../mesh/trim-edges.js";
import { coveredArc, type Angles, type Sweep } from "./angles.js";
import { coordinatesIn, type Frame } from "./frame.js";
import { sampleParameters } from "./path.js";
import { chainLayout, TURN } from "./splines.js";

export interface Outline {
  loops: FaceInSpace["loops"];
  /** Those of the face that lie on no edge. */
  vertices: readonly Vector[];
}

/** Nearer to the axis than this share of the face's radius, a sloppy point's angle means nothing. */
export const ON_AXIS = 1e-4;

/** The least and the greatest coordinate along a direction. The edges lie within the hull of their control points. */
export function extentAlong({ loops, vertices }: Outline, origin: Vector, direction: Vector): [number, number] {
  let lo = Infinity;
  let hi = -Infinity;
  const add = (points: ArrayLike<number>): void => {
    for (let at = 0; at < points.length; at += 3) {
      let t = 0;
      for (let c = 0; c < 3; c++) t += (points[at + c] - origin[c]) * direction[c];
      if (t < lo) lo = t;
      if (t > hi) hi = t;
    }
  };
  for (const loop of loops) for (const { edge } of loop) add(edge.curve.shape.net.points);
  vertices.forEach(add);
  if (lo > hi) throw new RangeError("its surface is unbounded, and it has no edges");
  return [lo, hi];
}

/** A point of the rational quadratic Bézier whose control points start at the i-th. */
function onConic(points: Float64Array, weights: Float64Array, i: number, t: number, out: number[]): number[] {
  const a = weights[i] * (1 - t) * (1 - t);
  const b = weights[i + 1] * 2 * t * (1 - t);
  const c = weights[i + 2] * t * t;
  for (let k = 0, at = 3 * i; k < 3; k++, at++)
    out[k] = (a * points[at] + b * points[at + 3] + c * points[at + 6]) / (a + b + c);
  return out;
}

/** Points along each loop, in its direction and in the frame's coordinates. `seam` has some of the edges that are used twice. */
function samplesIn(frame: Frame, { loops }: Outline): { samples: Vector[][]; seam: Vector[] } {
  const known = new Map<EdgeInSpace, Vector[]>();
  const seam: Vector[] = [];
  const position = [0.5, 0.5, 0.5];
  const along = (edge: EdgeInSpace): Vector[] => {
    const { curve, from, to, start, end } = edge;
    const { net } = curve.shape;
    const { degree, spans, count, lo, hi } = net.axes[0];
    const points = [coordinatesIn(frame, start)];
    if (
      net.weights &&
      degree === 2 &&
      from === lo &&
      to === hi &&
      net.axes[0] === chainLayout(2, Math.min(spans, 4)).axes[0]
    ) {
      // Most edges are arcs, whose points need no evaluator.
      for (let i = 0; i + 2 < count; i += 2)
        for (let k = i === 0 ? 1 : 0; k < 4; k++)
          points.push(coordinatesIn(frame, onConic(net.points, net.weights, i, k / 4, position)));
    } else if (degree * spans > 1) {
      for (const t of sampleParameters(curve, spans > 8 ? Math.min(degree, 2) : 2 * degree))
        if (t > from && t < to) points.push(coordinatesIn(frame, curve.point(t, position)));
    }
    points.push(coordinatesIn(frame, end));
    known.set(edge, points);
    return points;
  };
  const samples = loops.map((loop) => {
    const own: Vector[] = [];
    for (const { edge, reversed } of loop) {
      const again = known.get(edge);
      const points = again ?? along(edge);
      if (again) seam.push(points[0], points[points.length >> 1]);
      for (let i = 1; i < points.length; i++) own.push(points[reversed ? points.length - i : i - 1]);
    }
    return own;
  });
  return { samples, seam };
}

export const radiusOf = (point: Vector): number => Math.sqrt(point[0] ** 2 + point[1] ** 2);

/** How the loops lie about a frame's z. */
export class AboutAxis {
  readonly samples: Vector[][];
  readonly points: Vector[] = [];
  readonly angles: Angles;
  /** The largest radius. */
  readonly size: number = 0;
  /** The part of the turn that the edges cover, if they leave some free. */
  readonly covered: Sweep | undefined;
  /** Where a whole turn is best cut. */
  readonly cut: Vector;

  constructor(frame: Frame, outline: Outline) {
    const { samples, seam } = samplesIn(frame, outline);
    for (const loop of samples) for (const point of loop) this.points.push(point);
    for (const point of this.points) this.size = Math.max(this.size, radiusOf(point));
    const isOff = (point: Vector): boolean => radiusOf(point) > ON_AXIS * this.size;
    this.samples = samples;
    this.angles = samples.map((loop) => loop.map((point) => (isOff(point) ? Math.atan2(point[1], point[0]) : NaN)));
    this.covered = coveredArc(this.angles);
    this.cut = seam.find(isOff) ?? this.points.find(isOff) ?? [1, 0, 0];
  }

  get wholeTurn(): Sweep {
    return { from: Math.atan2(this.cut[1], this.cut[0]), sweep: TURN };
  }
}
