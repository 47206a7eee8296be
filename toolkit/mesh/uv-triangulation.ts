// A trimmed face's triangulation in (u, v). The segments of its loops are the constraints of a constrained Delaunay
// triangulation of a rectangle, whose triangles are then classified as inside or outside the face.
//
// A "vertex" here is the triangulation's. Across a seam or along a pole, several have the same point in space.

import { Scratch } from "../../bindings/backend/scratch.js";
import type { Rectangle } from "../bezier/net.js";
import type { FaceLoops, Segment } from "./face-loops.js";
import type { MeshJob } from "./job.js";
import { NO_POINT } from "./points.js";
import { GRID, UNFLIPPABLE, NONE, previousOf, SHARED, Triangulation, TRIM, type Obstacles } from "./triangulation.js";

/** The value in `cdt.regions` of a triangle that is part of the face. */
export const INSIDE = 1;

/** A segment with the triangulation's vertices at its ends, in the direction of its loop. */
export interface Chord {
  segment: Segment;
  from: number;
  to: number;
}

/** A chord that passes through a vertex, or crosses another chord. */
export interface Conflict {
  chord: Chord;
  vertex?: number;
  other?: Chord;
}

const IGNORED: Obstacles = { touches: () => undefined, crosses: () => undefined };

const endpointScratch = /* @__PURE__ */ new Scratch(Int32Array);

export class UvTriangulation implements Obstacles {
  readonly cdt: Triangulation;
  readonly bounds: Rectangle;
  /** u and v of each vertex, and its point or `NO_POINT`. */
  readonly uvs: number[];
  readonly points = [NO_POINT, NO_POINT, NO_POINT, NO_POINT];
  readonly chords: Chord[] = [];
  readonly conflicts: Conflict[] = [];
  /** For each axis, whether the rectangle's two sides are one seam that the face may cross. */
  readonly seams = [false, false];
  readonly #job: MeshJob;
  readonly #boundary: FaceLoops;
  /** The last vertex that was mirrored across a seam. The walk to the next one starts there, and is short. */
  #mirrored = 0;
  /** The index of the chord that is being inserted as a constraint. */
  #current = 0;
  #byEnds: Map<number, Chord> | undefined;

  constructor(job: MeshJob, boundary: FaceLoops, segments: readonly Segment[], bounds: Rectangle, stretch: number) {
    const { chart } = boundary;
    this.#job = job;
    this.#boundary = boundary;
    this.cdt = new Triangulation(stretch);
    this.bounds = bounds;
    this.uvs = [bounds[0], bounds[2], bounds[1], bounds[2], bounds[1], bounds[3], bounds[0], bounds[3]];
    for (let axis = 0; axis < 2; axis++)
      this.seams[axis] =
        chart.closed[axis] &&
        bounds[2 * axis] === chart.domain[2 * axis] &&
        bounds[2 * axis + 1] === chart.domain[2 * axis + 1];
    this.#addChords(segments);
    this.#constrainChords();
    if (chart.hasCreases) this.#constrainCreases();
  }

  get vertexCount(): number {
    return this.uvs.length >> 1;
  }

  onGrid(axis: number, u: number): number {
    const { bounds } = this;
    return Math.round(((u - bounds[2 * axis]) / (bounds[2 * axis + 1] - bounds[2 * axis])) * GRID) | 0;
  }

  /** The side of the rectangle, in the order of `bounds`, that both vertices lie on; or -1. */
  sideOf(a: number, b: number): number {
    const { xs, ys } = this.cdt;
    if (xs[a] === xs[b] && xs[a] % GRID === 0) return xs[a] > 0 ? 1 : 0;
    return ys[a] === ys[b] && ys[a] % GRID === 0 ? (ys[a] > 0 ? 3 : 2) : -1;
  }

  /** The point that a side of the rectangle collapses to, or `NO_POINT`. */
  poleOf(side: number): number {
    const { poles, domain } = this.#boundary.chart;
    return side >= 0 && this.bounds[side] === domain[side] ? poles[side] : NO_POINT;
  }

