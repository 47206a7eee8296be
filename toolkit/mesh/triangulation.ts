// A constrained Delaunay triangulation of a rectangle. Points are inserted with Lawson's flips, and constraints with
// Sloan's.
//
// Coordinates are integers of 26 bits, so the orientation test is exact in doubles, and the topology is always valid.
// The in-circle test only chooses among valid triangulations, so it may round. Libraries take all points at once, in an
// isotropic metric; the mesher needs to stretch one axis, and to add points as it checks the triangles.
//
// Triangle t has the half-edges 3t, 3t + 1 and 3t + 2, counter-clockwise.

export const GRID = 2 ** 26;

// An edge's marks.
/** A trimming loop runs along it an odd number of times: inside and outside change here. */
export const TRIM = 1;
/** It is a segment of a trimming edge, which the neighbouring face has too, so it may not be split. */
export const SHARED = 2;
/** It may be split, but not flipped. */
export const UNFLIPPABLE = 4;

export const NONE = -1;

/**
 * Walks, flips and searches take a few dozen steps for each vertex. Where loops are badly tangled or stretched, the
 * total can be quadratic, so it is bounded.
 */
const FREE_STEPS = 2 ** 24;
const STEPS_PER_VERTEX = 512;

export const tooTangled = (): RangeError => new RangeError("its trimming loops are too tangled to triangulate");

export const nextOf = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);
export const previousOf = (edge: number): number => (edge % 3 === 0 ? edge + 2 : edge - 1);

/** What stood in the way of a constraint. */
export interface Obstacles {
  /** A vertex lies on it. */
  touches(vertex: number): void;
  /** It crosses the constraint between these vertices, and takes a detour through one of them. */
  crosses(a: number, b: number): void;
}

export class Triangulation {
  /** The rectangle's corners come first. */
  readonly xs = [0, GRID, GRID, 0];
  readonly ys = [0, 0, GRID, GRID];
  /** For each half-edge: the vertex that it starts at, the one that runs against it or `NONE`, and its marks. */
  readonly starts = [0, 1, 2, 0, 2, 3];
  readonly twins = [NONE, NONE, 3, 2, NONE, NONE];
  readonly marks = [0, 0, 0, 0, 0, 0];
  /** For each triangle: the caller's label, which its parts inherit; and a flag of change, which the caller clears. */
  readonly regions = [0, 0];
  readonly changed = [true, true];
  /** For each vertex, a half-edge that starts there. */
  readonly leaving = [0, 1, 2, 5];
  /** How much longer a step in y counts than one in x. */
  readonly stretch: number;
  readonly #pending: number[] = [];
  #random = 0;
  #steps = 0;
  /** Where `locate` found its point: inside the triangle, on the half-edge, or at its start. */
  found: "inside" | "edge" | "vertex" = "inside";

  constructor(stretch: number) {
    this.stretch = stretch;
  }

  /** Counts one step of a loop over triangles, and throws when there have been too many. */
  step(): void {
    if (++this.#steps > FREE_STEPS && this.#steps > FREE_STEPS + STEPS_PER_VERTEX * this.xs.length) throw tooTangled();
  }

  /** The orientation test: positive if (x, y) lies to the left of the line from a to b. */
  side(a: number, b: number, x: number, y: number): number {
    const { xs, ys } = this;
    return (xs[b] - xs[a]) * (y - ys[a]) - (ys[b] - ys[a]) * (x - xs[a]);
  }

  #sideOf(a: number, b: number, c: number): number {
    return this.side(a, b, this.xs[c], this.ys[c]);
  }

  endOf(edge: number): number {
    return this.starts[nextOf(edge)];
  }

  /**
   * Walks from a vertex to the triangle that holds a point, and returns a half-edge of it; see `found`. The order of
   * the tests is pseudo-random, so that the walk cannot cycle.
   */
  locate(x: number, y: number, near: number): number {
    const { starts, twins } = this;
    for (let first = this.leaving[near]; ;) {
      this.step();
      this.#random = (Math.imul(this.#random, 1103515245) + 12345) | 0;
      let edge = (this.#random >> 16) & 1 ? nextOf(first) : first;
      let onEdge = NONE;
      let across = NONE;
      for (let k = 0; k < 3 && across === NONE; k++, edge = nextOf(edge)) {
        const side = this.side(starts[edge], starts[nextOf(edge)], x, y);
        if (side < 0) across = twins[edge];
        else if (side === 0) onEdge = edge;
      }
      if (across !== NONE) {
        first = nextOf(across);
        continue;
      }
      this.found = onEdge === NONE ? "inside" : "vertex";
      for (let k = 0; onEdge !== NONE && k < 3; k++, edge = nextOf(edge))
        if (this.xs[starts[edge]] === x && this.ys[starts[edge]] === y) return edge;
      if (onEdge !== NONE) this.found = "edge";
      return onEdge === NONE ? first : onEdge;
    }
  }

  #link(edge: number, start: number, twin: number, mark: number): void {
    this.starts[edge] = start;
    this.twins[edge] = twin;
    this.marks[edge] = mark;
    this.leaving[start] = edge;
    if (twin !== NONE) this.twins[twin] = edge;
  }

