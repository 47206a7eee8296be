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

export function boundsOf(uvs: readonly number[]): number[] {
  const bounds = [Infinity, -Infinity, Infinity, -Infinity];
  for (let at = 0; at < uvs.length; at++) {
    bounds[2 * (at & 1)] = Math.min(bounds[2 * (at & 1)], uvs[at]);
    bounds[2 * (at & 1) + 1] = Math.max(bounds[2 * (at & 1) + 1], uvs[at]);
  }
  return bounds;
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

  constructor(job: MeshJob, outline: Outline, loops: readonly Segment[][], bounds: Rectangle, stretch: number) {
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
    this.#addChords(loops);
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
    if (xs[a] === xs[b] && xs[a] % GRID === 0) return xs[a] / GRID;
    return ys[a] === ys[b] && ys[a] % GRID === 0 ? 2 + ys[a] / GRID : -1;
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
    const [u, v] = [uvs[2 * vertex], uvs[2 * vertex + 1]];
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
    const [x, y] = [mesh.xs[vertex], mesh.ys[vertex]];
    return (this.#mirrored = mesh.insert(side < 2 ? GRID - x : x, side < 2 ? y : GRID - y, this.#mirrored ?? vertex));
  }

  /** The last twin, from which the next is a short walk. */
  #mirrored: number | undefined;

  #addChords(loops: readonly Segment[][]): void {
    const { chart, inSpace } = this.#outline;
    // Three numbers for each vertex: u, v and its point.
    const places: number[] = [];
    const place = ({ ends, before, after }: Segment, end: number): number =>
      places.push(ends[end], ends[end + 1], (end === 0 ? before : after).point) / 3 - 1;
    const ends: number[] = [];
    for (const loop of loops) {
      const first = ends.length;
      // Neighbours share a vertex unless a seam or a pole parts them. Their ends may differ by a gap in the loop.
      const joins = (index: number, { ends: own }: Segment, end: number): boolean =>
        [0, 1].every((axis) => {
          const apart = Math.abs(places[3 * index + axis] - own[end + axis]);
          return (
            apart === 0 ||
            ((!chart.closed[axis] || apart < chart.period(axis) / 2) &&
              !(inSpace && chart.poleAt(places[3 * index + 2]) >= 0))
          );
        });
      loop.forEach((segment, k) => {
        const start = segment.use.reversed ? 2 : 0;
        const previous = ends[ends.length - 1];
        ends.push(k > 0 && joins(previous, segment, start) ? previous : place(segment, start));
        ends.push(
          k === loop.length - 1 && joins(ends[first], segment, 2 - start) ? ends[first] : place(segment, 2 - start),
        );
      });
    }
    // Coarse to fine: in the order of the loops, each insertion would flip a whole fan.
    const count = places.length / 3;
    const vertices = new Array<number>(count).fill(0);
    for (let stride = 2 ** (32 - Math.clz32(count)), top = stride; stride >= 1; stride /= 2) {
      for (let i = stride === top ? 0 : stride; i < count; i += 2 * stride)
        vertices[i] = this.add(places[3 * i], places[3 * i + 1], places[3 * i + 2], i > 0 ? vertices[i - stride] : 0);
    }
    loops
      .flat()
      .forEach((segment, k) =>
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
      let [start, end] = [0, 2];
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

  /** Whether a half-edge on the rectangle's side is an end of the surface that no loop runs along. */
  #isOpen(edge: number): boolean {
    const side = this.sideOf(this.mesh.starts[edge], this.mesh.endOf(edge));
    return this.mesh.marks[edge] === 0 && !this.seams[side >> 1] && this.poleOf(side) === NO_POINT;
  }

  /** Which of the two regions the face is, where its loops were given in space. */
  #regionInSpace(): number {
    const { mesh } = this;
    const { xs, ys, regions } = mesh;
    const lengthOf = (a: number, b: number): number => Math.hypot(xs[a] - xs[b], mesh.stretch * (ys[a] - ys[b]));
    // A face does not run off the end of its surface.
    const open = [0, 0];
    mesh.twins.forEach((twin, edge) => {
      if (twin === NONE && this.#isOpen(edge))
        open[regions[(edge / 3) | 0]] += lengthOf(mesh.starts[edge], mesh.endOf(edge));
    });
    const parted = regions.includes(1);
    if (Math.min(...open) < Math.max(...open) / 1000 && parted) return +(open[1] < open[0]);
    if (!parted)
      return open[0] > 0 && this.chords.some(({ from, to }) => this.sideOf(from, to) < 0) && this.#isThin() ? 1 : 0;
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

  /** Sets each triangle's region to `INSIDE` or to 0. */
  classify(): void {
    const { mesh, uvs } = this;
    const { regions, twins, marks, starts } = mesh;
    regions.fill(-1);
    regions[0] = 0;
    let [largest, mostArea] = [0, 0];
    for (const stack = [0]; stack.length > 0;) {
      const triangle = stack.pop() ?? 0;
      const area = mesh.side(
        starts[3 * triangle],
        starts[3 * triangle + 1],
        mesh.xs[starts[3 * triangle + 2]],
        mesh.ys[starts[3 * triangle + 2]],
      );
      if (area > mostArea) [largest, mostArea] = [triangle, area];
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const other = (twins[edge] / 3) | 0;
        if (twins[edge] === NONE || regions[other] >= 0) continue;
        regions[other] = regions[triangle] ^ (marks[edge] & TRIM);
        stack.push(other);
      }
    }
    const [u, v] = [0, 1].map((axis) =>
      [0, 1, 2].reduce((sum, k) => sum + uvs[2 * starts[3 * largest + k] + axis] / 3, 0),
    );
    const outline = this.#outline;
    const face = outline.inSpace ? this.#regionInSpace() : regions[largest] ^ +!outline.encloses(u, v);
    for (let triangle = 0; triangle < regions.length; triangle++)
      regions[triangle] = regions[triangle] === face ? INSIDE : 0;
  }
}
