// An edge is flattened to a polyline once, in space, and every face that it bounds uses those same vertices. That is
// what makes a solid's mesh watertight, although the surfaces of two faces never meet exactly.

import { invertOnCurve } from "../bezier/inversion.js";
import { NO_POINT, type Points } from "./points.js";

/** A vertex of an edge's polyline. What it says of a segment is of the one from here to the next vertex. */
export interface EdgeVertex {
  t: number;
  /** Its position, as an index into the job's `Points`. */
  point: number;
  /** u and v on each face that the edge bounds. A coedge's `slot` says where its face's are. */
  uvs: number[];
  /** An estimate of how far the edge strays from the segment's chord. */
  sag: number;
  /** Sewing may not replace it with another edge's vertices: it is an end, a corner, or the corner of a cell. */
  pinned: boolean;
  /** A bit for each face on whose surface the segment has passed the tests of flatness and angle. */
  acceptedBy: number;
  /** Sewing has already looked for other edges that pass through it. */
  sewn: boolean;
}

/** Its `uvs` are not yet known. They are allocated for two faces. */
export function edgeVertexOf(t: number, sag: number, pinned: boolean, point = NO_POINT): EdgeVertex {
  return { t, point, uvs: [NaN, NaN, NaN, NaN], sag, pinned, acceptedBy: 0, sewn: false };
}

/** The point of an edge that is nearest to a given point. */
export interface Foot {
  t: number;
  distance: number;
}

/**
 * Where an `EdgeCurve` gives no derivative, `nearest` takes a difference quotient over this fraction of a segment. Its
 * last step may be as long, which leaves an error of about the square.
 */
const STEP = 1e-5;

/** Each insertion shifts the vertices after it in the array. This many shifts allow an edge about 65,000 insertions. */
const MOST_MOVES = 2 ** 31;

const here = /* @__PURE__ */ new Float64Array(3);
const derivatives = /* @__PURE__ */ new Float64Array(7);

/** The geometry of an edge. */
export interface EdgeCurve {
  positionAt(t: number, out: Float64Array): void;
  /** The point, and from index 4 its derivative. The array is used again by the next call. */
  derivativesAt?(t: number): Float64Array;
  /** Fills in the `uvs` of a vertex. `near` is a vertex close by, from whose `uvs` point inversion can start. */
  locate(vertex: EdgeVertex, near: EdgeVertex | undefined): void;
}

/**
 * The kinds of edge differ in their `curve`. They are not subclasses, because V8 would compile all code that has met
 * only one kind again when it meets the next.
 */
export class MeshEdge {
  /** In the order of t. */
  vertices: EdgeVertex[] = [];
  /** Counts the changes to `vertices`, so that a face can tell whether its triangulation is out of date. */
  version = 0;
  /** It borders an untrimmed surface. Its vertices are corners of cells, so sewing must hardly move them. */
  fixed = false;
  readonly curve: EdgeCurve;
  readonly #points: Points;
  #moves = 0;

  constructor(points: Points, curve: EdgeCurve) {
    this.#points = points;
    this.curve = curve;
  }

  /** Computes a vertex's `uvs`, and its point unless it has one. */
  complete(vertex: EdgeVertex, near: EdgeVertex | undefined): EdgeVertex {
    if (vertex.point === NO_POINT) {
      this.curve.positionAt(vertex.t, here);
      vertex.point = this.#points.add(here);
    }
    this.curve.locate(vertex, near);
    return vertex;
  }

  /** Makes a vertex without inserting it. Unless a `point` is given, it gets a new one. */
  vertexAt(t: number, near: EdgeVertex | undefined, point = NO_POINT): EdgeVertex {
    return this.complete(edgeVertexOf(t, 0, false, point), near);
  }

  /** The index of the vertex that starts the segment around t. It is never the last vertex. */
  segmentAt(t: number): number {
    const { vertices } = this;
    let low = 0;
    for (let high = vertices.length - 2; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (vertices[middle].t <= t) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Inserts a vertex by its t. False if that is not strictly between those of two neighbours. */
  insert(vertex: EdgeVertex): boolean {
    const index = this.segmentAt(vertex.t);
    const before = this.vertices[index];
    const after = this.vertices[index + 1];
    if (!(vertex.t > before.t && vertex.t < after.t)) return false;
    if ((this.#moves += this.vertices.length - index) > MOST_MOVES)
      throw new RangeError("one of its edges is split too often; a larger tolerance may help");
    // At constant curvature, sag falls with the square of the length. The factor allows for curvature that varies.
    const fraction = (vertex.t - before.t) / (after.t - before.t);
    vertex.sag = before.sag * Math.min(1, 1.5 * (1 - fraction) ** 2);
    before.sag *= Math.min(1, 1.5 * fraction * fraction);
    before.acceptedBy = 0;
    this.vertices.splice(index + 1, 0, vertex);
    this.version++;
    return true;
  }

  /** Splits a segment at a fraction of its range of parameters. */
  splitSegment(before: EdgeVertex, after: EdgeVertex, fraction = 0.5): boolean {
    return this.insert(this.vertexAt(before.t + fraction * (after.t - before.t), fraction < 0.5 ? before : after));
  }

  /** The point of the edge between two vertices that is nearest to a given one. */
  nearest(before: EdgeVertex, after: EdgeVertex, point: number): Foot {
    const points = this.#points;
    const width = after.t - before.t;
    const evaluate = (t: number): Float64Array => {
      if (this.curve.derivativesAt) return this.curve.derivativesAt(t);
      // The quotient is taken toward the segment's middle, since the edge may have a corner at an end.
      const next = t + (t - before.t < width / 2 ? STEP : -STEP) * width;
      this.curve.positionAt(t, derivatives);
      this.curve.positionAt(next, here);
      for (let c = 0; c < 3; c++) derivatives[4 + c] = (here[c] - derivatives[c]) / (next - t) || 0;
      return derivatives;
    };
    const first = points.distance(before.point, point);
    const start = before.t + width * (first / (first + points.distance(after.point, point)) || 0);
    return invertOnCurve(evaluate, points.positionOf(point), start, before.t, after.t, STEP);
  }

  /** Makes a point a vertex of the edge, at t. If a vertex lies within `close` of it, their points are merged instead. */
  insertPoint(t: number, point: number, close: number): EdgeVertex {
    const index = this.segmentAt(t);
    const before = this.vertices[index];
    const after = this.vertices[index + 1];
    const nearer =
      this.#points.distance(before.point, point) <= this.#points.distance(after.point, point) ? before : after;
    if (this.#points.distance(nearer.point, point) > close) {
      const vertex = this.vertexAt(t, nearer, point);
      if (this.insert(vertex)) return vertex;
    }
    this.#points.merge(nearer.point, point);
    return nearer;
  }
}