  /** The pole that a vertex lies on, or `NO_POINT`. */
  poleAt(vertex: number): number {
    const { xs, ys } = this.cdt;
    return Math.max(
      xs[vertex] % GRID ? NO_POINT : this.poleOf(+(xs[vertex] > 0)),
      ys[vertex] % GRID ? NO_POINT : this.poleOf(2 + +(ys[vertex] > 0)),
    );
  }

  /** Stores the (u, v) and point of a vertex that `cdt` has just returned. Two close points of one vertex are merged. */
  record(vertex: number, u: number, v: number, point: number): number {
    if (vertex === this.points.length) {
      this.uvs.push(u, v);
      this.points.push(point);
    } else if (this.points[vertex] === NO_POINT) this.points[vertex] = point;
    else if (point !== NO_POINT && point !== this.points[vertex]) {
      const { points, tolerances } = this.#job;
      if (points.distance(point, this.points[vertex]) <= tolerances.chordalTolerance / 4)
        points.merge(point, this.points[vertex]);
    }
    return vertex;
  }

  add(u: number, v: number, point: number, near: number): number {
    return this.record(this.cdt.insert(this.onGrid(0, u), this.onGrid(1, v), near), u, v, point);
  }

  /** Gives a vertex on a seam a copy on the opposite side of the rectangle, with the same point. */
  mirror(vertex: number): void {
    const { cdt, uvs, points, bounds, seams } = this;
    // A bit for each axis whose seam it lies on.
    const axes = +(seams[0] && cdt.xs[vertex] % GRID === 0) | (+(seams[1] && cdt.ys[vertex] % GRID === 0) << 1);
    if (axes === 0) return;
    const u = uvs[2 * vertex];
    const v = uvs[2 * vertex + 1];
    // Where the seam ends in a pole, a second point there would make a triangle without area.
    if (points[vertex] === NO_POINT) points[vertex] = this.poleAt(vertex);
    if (points[vertex] === NO_POINT) points[vertex] = this.#job.points.add(this.#boundary.chart.tangentsAt(u, v));
    for (let across = 1; across < 4; across++) {
      if (across & ~axes) continue;
      const x = across & 1 ? bounds[+(cdt.xs[vertex] === 0)] : u;
      const y = across & 2 ? bounds[2 + +(cdt.ys[vertex] === 0)] : v;
      this.#mirrored = this.add(x, y, points[vertex], this.#mirrored);
    }
  }

  /** The vertex across the seam from one on a side, which `mirror` has made. */
  #mirrorOf(vertex: number, side: number): number {
    const { cdt } = this;
    const x = cdt.xs[vertex];
    const y = cdt.ys[vertex];
    return (this.#mirrored = cdt.insert(side < 2 ? GRID - x : x, side < 2 ? y : GRID - y, this.#mirrored));
  }

