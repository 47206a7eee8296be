// An edge is flattened once, in space, and every face that it bounds uses those very vertices. That
// is what makes a solid watertight, since two surfaces never quite meet.

import { length3 } from "../math/vector.js";
import { NO_POINT, type Points } from "./points.js";

/** A vertex on an edge. */
export interface EdgeVertex {
  t: number;
  point: number;
  /** u and v on each face that uses the edge, in the order of `faces`. */
  uvs: number[];
  /** About how far the edge strays from its chord up to the next station. */
  sag: number;
  /** It is an end or a corner, which no neighbour's vertices can stand for. */
  pinned: boolean;
  /** A bit for each face whose surface the segment up to the next station is known to fit. */
  acceptedBy: number;
  /** It has been offered to the edges that pass through it. */
  sewn: boolean;
}

/** Its `uvs` have room for two faces, and are not yet known. */
export function edgeVertexOf(t: number, sag: number, pinned: boolean, point = NO_POINT): EdgeVertex {
  return { t, point, uvs: [NaN, NaN, NaN, NaN], sag, pinned, acceptedBy: 0, sewn: false };
}

/** The place on an edge that is nearest to a point. */
export interface Foot {
  t: number;
  distance: number;
}

/** The place where a step has become this small, as a share of its segment, is the nearest. */
const SETTLED = 1e-9;
/** A secant over a smaller share than this is mostly rounding. */
const SHORTEST_SECANT = 1e-5;

/** Each insertion moves the stations after it. This many moves are about 65,000 insertions, in an edge of as many. */
const MOST_MOVES = 2 ** 31;

const here = /* @__PURE__ */ new Float64Array(3);
const last = /* @__PURE__ */ new Float64Array(3);

/** Where an edge runs. */
export interface EdgeCurve {
  positionAt(t: number, out: Float64Array): void;
  /** Fills in the `uvs` of a station. `near` is one close by. */
  locate(vertex: EdgeVertex, near: EdgeVertex | undefined): void;
}

/** Its kinds differ in their course, and are no subclasses: all code that has met only one would be compiled again for the next. */
export class MeshEdge {
  /** In the order of t. */
  vertices: EdgeVertex[] = [];
  /** Counts the changes to the stations, so that a face can tell whether its own work is still good. */
  version = 0;
  /** The edge is the border of a whole surface, whose cells have placed its stations. */
  fixed = false;
  readonly curve: EdgeCurve;
  readonly #points: Points;
  #moves = 0;

  constructor(points: Points, curve: EdgeCurve) {
    this.#points = points;
    this.curve = curve;
  }

  /** Gives a station a new point, unless it has one, and its `uvs`. */
  complete(vertex: EdgeVertex, near: EdgeVertex | undefined): EdgeVertex {
    if (vertex.point === NO_POINT) {
      this.curve.positionAt(vertex.t, here);
      vertex.point = this.#points.add(here);
    }
    this.curve.locate(vertex, near);
    return vertex;
  }

  /** A station that is not yet on the edge. Without a `point`, it gets a new one. */
  vertexAt(t: number, near: EdgeVertex | undefined, point = NO_POINT): EdgeVertex {
    return this.complete(edgeVertexOf(t, 0, false, point), near);
  }

  /** The index of the last station at or before t, short of the last of all. */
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

  /** Puts a station in its place. False if there is no room for it between its neighbours. */
  insert(vertex: EdgeVertex): boolean {
    const index = this.segmentAt(vertex.t);
    const before = this.vertices[index];
    const after = this.vertices[index + 1];
    if (!(vertex.t > before.t && vertex.t < after.t)) return false;
    if ((this.#moves += this.vertices.length - index) > MOST_MOVES)
      throw new RangeError("one of its edges is split too often; a larger tolerance may help");
    // A sag falls with the square of the length, where the bend is even.
    const fraction = (vertex.t - before.t) / (after.t - before.t);
    vertex.sag = before.sag * Math.min(1, 1.5 * (1 - fraction) ** 2);
    before.sag *= Math.min(1, 1.5 * fraction * fraction);
    before.acceptedBy = 0;
    this.vertices.splice(index + 1, 0, vertex);
    this.version++;
    return true;
  }

  /** Splits a segment at a share of its parameters. */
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

  /** Makes a point a vertex of the edge, at t. A station within `close` of it becomes that point. */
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
