// A trimmed face laid out in the plane: its segments as constraints of a triangulation, and which side of them it is on.

import type { Rectangle } from "../common/bezier-net.js";
import type { MeshJob } from "./job.js";
import type { Outline, Segment } from "./outline.js";
import { NO_POINT } from "./points.js";
import { GRID, KEPT, NONE, SHARED, Triangulation, TRIM, type Obstacles } from "./triangulation.js";

/** `regions` of the triangulation. */
export const INSIDE = 1;

/** A segment with its vertices, in the direction of its loop. */
export interface Chord {
  segment: Segment;
  from: number;
  to: number;
}

/** What stood in a chord's way: a vertex, or another chord. */
export interface Tangle {
  chord: Chord;
  vertex?: number;
  other?: Chord;
}

export class Layout {
  readonly mesh: Triangulation;
  readonly bounds: Rectangle;
  /** u and v of each vertex, and its point or `NO_POINT`. */
  readonly uvs: number[];
  readonly points = [NO_POINT, NO_POINT, NO_POINT, NO_POINT];
  readonly chords: Chord[] = [];
  readonly tangles: Tangle[] = [];
  /** For each axis, whether the rectangle's two sides are one seam that the face may cross. */
  readonly seams: boolean[];
  readonly #job: MeshJob;
  readonly #outline: Outline;

  constructor(job: MeshJob, outline: Outline, segments: readonly Segment[], bounds: Rectangle, stretch: number) {
    const { chart } = outline;
    const [u0, u1, v0, v1] = bounds;
    this.#job = job;
    this.#outline = outline;
    this.mesh = new Triangulation(stretch);
    this.bounds = bounds;
    this.uvs = [u0, v0, u1, v0, u1, v1, u0, v1];
    this.seams = [0, 1].map(
      (axis) =>
        chart.closed[axis] &&
        bounds[2 * axis] === chart.domain[2 * axis] &&
        bounds[2 * axis + 1] === chart.domain[2 * axis + 1],
    );
    this.#addChords(segments);
    this.#constrain();
  }

  get vertexCount(): number {
    return this.uvs.length / 2;
  }

  onGrid(axis: number, u: number): number {
    const { bounds } = this;
    return Math.round(((u - bounds[2 * axis]) / (bounds[2 * axis + 1] - bounds[2 * axis])) * GRID) | 0;
  }

  /** The side of the rectangle, in the order of `bounds`, that both vertices lie on; or -1. */
  sideOf(a: number, b: number): number {
    const { xs, ys } = this.mesh;
    if (xs[a] === xs[b] && xs[a] % GRID === 0) return xs[a] > 0 ? 1 : 0;
    return ys[a] === ys[b] && ys[a] % GRID === 0 ? (ys[a] > 0 ? 3 : 2) : -1;
  }

  /** The point that a side of the rectangle collapses to, or `NO_POINT`. */
  poleOf(side: number): number {
    const { poles, domain } = this.#outline.chart;
    return side >= 0 && this.bounds[side] === domain[side] ? poles[side] : NO_POINT;
  }

  /** Notes a vertex that the triangulation has just returned. */
  record(vertex: number, u: number, v: number, point: number): number {
    if (vertex === this.points.length) {
      this.uvs.push(u, v);
      this.points.push(point);
    } else if (this.points[vertex] === NO_POINT) this.points[vertex] = point;
    else if (point !== NO_POINT && point !== this.points[vertex]) {
      const { points, tolerances } = this.#job;
      if (points.distance(point, this.points[vertex]) <= tolerances.limit / 4) points.merge(point, this.points[vertex]);
    }
    return vertex;
  }

  add(u: number, v: number, point: number, near: number): number {
    return this.record(this.mesh.insert(this.onGrid(0, u), this.onGrid(1, v), near), u, v, point);
  }

