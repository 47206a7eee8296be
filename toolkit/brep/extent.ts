// Where a face's loops lie: how far along a direction, and how far round an axis.

import { coordinatesIn, type Frame } from "../math/frame.js";
import type { Vector } from "../math/vector.js";
import { curvePoint } from "../spline/curve-point.js";
import { coveredRange, type AngleRange, type Angles } from "./angles.js";
import { radiusOf } from "./basis-surface.js";
import { sampleParameters, TURN } from "./splines.js";
import type { Edge, Loop, Vertex } from "./topology.js";

export interface Boundary {
  loops: readonly Loop[];
  /** Those that are loops by themselves, as at the apex of a cone. */
  vertices: readonly Vertex[];
}

/** Nearer to the axis than this fraction of the face's radius, a point's angle is decided by the file's errors. */
export const ON_AXIS = 1e-4;

function widen(extent: number[], points: ArrayLike<number>, origin: Vector, direction: Vector): void {
  for (let at = 0; at < points.length; at += 3) {
    let t = 0;
    for (let c = 0; c < 3; c++) t += (points[at + c] - origin[c]) * direction[c];
    extent[0] = Math.min(extent[0], t);
    extent[1] = Math.max(extent[1], t);
  }
}

/** The least and the greatest coordinate along a direction. The edges lie within the hull of their control points. */
export function extentAlong({ loops, vertices }: Boundary, origin: Vector, direction: Vector): number[] {
  const extent = [Infinity, -Infinity];
  for (const loop of loops) for (const { edge } of loop) widen(extent, edge.spline.shape.net.points, origin, direction);
  if (vertices.length > 0) widen(extent, vertices.flat(), origin, direction);
  if (extent[0] > extent[1]) throw new RangeError("its surface is unbounded, and it has no edges");
  return extent;
}

/** Adds points along an edge, in the frame's coordinates: from the vertex where the coedge starts, and without the other. */
function addSamples(frame: Frame, { spline, start, end }: Edge, reversed: boolean, out: Vector[]): void {
  const { net } = spline.shape;
  const { degree, spans, lo, hi } = net.axes[0];
  out.push(coordinatesIn(frame, reversed ? end : start));
  if (degree * spans <= 1) return;
  const ts = sampleParameters(spline, spans > 8 ? Math.min(degree, 2) : 2 * degree);
  for (let k = 0; k < ts.length; k++) {
    const t = ts[reversed ? ts.length - 1 - k : k];
    if (t > lo && t < hi) out.push(coordinatesIn(frame, curvePoint(net, t)));
  }
}

/** How the loops lie about a frame's z. */
export class AboutAxis {
  /** Along each loop in turn, in its direction and in the frame's coordinates. */
  readonly points: Vector[] = [];
  readonly #loops: Vector[][];
  /** Some points of the seam edges, which the loops use twice. */
  readonly #seam: Vector[] = [];
  readonly angles: Angles;
  /** The largest radius. */
  readonly size: number;
  /** The part of the turn that the edges cover, if they leave some free. */
  readonly covered: AngleRange | undefined;

  constructor(frame: Frame, { loops }: Boundary) {
    const met = new Set<Edge>();
    this.#loops = loops.map((loop) => this.#addLoop(frame, loop, met));
    let size = 0;
    for (const point of this.points) size = Math.max(size, radiusOf(point));
    this.size = size;
    this.angles = this.byLoop((point) => (this.#isOffAxis(point) ? Math.atan2(point[1], point[0]) : NaN));
    this.covered = coveredRange(this.angles);
  }

  #addLoop(frame: Frame, loop: Loop, met: Set<Edge>): Vector[] {
    const { points } = this;
    const { length } = points;
    for (const { edge, reversed } of loop) {
      const first = points.length;
      addSamples(frame, edge, reversed, points);
      const middle = points[(first + points.length) >> 1];
      if (met.has(edge)) this.#seam.push(coordinatesIn(frame, edge.start), middle, coordinatesIn(frame, edge.end));
      met.add(edge);
    }
    return points.slice(length);
  }

  #isOffAxis(point: Vector): boolean {
    return radiusOf(point) > ON_AXIS * this.size;
  }

  /** An angle for each point. */
  byLoop(angleOf: (point: Vector) => number): Angles {
    return this.#loops.map((points) => points.map(angleOf));
  }

  /** A point for the seam of a whole turn to pass through: on a seam edge, or else at a vertex, so that few edges cross it. */
  get seamPoint(): Vector {
    return this.#seam.concat(this.points).find((point) => this.#isOffAxis(point)) ?? [1, 0, 0];
  }

  get wholeTurn(): AngleRange {
    const [x, y] = this.seamPoint;
    return { from: Math.atan2(y, x), sweep: TURN };
  }
}