  /**
   * Whether a segment's end and the next one's start are one vertex. A gap in the loop is closed, but not a jump across
   * a seam or along a pole.
   */
  #joins(segment: Segment, next: Segment): boolean {
    const { chart, inSpace } = this.#boundary;
    const end = segment.coedge.reversed ? 0 : 2;
    const start = next.coedge.reversed ? 2 : 0;
    for (let axis = 0; axis < 2; axis++) {
      const apart = Math.abs(segment.ends[end + axis] - next.ends[start + axis]);
      if (apart === 0) continue;
      if (chart.closed[axis] && apart >= chart.period(axis) / 2) return false;
      if (inSpace && chart.hasPoles && chart.poleAt((end === 0 ? segment.before : segment.after).point) >= 0)
        return false;
    }
    return true;
  }

  /** Adds the vertices of the segments, and a chord for each. */
  #addChords(segments: readonly Segment[]): void {
    const { chords } = this;
    // An endpoint is twice its segment's index, plus 1 for the end. Once inserted, it is replaced by its vertex.
    const endpoints = endpointScratch.take(2 * segments.length);
    let count = 0;
    for (let k = 0, first = 0; k < segments.length; k++) {
      const segment = segments[k];
      if (k === first || !this.#joins(segments[k - 1], segment)) endpoints[count++] = 2 * k;
      const chord = { segment, from: count - 1, to: count };
      chords.push(chord);
      if (segment.closes && this.#joins(segment, segments[first])) chord.to = chords[first].from;
      else endpoints[count++] = 2 * k + 1;
      if (segment.closes) first = k + 1;
    }
    // They are inserted coarse to fine. In the order of the loops, each insertion would flip a whole fan.
    for (let stride = 1 << (32 - Math.clz32(count)), top = stride; stride > 0; stride >>= 1) {
      for (let i = stride === top ? 0 : stride; i < count; i += 2 * stride) {
        const { coedge, ends, before, after } = segments[endpoints[i] >> 1];
        const end = 2 * ((endpoints[i] & 1) ^ +coedge.reversed);
        const near = i > 0 ? endpoints[i - stride] : 0;
        endpoints[i] = this.add(ends[end], ends[end + 1], (end === 0 ? before : after).point, near);
      }
    }
    for (const chord of chords) {
      chord.from = endpoints[chord.from];
      chord.to = endpoints[chord.to];
    }
    if (this.seams[0] || this.seams[1]) {
      for (let i = 0; i < count; i++) this.mirror(endpoints[i]);
      this.mirror(0);
      this.mirror(2);
    }
  }

  touches(vertex: number): void {
    this.conflicts.push({ chord: this.chords[this.#current], vertex });
  }

  crosses(a: number, b: number): void {
    const keyOf = (from: number, to: number): number => Math.min(from, to) * GRID + Math.max(from, to);
    this.#byEnds ??= new Map(this.chords.map((chord) => [keyOf(chord.from, chord.to), chord]));
    this.conflicts.push({ chord: this.chords[this.#current], other: this.#byEnds.get(keyOf(a, b)) });
  }

  #constrainChords(): void {
    const { cdt, chords } = this;
    for (; this.#current < chords.length; this.#current++) {
      const { from, to } = chords[this.#current];
      const side = this.sideOf(from, to);
      // A chord along a pole has no length in space, so no neighbour shares it and nothing conflicts with it.
      const atPole = this.poleOf(side) !== NO_POINT;
      cdt.constrain(from, to, atPole ? TRIM : TRIM | SHARED, atPole ? IGNORED : this);
      // Along a seam, the same edge lies on the rectangle's other side too.
      if (side >= 0 && this.seams[side >> 1])
        cdt.constrain(this.#mirrorOf(from, side), this.#mirrorOf(to, side), SHARED, IGNORED);
    }
  }

  #constrainCreases(): void {
    const { cdt, bounds } = this;
    this.#boundary.chart.creases.forEach((creases, axis) => {
      let start = 0;
      let end = 2;
      for (const u of creases.filter((crease) => crease > bounds[2 * axis] && crease < bounds[2 * axis + 1])) {
        start = axis === 0 ? this.add(u, bounds[2], NO_POINT, start) : this.add(bounds[0], u, NO_POINT, start);
        end = axis === 0 ? this.add(u, bounds[3], NO_POINT, end) : this.add(bounds[1], u, NO_POINT, end);
        this.mirror(start);
        // Where two creases cross, the vertex must be inserted before either constraint.
        for (const v of axis === 0 ? this.#boundary.chart.creases[1] : [])
          if (v > bounds[2] && v < bounds[3]) this.add(u, v, NO_POINT, start);
        cdt.constrain(start, end, UNFLIPPABLE, IGNORED);
      }
    });
  }

  /** The vertex of a trim that makes a triangle with a chord, on its left for side 0 and on its right for 1; or `NONE`. */
  apexOf({ from, to }: Chord, side: number): number {
    const edge = this.cdt.between(side === 0 ? from : to, side === 0 ? to : from);
    const apex = edge === NONE ? NONE : this.cdt.starts[previousOf(edge)];
    return apex === NONE || this.points[apex] === NO_POINT ? NONE : apex;
  }

  /** Whether a half-edge on the rectangle's side is neither on a seam nor on a pole. */
  #isOnOpenBorder(edge: number): boolean {
    const side = this.sideOf(this.cdt.starts[edge], this.cdt.endOf(edge));
    return !this.seams[side >> 1] && this.poleOf(side) === NO_POINT;
  }

  /** Whether the face reaches the rectangle's side anywhere without a trim there. */
  hasUntrimmedSide(): boolean {
    const { twins, marks, regions } = this.cdt;
    for (let edge = 0; edge < twins.length; edge++)
      if (twins[edge] === NONE && !(marks[edge] & SHARED) && regions[(edge / 3) | 0] === INSIDE) return true;
    return false;
  }

  /** About the length between two vertices, in steps of the grid. */
  lengthOf(a: number, b: number): number {
    const { xs, ys, stretch } = this.cdt;
    return Math.abs(xs[a] - xs[b]) + stretch * Math.abs(ys[a] - ys[b]);
  }

  /** Which of the two regions the face is, where its loops were given in space. */
  #regionInSpace(): number {
    const { cdt } = this;
    const { regions } = cdt;
    // Each region collects the length of open border that speaks against it. A face does not reach that border without
    // a trim, and where a trim runs along the border, the face is beside it.
    const against = [0, 0];
    for (let edge = 0; edge < cdt.twins.length; edge++) {
      if (cdt.twins[edge] === NONE && this.#isOnOpenBorder(edge))
        against[regions[(edge / 3) | 0] ^ (cdt.marks[edge] & TRIM)] += this.lengthOf(cdt.starts[edge], cdt.endOf(edge));
    }
    // There is only one region if the loops cancel each other: because the face is a sliver, or they run only along
    // seams.
    if (!regions.includes(1)) return +(against[0] > against[1] && !this.#boundary.hasSeamEdge);
    if (Math.min(against[0], against[1]) < Math.max(against[0], against[1]) / 1000) return +(against[1] < against[0]);
    // On a sphere or a torus either region could be the face. It lies to the left of its loops.
    const votes = [0, 0];
    for (const { from, to } of this.chords) {
      const edge = cdt.between(from, to);
      if (edge !== NONE && cdt.twins[edge] !== NONE && cdt.marks[edge] & TRIM)
        votes[regions[(edge / 3) | 0]] += this.lengthOf(from, to);
    }
    return +(votes[1] > votes[0]);
  }

  /** Which of the two regions the face is by the even-odd rule, tested at the centroid of the largest triangle. */
  #regionByParity(): number {
    const { cdt, uvs } = this;
    const { starts, xs, ys } = cdt;
    let largest = 0;
    for (let edge = 0, most = 0; edge < starts.length; edge += 3) {
      const area = cdt.side(starts[edge], starts[edge + 1], xs[starts[edge + 2]], ys[starts[edge + 2]]);
      if (area <= most) continue;
      largest = edge;
      most = area;
    }
    const middle = (axis: number): number =>
      uvs[2 * starts[largest] + axis] / 3 +
      uvs[2 * starts[largest + 1] + axis] / 3 +
      uvs[2 * starts[largest + 2] + axis] / 3;
    return cdt.regions[(largest / 3) | 0] ^ +!this.#boundary.encloses(middle(0), middle(1));
  }

  /** Sets each triangle's region to `INSIDE` or to 0. A flood fill makes two regions, which alternate at trims. */
  classify(): void {
    const { regions, twins, marks } = this.cdt;
    regions.fill(-1);
    regions[0] = 0;
    for (const stack = [0]; stack.length > 0;) {
      const triangle = stack.pop() ?? 0;
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const other = (twins[edge] / 3) | 0;
        if (twins[edge] === NONE || regions[other] >= 0) continue;
        regions[other] = regions[triangle] ^ (marks[edge] & TRIM);
        stack.push(other);
      }
    }
    const face = this.#boundary.inSpace ? this.#regionInSpace() : this.#regionByParity();
    for (let triangle = 0; triangle < regions.length; triangle++)
      regions[triangle] = regions[triangle] === face ? INSIDE : 0;
  }
}