  /** Gives a vertex on a seam its twin on the other side, with the same point. */
  mirror(vertex: number): void {
    const { mesh, uvs, points, bounds } = this;
    const onSeam = [0, 1].map((axis) => this.seams[axis] && (axis === 0 ? mesh.xs : mesh.ys)[vertex] % GRID === 0);
    if (!onSeam[0] && !onSeam[1]) return;
    const u = uvs[2 * vertex];
    const v = uvs[2 * vertex + 1];
    if (points[vertex] === NO_POINT) points[vertex] = this.#job.points.add(this.#outline.chart.jetAt(u, v));
    for (const x of onSeam[0] ? [bounds[0], bounds[1]] : [u]) {
      for (const y of onSeam[1] ? [bounds[2], bounds[3]] : [v]) {
        const near = x === u && y === v ? vertex : (this.#mirrored ??= vertex);
        const twin = this.add(x, y, points[vertex], near);
        if (twin !== vertex) this.#mirrored = twin;
      }
    }
  }

  /** The vertex across the seam from one on a side, which `mirror` has made. */
  #twinOf(vertex: number, side: number): number {
    const { mesh } = this;
    const x = mesh.xs[vertex];
    const y = mesh.ys[vertex];
    return (this.#mirrored = mesh.insert(side < 2 ? GRID - x : x, side < 2 ? y : GRID - y, this.#mirrored ?? vertex));
  }

  /** The last twin, from which the next is a short walk. */
  #mirrored: number | undefined;

  /** Whether a segment's end is the place where its neighbour's is. They may differ by a gap in the loop, but not by a seam or a pole. */
  #joins(places: readonly number[], index: number, { ends }: Segment, end: number): boolean {
    const { chart, inSpace } = this.#outline;
    for (let axis = 0; axis < 2; axis++) {
      const apart = Math.abs(places[3 * index + axis] - ends[end + axis]);
      if (apart === 0) continue;
      if (chart.closed[axis] && apart >= chart.period(axis) / 2) return false;
      if (inSpace && chart.hasPoles && chart.poleAt(places[3 * index + 2] | 0) >= 0) return false;
    }
    return true;
  }

  #addChords(segments: readonly Segment[]): void {
    // Three numbers for each vertex: u, v and its point.
    const places: number[] = [];
    const place = ({ ends, before, after }: Segment, end: number): number =>
      places.push(ends[end], ends[end + 1], (end === 0 ? before : after).point) / 3 - 1;
    const ends: number[] = [];
    let first = 0;
    for (const segment of segments) {
      const start = segment.use.reversed ? 2 : 0;
      const previous = ends.length > first ? ends[ends.length - 1] : -1;
      ends.push(previous >= 0 && this.#joins(places, previous, segment, start) ? previous : place(segment, start));
      const closes = segment.closes && this.#joins(places, ends[first], segment, 2 - start);
      ends.push(closes ? ends[first] : place(segment, 2 - start));
      if (segment.closes) first = ends.length;
    }
    // Coarse to fine: in the order of the loops, each insertion would flip a whole fan.
    const count = places.length / 3;
    const vertices = new Array<number>(count).fill(0);
    for (let stride = 2 ** (32 - Math.clz32(count)), top = stride; stride >= 1; stride /= 2) {
      for (let i = stride === top ? 0 : stride; i < count; i += 2 * stride)
        vertices[i] = this.add(
          places[3 * i],
          places[3 * i + 1],
          places[3 * i + 2] | 0,
          i > 0 ? vertices[i - stride] : 0,
        );
    }
    segments.forEach((segment, k) =>
      this.chords.push({ segment, from: vertices[ends[2 * k]], to: vertices[ends[2 * k + 1]] }),
    );
    if (this.seams.includes(true)) for (const vertex of [...vertices, 0, 2]) this.mirror(vertex);
  }

