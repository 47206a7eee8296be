// The global minimum of a rational function in Bézier form, by branch and bound. It is nowhere
// less than its least coefficient, and at a corner it equals the coefficient there.
//
// The points of every piece here are (numerator, weight).

import { between } from "../math/interval.js";
import { RootSearch } from "../math/roots.js";
import { coordinateOf, curveDerivatives, patchDerivatives, type Quadratic } from "./derivatives.js";
import { localMinimum, UNIT_SQUARE } from "./inversion.js";
import { halve, type Piece } from "./pieces.js";
import { MINIMUM_HALVINGS, SubdivisionBudget } from "./subdivision-budget.js";

/** One coordinate of a piece, times `sign`, as a function to minimise. */
export function coordinateFunction({ points, form, u0, u1, v0, v1 }: Piece, c: number, sign: number): Piece {
  const { p, q, width } = form;
  const terms: number[] = [];
  for (let at = 0; at < points.length; at += width) terms.push(sign * points[at + c], points[at + width - 1]);
  return { points: terms, form: { p, q, width: 2 }, u0, u1, v0, v1 };
}

/** The index of the least coefficient. */
function lowest(points: readonly number[]): number {
  let where = 0;
  for (let at = 2; at < points.length; at += 2)
    if (points[at] * points[where + 1] < points[where] * points[at + 1]) where = at;
  return where >> 1;
}

function valueAt(points: readonly number[], index: number): number {
  return points[2 * index] / points[2 * index + 1];
}

/**
 * Whether the coefficients only fall up to `where`, and only rise after. By variation diminishing, the function
 * then does too.
 */
function isUnimodal(points: readonly number[], where: number): boolean {
  for (let at = 0; at + 2 < points.length; at += 2) {
    const rise = points[at + 2] * points[at + 1] - points[at] * points[at + 3];
    if (at < 2 * where ? rise > 0 : rise < 0) return false;
  }
  return true;
}

/** A piece that has been halved this often is offered to `isDecided`. */
const FEW_HALVINGS = 128;

export class Minimum {
  /** The least value so far, and its parameters. */
  value = Infinity;
  u = 0.5;
  v = 0.5;
  /** Pieces that cannot go below this are dropped. */
  cutoff = Infinity;
  /** A lower bound on the function over the pieces that were dropped. */
  bound = Infinity;
  readonly #search = new RootSearch();
  readonly budget = new SubdivisionBudget(MINIMUM_HALVINGS);
  readonly #cutoffFor: (value: number) => number;
  readonly #derivatives = new Float64Array(6);
  /** The halvings of the piece that is being included, or -1 once it is decided. */
  #halvings = 0;
  #isDecided: ((part: Piece) => boolean) | undefined;

  /** `cutoffFor` must give less than its argument, by more than rounding. */
  constructor(cutoffFor: (value: number) => number) {
    this.#cutoffFor = cutoffFor;
  }

  reset(): void {
    this.value = this.cutoff = this.bound = Infinity;
    this.budget.reset();
  }

  /** Takes a value that the function is known to have into account. */
  offer(value: number, u: number, v: number): void {
    if (value >= this.value) return;
    this.value = value;
    this.cutoff = this.#cutoffFor(value);
    this.u = u;
    this.v = v;
  }

  /** Newton's method on the derivative of a curve's piece that has one minimum, from t. It saves some twenty halvings. */
  #descend({ points, u0, u1, v0 }: Piece, t: number): void {
    const derivatives = this.#derivatives;
    const search = this.#search;
    // The value is off by the square of the last step.
    search.begin(0, 1, -1, 1, 0, 1e-9, t);
    do curveDerivatives(points, 2, search.x, derivatives);
    while (search.step(derivatives[2], derivatives[4]));
    this.offer(derivatives[0], between(u0, u1, search.x), v0);
  }

  /** For a piece within the relaxed tolerance of the cutoff: its local minimum stands for its global one. */
  #decideLocally({ points, form, u0, u1, v0, v1 }: Piece): void {
    const expand = (s: number, t: number): Quadratic => coordinateOf(patchDerivatives(points, form, s, t), 2, 0);
    const { u, v, value } = localMinimum(expand, 0.5, 0.5, UNIT_SQUARE, () => 0);
    this.offer(value, between(u0, u1, u), between(v0, v1, v));
    this.bound = Math.min(this.bound, this.cutoff);
  }

  #visit(piece: Piece, where: number): void {
    const { points, u0, u1, v0, v1 } = piece;
    const { p, q } = piece.form;
    if (this.#halvings < 0) return;
    const least = valueAt(points, where);
    if (least < this.value) {
      this.offer(valueAt(points, 0), u0, v0);
      this.offer(valueAt(points, p * (q + 1)), u1, v0);
      this.offer(valueAt(points, q), u0, v1);
      this.offer(valueAt(points, p * (q + 1) + q), u1, v1);
    }
    if (least >= this.cutoff) {
      this.bound = Math.min(this.bound, least);
      return;
    }
    if (q === 0 && isUnimodal(points, where)) return void this.#descend(piece, where / p);
    if (!(least < this.cutoff - this.budget.relaxedTolerance)) return void this.#decideLocally(piece);
    if (++this.#halvings % FEW_HALVINGS === 0 && this.#isDecided?.(piece)) return void (this.#halvings = -1);
    this.budget.countHalving();
    // Along a valley, such as a ring of equally near points, halving would gain nothing.
    const j = where % (q + 1);
    const gapV = Math.min(valueAt(points, where - j), valueAt(points, where - j + q));
    const gapU = Math.min(valueAt(points, j), valueAt(points, p * (q + 1) + j));
    const [a, b] = halve(piece, +(gapV > gapU));
    const inA = lowest(a.points);
    const inB = lowest(b.points);
    const aFirst = valueAt(a.points, inA) <= valueAt(b.points, inB);
    if (aFirst) this.#visit(a, inA);
    this.#visit(b, inB);
    if (!aFirst) this.#visit(a, inA);
  }

  /**
   * Takes one more piece into account. Its points are not kept. Every `FEW_HALVINGS`, `isDecided` is
   * called with the part in hand. It returns true if it can show by other means that the whole piece has nothing lower.
   */
  include(piece: Piece, isDecided?: (part: Piece) => boolean): void {
    this.#halvings = 0;
    this.#isDecided = isDecided;
    this.budget.allowForPiece();
    if (this.value < Infinity) this.cutoff = this.#cutoffFor(this.value);
    this.#visit(piece, lowest(piece.points));
  }
}
