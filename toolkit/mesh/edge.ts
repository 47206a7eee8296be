// An edge is flattened to a polyline once, in space, and every face that it bounds uses those same vertices. That is
// what makes a solid's mesh watertight, although the surfaces of two faces never meet exactly.

import { length3 } from "../math/vector.js";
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

/** The place where a step has become this small, as a share of its segment, is the nearest. */
const SETTLED = 1e-9;
/** A secant over a smaller share than this is mostly rounding. */
const SHORTEST_SECANT = 1e-5;

/** Each insertion shifts the vertices after it in the array. This many shifts allow an edge about 65,000 insertions. */
const MOST_MOVES = 2 ** 31;

const here = /* @__PURE__ */ new Float64Array(3);
const last = /* @__PURE__ */ new Float64Array(3);

/** The geometry of an edge. */
export interface EdgeCurve {
  positionAt(t: number, out: Float64Array): void;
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

  /** The parameter between two stations where the edge is nearest to a point, and its distance there. */
  nearest(before: EdgeVertex, after: EdgeVertex, point: number): Foot {
    const { positions } = this.#points;
    const width = after.t - before.t;
    const first = this.#points.distance(before.point, point);
    const second = this.#points.distance(after.point, point);
    let t = before.t + width * (first / (first + second) || 0);
    // Gauss-Newton, with the secant from the last place for a tangent. The nearer station is the first such place.
    const start = first < second ? before : after;
    let lastT = start.t;
    for (let c = 0; c < 3; c++) last[c] = positions[3 * start.point + c];
    for (let step = 0; step < 16; step++) {
      this.curve.positionAt(t, here);
      if (step === 0 && Math.abs(t - lastT) < 1e-2 * width) {
        // A station may lie a little off its curve, which would turn so short a secant.
        lastT = t + (start === before ? SHORTEST_SECANT : -SHORTEST_SECANT) * width;
        this.curve.positionAt(lastT, last);
      }
      let along = 0;
      let square = 0;
      for (let c = 0; c < 3; c++) {
        const secant = last[c] - here[c];
        along += (positions[3 * point + c] - here[c]) * secant;
        square += secant * secant;
      }
      const next = Math.min(Math.max(t + (((lastT - t) * along) / square || 0), before.t), after.t);
      if (Math.abs(next - t) <= SETTLED * width || step === 15) break;
      if (Math.abs(next - t) >= SHORTEST_SECANT * width) {
        lastT = t;
        for (let c = 0; c < 3; c++) last[c] = here[c];
      }
      t = next;
    }
    return { t, distance: this.#points.distanceTo(point, here) };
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

/** The distance from one point to the segment between two others, all given as offsets into one array. */
export function distanceToChord(positions: Float64Array, at: number, a: number, b: number): number {
  const x = positions[b] - positions[a];
  const y = positions[b + 1] - positions[a + 1];
  const z = positions[b + 2] - positions[a + 2];
  const px = positions[at] - positions[a];
  const py = positions[at + 1] - positions[a + 1];
  const pz = positions[at + 2] - positions[a + 2];
  const along = x * px + y * py + z * pz;
  const length = x * x + y * y + z * z;
  const t = along <= 0 ? 0 : along >= length ? 1 : along / length;
  return length3(px - t * x, py - t * y, pz - t * z);
}