  #constrain(): void {
    const { mesh, chords, tangles, bounds } = this;
    let chord = chords[0];
    let byEnds: Map<number, Chord> | undefined;
    const keyOf = (a: number, b: number): number => Math.min(a, b) * GRID + Math.max(a, b);
    const obstacles: Obstacles = {
      touches: (vertex) => void tangles.push({ chord, vertex }),
      crosses: (a, b) => {
        byEnds ??= new Map(chords.map((own) => [keyOf(own.from, own.to), own]));
        tangles.push({ chord, other: byEnds.get(keyOf(a, b)) });
      },
    };
    const ignored: Obstacles = { touches: () => undefined, crosses: () => undefined };
    for (chord of chords) {
      // A pole is a point however many vertices stand for it.
      const atPole = this.poleOf(this.sideOf(chord.from, chord.to)) !== NO_POINT;
      mesh.constrain(chord.from, chord.to, atPole ? TRIM : TRIM | SHARED, atPole ? ignored : obstacles);
      // Along a seam, the same edge lies on the rectangle's other side too.
      const side = this.seams.includes(true) ? this.sideOf(chord.from, chord.to) : -1;
      if (side >= 0 && this.seams[side >> 1])
        mesh.constrain(this.#twinOf(chord.from, side), this.#twinOf(chord.to, side), SHARED, ignored);
    }
    this.#outline.chart.creases.forEach((creases, axis) => {
      if (creases.length === 0) return;
      let start = 0;
      let end = 2;
      for (const u of creases.filter((crease) => crease > bounds[2 * axis] && crease < bounds[2 * axis + 1])) {
        start = axis === 0 ? this.add(u, bounds[2], NO_POINT, start) : this.add(bounds[0], u, NO_POINT, start);
        end = axis === 0 ? this.add(u, bounds[3], NO_POINT, end) : this.add(bounds[1], u, NO_POINT, end);
        this.mirror(start);
        // Where two creases cross, the vertex must be there before either.
        for (const v of axis === 0 ? this.#outline.chart.creases[1] : [])
          if (v > bounds[2] && v < bounds[3]) this.add(u, v, NO_POINT, start);
        mesh.constrain(start, end, KEPT, ignored);
      }
    });
  }

  /** Whether a half-edge on the rectangle's side is one beyond which the face cannot go on. */
  #isEnd(edge: number): boolean {
    const side = this.sideOf(this.mesh.starts[edge], this.mesh.endOf(edge));
    return !this.seams[side >> 1] && this.poleOf(side) === NO_POINT;
  }

  /** Whether the face reaches the rectangle's side anywhere without a trim there. */
  isBare(): boolean {
    const { twins, marks, regions } = this.mesh;
    return twins.some((twin, edge) => twin === NONE && !(marks[edge] & SHARED) && regions[(edge / 3) | 0] === INSIDE);
  }

  /** Which of the two regions the face is, where its loops were given in space. */
  #regionInSpace(): number {
    const { mesh } = this;
    const { xs, ys, regions } = mesh;
    const lengthOf = (a: number, b: number): number => Math.abs(xs[a] - xs[b]) + mesh.stretch * Math.abs(ys[a] - ys[b]);
    // A face does not run off the end of its surface, and where a loop runs along the end, the face is beside it.
    const against = [0, 0];
    for (let edge = 0; edge < mesh.twins.length; edge++) {
      if (mesh.twins[edge] === NONE && this.#isEnd(edge))
        against[regions[(edge / 3) | 0] ^ (mesh.marks[edge] & TRIM)] += lengthOf(mesh.starts[edge], mesh.endOf(edge));
    }
    if (!regions.includes(1)) return +(against[0] > against[1] && this.#isThin());
    if (Math.min(against[0], against[1]) < Math.max(against[0], against[1]) / 1000) return +(against[1] < against[0]);
    // On a sphere or a torus either region could be the face. It lies to the left of its loops.
    const votes = [0, 0];
    for (const { from, to } of this.chords) {
      const edge = mesh.between(from, to);
      if (edge !== NONE && mesh.twins[edge] !== NONE && mesh.marks[edge] & TRIM)
        votes[regions[(edge / 3) | 0]] += lengthOf(from, to);
    }
    return +(votes[1] > votes[0]);
  }

  /** Whether the loops cancel each other because the face is a sliver, and not because each is a seam. */
  #isThin(): boolean {
    const uses = this.#outline.loops.flat();
    return new Set(uses.map(({ edge }) => edge)).size === uses.length;
  }

  /** Which of the two regions the face is by the even-odd rule, asked in the largest triangle. */
  #regionByParity(): number {
    const { mesh, uvs } = this;
    const { starts, xs, ys } = mesh;
    let largest = 0;
    for (let edge = 0, most = 0; edge < starts.length; edge += 3) {
      const area = mesh.side(starts[edge], starts[edge + 1], xs[starts[edge + 2]], ys[starts[edge + 2]]);
      if (area > most) [largest, most] = [edge, area];
    }
    const [u, v] = [0, 1].map((axis) => [0, 1, 2].reduce((sum, k) => sum + uvs[2 * starts[largest + k] + axis] / 3, 0));
    return mesh.regions[largest / 3] ^ +!this.#outline.encloses(u, v);
  }

  /** Sets each triangle's region to `INSIDE` or to 0. */
  classify(): void {
    const { regions, twins, marks } = this.mesh;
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
    const face = this.#outline.inSpace ? this.#regionInSpace() : this.#regionByParity();
    for (let triangle = 0; triangle < regions.length; triangle++)
      regions[triangle] = regions[triangle] === face ? INSIDE : 0;
  }
}
