// An edge is flattened once, in space, and every face that it bounds uses those very vertices. That
// is what makes a solid watertight, since two surfaces never quite meet.

import type { Points } from "./points.js";

/** A vertex on an edge. */
export interface Station {
  t: number;
  point: number;
  /** u and v on each face that uses the edge, in the order of `faces`. */
  uvs: number[];
  /** About how far the edge strays from its chord up to the next station. */
  sag: number;
  /** It is an end or a corner, which no neighbour's vertices can stand for. */
  pinned: boolean;
}

/** The place on an edge that is nearest to a point. */
export interface Foot {
  t: number;
  distance: number;
}

/** The place where a Gauss-Newton step has become this small, as a share of its segment, is the nearest. */
const SETTLED = 1e-9;

const [here, ahead] = [/* @__PURE__ */ new Float64Array(11), /* @__PURE__ */ new Float64Array(11)];

export abstract class Edge {
  /** In the order of t. */
  stations: Station[] = [];
  /** Counts the changes to the stations, so that a face can tell whether its own work is still good. */
  version = 0;
  /** The edge is the border of a whole surface, whose cells have placed its stations. */
  fixed = false;
  protected readonly points: Points;

  constructor(points: Points) {
    this.points = points;
  }

  /** Writes the position to the first three numbers of `out`, and may use the next eight. */
  abstract positionAt(t: number, out: Float64Array): void;

  /** The `uvs` of a station. `near` is one close by. */
  abstract parametersAt(t: number, point: number, near: Station | undefined): number[];

  /** A station that is not yet on the edge. Without a `point`, it gets a new one. */
  stationAt(t: number, near: Station | undefined, point?: number): Station {
    if (point === undefined) {
      this.positionAt(t, here);
      point = this.points.add(here);
    }
    return { t, point, uvs: this.parametersAt(t, point, near), sag: 0, pinned: false };
  }

  /** The index of the last station at or before t, short of the last of all. */
  segmentAt(t: number): number {
    const { stations } = this;
    let low = 0;
    for (let high = stations.length - 2; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (stations[middle].t <= t) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Puts a station in its place. False if there is no room for it between its neighbours. */
  insert(station: Station): boolean {
    const index = this.segmentAt(station.t);
    const before = this.stations[index];
    const after = this.stations[index + 1];
    if (!(station.t > before.t && station.t < after.t)) return false;
    // A sag falls with the square of the length, where the bend is even.
    const share = (station.t - before.t) / (after.t - before.t);
    station.sag = before.sag * Math.min(1, 1.5 * (1 - share) ** 2);
    before.sag *= Math.min(1, 1.5 * share * share);
    this.stations.splice(index + 1, 0, station);
    this.version++;
    return true;
  }

  /** Splits a segment at a share of its parameters. */
  splitSegment(before: Station, after: Station, share = 0.5): boolean {
    return this.insert(this.stationAt(before.t + share * (after.t - before.t), share < 0.5 ? before : after));
  }

  /** The parameter between two stations where the edge is nearest to a point, and its distance there. */
  nearest(before: Station, after: Station, point: number): Foot {
    const { positions } = this.points;
    const width = after.t - before.t;
    const first = this.points.distance(before.point, point);
    const second = this.points.distance(after.point, point);
    let t = before.t + width * (first / (first + second) || 0);
    for (let step = 0; step < 12; step++) {
      const other = t + (t - before.t < after.t - t ? 1e-5 : -1e-5) * width;
      this.positionAt(t, here);
      this.positionAt(other, ahead);
      let along = 0;
      let square = 0;
      for (let c = 0; c < 3; c++) {
        along += (positions[3 * point + c] - here[c]) * (ahead[c] - here[c]);
        square += (ahead[c] - here[c]) ** 2;
      }
      const next = Math.min(Math.max(t + ((other - t) * along) / square || t, before.t), after.t);
      const settled = Math.abs(next - t) <= SETTLED * width;
      t = next;
      if (settled) break;
    }
    this.positionAt(t, here);
    return { t, distance: this.points.distanceTo(point, here) };
  }

  /** Makes a point a vertex of the edge, at t. A station within `close` of it becomes that point. */
  receive(t: number, point: number, close: number): Station {
    const index = this.segmentAt(t);
    const before = this.stations[index];
    const after = this.stations[index + 1];
    const nearer =
      this.points.distance(before.point, point) <= this.points.distance(after.point, point) ? before : after;
    if (this.points.distance(nearer.point, point) > close) {
      const station = this.stationAt(t, nearer, point);
      if (this.insert(station)) return station;
    }
    this.points.merge(nearer.point, point);
    return nearer;
  }
}

/** The distance from one point to the segment between two others, all given as offsets into their arrays. */
export function distanceToChord(
  position: ArrayLike<number>,
  at: number,
  ends: ArrayLike<number>,
  a: number,
  b: number,
): number {
  const x = ends[b] - ends[a];
  const y = ends[b + 1] - ends[a + 1];
  const z = ends[b + 2] - ends[a + 2];
  const px = position[at] - ends[a];
  const py = position[at + 1] - ends[a + 1];
  const pz = position[at + 2] - ends[a + 2];
  const along = x * px + y * py + z * pz;
  const length = x * x + y * y + z * z;
  const t = along <= 0 ? 0 : along >= length ? 1 : along / length;
  return Math.sqrt((px - t * x) ** 2 + (py - t * y) ** 2 + (pz - t * z) ** 2);
}