  #addTriangle(like: number): number {
    this.regions.push(this.regions[(like / 3) | 0]);
    this.changed.push(true);
    this.starts.push(0, 0, 0);
    this.twins.push(NONE, NONE, NONE);
    this.marks.push(0, 0, 0);
    return this.marks.length - 3;
  }

  /** Halves the triangle of `edge` at a vertex on that edge. Returns the new half-edge, which goes on from the vertex. */
  #halve(edge: number, vertex: number): number {
    const { starts, twins, marks } = this;
    const next = nextOf(edge);
    const added = this.#addTriangle(edge);
    this.#link(added, vertex, NONE, marks[edge]);
    this.#link(added + 1, starts[next], twins[next], marks[next]);
    this.#link(added + 2, starts[previousOf(edge)], NONE, 0);
    this.#link(next, vertex, added + 2, 0);
    this.changed[(edge / 3) | 0] = true;
    this.#pending.push(added + 1, previousOf(edge));
    return added;
  }

  /** Adds a point where `locate` has just found it, and returns its vertex. */
  insertAt(edge: number, x: number, y: number): number {
    const { starts, twins, marks } = this;
    if (this.found === "vertex") return starts[edge];
    const vertex = this.xs.length;
    this.xs.push(x);
    this.ys.push(y);
    this.leaving.push(NONE);
    if (this.found === "edge") {
      const twin = twins[edge];
      const added = this.#halve(edge, vertex);
      if (twin !== NONE) {
        const other = this.#halve(twin, vertex);
        this.#link(edge, starts[edge], other, marks[edge]);
        this.#link(twin, starts[twin], added, marks[twin]);
      }
    } else {
      const next = nextOf(edge);
      const previous = previousOf(edge);
      const a = starts[edge];
      const b = starts[next];
      const c = starts[previous];
      const second = this.#addTriangle(edge);
      const third = this.#addTriangle(edge);
      this.#link(second, b, twins[next], marks[next]);
      this.#link(third, c, twins[previous], marks[previous]);
      this.#link(second + 1, c, third + 2, 0);
      this.#link(third + 2, vertex, second + 1, 0);
      this.#link(next, b, second + 2, 0);
      this.#link(second + 2, vertex, next, 0);
      this.#link(third + 1, a, previous, 0);
      this.#link(previous, vertex, third + 1, 0);
      this.changed[(edge / 3) | 0] = true;
      this.#pending.push(edge, second, third);
    }
    this.#legalize(false);
    return vertex;
  }

  insert(x: number, y: number, near: number): number {
    return this.insertAt(this.locate(x, y, near), x, y);
  }

  /** Whether the two triangles of an edge make a convex quad. */
  canFlip(edge: number): boolean {
    const { starts, twins } = this;
    if (twins[edge] === NONE) return false;
    const c = starts[previousOf(edge)];
    const d = starts[previousOf(twins[edge])];
    return this.#sideOf(c, d, starts[edge]) < 0 && this.#sideOf(c, d, this.endOf(edge)) > 0;
  }

  /**
   * Replaces an edge with the other diagonal of its quad, and returns that. The two sides opposite the old apex of
   * `edge` are then `edge` itself and the half-edge after its old twin.
   */
  flip(edge: number): number {
    this.step();
    const { starts, twins, marks } = this;
    const twin = twins[edge];
    const before = previousOf(edge);
    const opposite = previousOf(twin);
    const beyond = twins[before];
    const mark = marks[before];
    const c = starts[before];
    const d = starts[opposite];
    this.leaving[starts[edge]] = nextOf(twin);
    this.leaving[starts[twin]] = nextOf(edge);
    this.#link(edge, d, twins[opposite], marks[opposite]);
    this.#link(twin, c, beyond, mark);
    this.#link(before, c, opposite, 0);
    this.#link(opposite, d, before, 0);
    this.changed[(edge / 3) | 0] = this.changed[(twin / 3) | 0] = true;
    return before;
  }

  /** The in-circle test: whether the apex across an edge lies inside the circumcircle of its triangle. */
  #isIllegal(edge: number): boolean {
    const { xs, ys, starts, stretch } = this;
    const d = starts[previousOf(this.twins[edge])];
    const a = starts[edge];
    const b = starts[nextOf(edge)];
    const c = starts[previousOf(edge)];
    const ax = xs[a] - xs[d];
    const ay = ys[a] - ys[d];
    const bx = xs[b] - xs[d];
    const by = ys[b] - ys[d];
    const cx = xs[c] - xs[d];
    const cy = ys[c] - ys[d];
    const square = stretch * stretch;
    const first = (ax * ax + square * ay * ay) * (bx * cy - by * cx);
    const second = (bx * bx + square * by * by) * (cx * ay - cy * ax);
    const third = (cx * cx + square * cy * cy) * (ax * by - ay * bx);
    // The corners of a cell lie on one circle, and rounding must not flip its diagonal back and forth.
    return first + second + third > 1e-13 * (Math.abs(first) + Math.abs(second) + Math.abs(third));
  }

  /**
   * Flips the pending edges, and those that this disturbs, until all are locally Delaunay. After an insertion, only the
   * sides opposite the new vertex can be disturbed, so `allSides` is not needed.
   */
  #legalize(allSides: boolean): void {
    const pending = this.#pending;
    for (let edge = pending.pop(); edge !== undefined; edge = pending.pop()) {
      const twin = this.twins[edge];
      if (twin === NONE || this.marks[edge] !== 0 || !this.#isIllegal(edge)) continue;
      this.flip(edge);
      pending.push(edge, nextOf(twin));
      if (allSides) pending.push(nextOf(edge), twin);
    }
  }

  /** The next half-edge that leaves the same vertex, counter-clockwise. Past the rectangle's side it is the first. */
  #nextAround(edge: number): number {
    this.step();
    const { twins } = this;
    const next = twins[previousOf(edge)];
    if (next !== NONE) return next;
    while (twins[edge] !== NONE) edge = nextOf(twins[edge]);
    return edge;
  }

  /** The half-edge from a to b, or `NONE`. */
  between(a: number, b: number): number {
    const first = this.leaving[a];
    let edge = first;
    while (this.endOf(edge) !== b) if ((edge = this.#nextAround(edge)) === first) return NONE;
    return edge;
  }

  /** The half-edge that leaves a, and in whose triangle the segment from a to b starts. */
  #wedge(a: number, b: number): number {
    let edge = this.leaving[a];
    while (this.#sideOf(a, this.endOf(edge), b) < 0 || this.#sideOf(a, this.starts[previousOf(edge)], b) > 0)
      edge = this.#nextAround(edge);
    return edge;
  }

  #mark(edge: number, mark: number): void {
    const marked = (this.marks[edge] | (mark & ~TRIM)) ^ (mark & TRIM);
    this.marks[edge] = marked;
    if (this.twins[edge] !== NONE) this.marks[this.twins[edge]] = marked;
  }

  /** Makes the segment from a to b a chain of edges with this mark. `TRIM` is toggled, and the other marks are set. */
  constrain(a: number, b: number, mark: number, obstacles: Obstacles, detours = 0): void {
    const { starts, twins } = this;
    while (a !== b) {
      this.step();
      const from = a;
      const wedge = this.#wedge(from, b);
      if (this.#sideOf(from, this.endOf(wedge), b) === 0) {
        a = this.endOf(wedge);
        this.#mark(wedge, mark);
      } else if (this.#sideOf(from, starts[previousOf(wedge)], b) === 0) {
        a = starts[previousOf(wedge)];
        this.#mark(previousOf(wedge), mark);
      } else {
        // Each crossed edge runs from the right of the segment to its left.
        const crossed: number[] = [];
        for (let edge = nextOf(wedge); a === from;) {
          this.step();
          const right = starts[edge];
          const left = this.endOf(edge);
          if (this.marks[edge] !== 0) {
            if (detours === 0) obstacles.crosses(right, left);
            if (detours > 16) throw tooTangled();
            const nearer = -this.#sideOf(from, b, right) < this.#sideOf(from, b, left) ? right : left;
            this.constrain(from, nearer, mark, obstacles, detours + 1);
            this.constrain(nearer, b, mark, obstacles, detours + 1);
            return;
          }
          crossed.push(right, left);
          const apex = starts[previousOf(twins[edge])];
          const side = this.#sideOf(from, b, apex);
          if (side === 0) a = apex;
          else edge = side > 0 ? nextOf(twins[edge]) : previousOf(twins[edge]);
        }
        this.#flipCrossings(from, a, crossed, mark);
      }
      if (a !== b && detours === 0) obstacles.touches(a);
    }
  }

  /** Flips away the edges that cross the segment from a to b. At least one of them can always be flipped. */
  #flipCrossings(a: number, b: number, crossed: number[], mark: number): void {
    const made: number[] = [];
    for (let k = 0; k < crossed.length; k += 2) {
      this.step();
      const edge = this.between(crossed[k], crossed[k + 1]);
      if (!this.canFlip(edge)) {
        crossed.push(crossed[k], crossed[k + 1]);
        continue;
      }
      const diagonal = this.flip(edge);
      const c = this.starts[diagonal];
      const d = this.endOf(diagonal);
      (this.#sideOf(a, b, c) * this.#sideOf(a, b, d) < 0 ? crossed : made).push(c, d);
    }
    this.#mark(this.between(a, b), mark);
    for (let k = 0; k < made.length; k += 2) this.#pending.push(this.between(made[k], made[k + 1]));
    this.#legalize(true);
  }
}
