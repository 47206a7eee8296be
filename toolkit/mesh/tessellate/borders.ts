// Which patches meet where. Spans of one surface, the two sides of a seam, and neighbours in a list
// are all matched the same way, by their geometry, and then take each other's vertices.

import { cornersOf, cutOff, type Form, type Piece } from "../../common/bezier-pieces.js";
import { buildTree, search, squareToBox } from "../../common/box-tree.js";
import { toCartesian } from "../../common/convex-hull.js";

/** The points of the mesh, as numbers. Vertices that share one get the very same position. */
export class Points {
  readonly #parents: number[] = [];
  readonly #cells = new Map<string, { id: number; position: number[] }[]>();
  readonly #reach: number;

  /** Positions within `reach` of each other are one. */
  constructor(reach: number) {
    this.#reach = reach;
  }

  get count(): number {
    return this.#parents.length;
  }

  add(): number {
    return this.#parents.push(this.#parents.length) - 1;
  }

  same(a: readonly number[], b: readonly number[], from = 0, to = 0): boolean {
    return (
      Math.abs(a[from] - b[to]) + Math.abs(a[from + 1] - b[to + 1]) + Math.abs(a[from + 2] - b[to + 2]) <= this.#reach
    );
  }

  /** The point at a patch's corner, which may be known already. */
  at(position: number[]): number {
    // Cells are wide and lie off the round numbers, so that a position's reach is seldom in two.
    const cellOf = (x: number): number => Math.floor(x / (1024 * this.#reach) + 0.37);
    const [xs, ys, zs] = position.map((x) => [...new Set([cellOf(x - this.#reach), cellOf(x + this.#reach)])]);
    const keys = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => `${x} ${y} ${z}`)));
    const known = keys
      .flatMap((key) => this.#cells.get(key) ?? [])
      .find((other) => this.same(other.position, position));
    if (known) return known.id;
    const id = this.add();
    const key = position.map(cellOf).join(" ");
    this.#cells.set(key, [...(this.#cells.get(key) ?? []), { id, position }]);
    return id;
  }

  merge(a: number, b: number): void {
    this.#parents[this.root(a)] = this.root(b);
  }

  root(id: number): number {
    while (this.#parents[id] !== id) id = this.#parents[id];
    return id;
  }
}

/** A Bézier edge that one patch has, or several. */
export interface Edge {
  piece: Piece;
  form: Form;
  /** It is a single point, as at a pole. */
  collapsed: boolean;
  users: number;
  /** The point at each parameter of [0, 1] where any of its users has a vertex. */
  stops: Map<number, number>;
}

/** A patch's side: the edge, and whether it runs against the patch's parameter. */
export interface Side {
  edge: Edge;
  reversed: boolean;
}

function reversedPoints(points: readonly number[]): number[] {
  return points.map((_, at) => points[points.length - 4 - 4 * (at >> 2) + (at & 3)]);
}

export class Borders {
  readonly #points: Points;
  readonly #edges = new Map<string, Edge[]>();

  constructor(points: Points) {
    this.#points = points;
  }

  /** Whether two lists of homogeneous points are one Bézier, parameter for parameter. */
  coincide(a: readonly number[], b: readonly number[]): boolean {
    if (a.length !== b.length) return false;
    for (let at = 0; at < a.length; at += 4) {
      const [wa, wb] = [a[at + 3] / a[3], b[at + 3] / b[3]];
      const scaled = (points: readonly number[], w: number): number[] =>
        points.slice(at, at + 3).map((x) => x / points[3] / Math.max(w, 1));
      if (Math.abs(wa - wb) > 1e-9 * Math.max(wa, 1) || !this.#points.same(scaled(a, wa), scaled(b, wa))) return false;
    }
    return true;
  }

  #sideOf(points: number[]): Side {
    const degree = points.length / 4 - 1;
    const cartesian = toCartesian(points, 4);
    const [start, end] = [cartesian.slice(0, 3), cartesian.slice(-3)].map((position) => this.#points.at(position));
    const key = `${Math.min(start, end)} ${Math.max(start, end)}`;
    const known = this.#edges.get(key) ?? [];
    for (const edge of known) {
      const reversed = !this.coincide(edge.piece.points, points);
      if (reversed && !this.coincide(edge.piece.points, reversedPoints(points))) continue;
      edge.users++;
      return { edge, reversed };
    }
    const collapsed =
      start === end &&
      Array.from({ length: degree }, (_, i) => i).every(
        (i) => points[4 * i + 3] === 0 || this.#points.same(cartesian, cartesian, 0, 3 * i),
      );
    const edge = {
      piece: { points, u0: 0, u1: 1, v0: 0, v1: 0 },
      form: { p: degree, q: 0, width: 4 },
      collapsed,
      users: 1,
      stops: new Map([
        [0, start],
        [1, end],
      ]),
    };
    if (!collapsed) this.#edges.set(key, [...known, edge]);
    return { edge, reversed: false };
  }

  /** The sides at t = 0, s = 1, t = 1 and s = 0, each with its parameter rising. */
  sidesOf({ points }: Piece, form: Form): Side[] {
    const [a, b, , d] = cornersOf(form);
    const line = (first: number, step: number, degree: number): number[] =>
      Array.from({ length: 4 * (degree + 1) }, (_, at) => points[4 * (first + step * (at >> 2)) + (at & 3)]);
    const { p, q } = form;
    return [line(a, q + 1, p), line(b, 1, q), line(d, q + 1, p), line(a, 1, q)].map((own) => this.#sideOf(own));
  }

  /** The point at a parameter of a side. */
  stop({ edge, reversed }: Side, t: number): number {
    const key = edge.collapsed ? 0 : reversed ? 1 - t : t;
    const id = edge.stops.get(key) ?? this.#points.add();
    edge.stops.set(key, id);
    return id;
  }

  /**
   * Edges that lie along each other but differ in knots, degree or weights match no twin. So each
   * vertex of an edge without one is offered to the others that pass through it.
   */
  stitch(reach: number): void {
    const open = [...this.#edges.values()]
      .flat()
      .filter(({ users, piece }) => users === 1 && piece.points.every((w, at) => at % 4 < 3 || w > 0));
    if (open.length < 2) return;
    const tree = buildTree(open, 3);
    const offers = open.flatMap((edge) =>
      [...edge.stops].map(([t, id]) => ({ edge, id, position: positionOn(edge, t) })),
    );
    for (const { edge, id, position } of offers) {
      search(
        tree,
        (min, max) => squareToBox(position, min, max),
        { bar: reach * reach },
        (other) => {
          const t = other === edge ? undefined : locateOn(other, position, reach);
          if (t === undefined) return;
          let [before, after] = [0, 1];
          for (const stop of other.stops.keys()) {
            if (stop <= t) before = Math.max(before, stop);
            else after = Math.min(after, stop);
          }
          const twin = [before, after].find(
            (stop) => squareToBox(positionOn(other, stop), position, position) <= 16 * reach * reach,
          );
          if (twin === undefined) other.stops.set(t, id);
          else this.#points.merge(id, other.stops.get(twin) ?? id);
        },
      );
    }
  }
}

function positionOn({ piece, form }: Edge, t: number): number[] {
  const points = piece.points.slice();
  cutOff(points, form, 0, t);
  return toCartesian(points.slice(0, 4), 4);
}

/** A parameter at which the edge passes within about `reach` of a position, if there is one. */
function locateOn({ piece, form }: Edge, position: number[], reach: number): number | undefined {
  const descend = (points: number[], from: number, to: number): number | undefined => {
    const cartesian = toCartesian(points, 4);
    const bounds = (pick: (a: number, b: number) => number): number[] =>
      position.map((_, c) => cartesian.reduce((x, y, at) => (at % 3 === c ? pick(x, y) : x), cartesian[c]));
    const [min, max] = [bounds(Math.min), bounds(Math.max)];
    if (squareToBox(position, min, max) > reach * reach) return undefined;
    for (const [t, end] of [
      [from, cartesian.slice(0, 3)],
      [to, cartesian.slice(-3)],
    ] as const)
      if (squareToBox(position, end, end) <= 4 * reach * reach) return t;
    if (to - from < Number.EPSILON) return undefined;
    const second = points.slice();
    return descend(cutOff(second, form, 0, 0.5), from, (from + to) / 2) ?? descend(second, (from + to) / 2, to);
  };
  return descend(piece.points, 0, 1);
}
