// The nearest point among Bézier pieces.
//
// The squared distance to a piece is itself a rational Bézier function, of twice the degree. Its
// coefficients bound it far better than a box does: from the centre of a sphere they are all equal,
// and the search ends at once.

import { binomial } from "../backend/ts/rational.js";
import { buildTree, search, squareToBox, type BoxTree } from "./box-tree.js";
import { minimise, noMinimum } from "./minimum.js";
import { toCartesian, type Form, type Piece } from "./pieces.js";

interface Leaf {
  piece: Piece;
  /** Made when a query first comes near. */
  squares?: Squares;
}

/** For each coefficient: A w for each coordinate, then w², then |A|². A is taken about `origin`. */
interface Squares {
  origin: number[];
  terms: number[];
  /** The square of the piece's reach from its origin, which sets the rounding of a distance. */
  size: number;
}

function squaresOf({ points }: Piece, { p, q, width }: Form): Squares {
  const dimension = width - 1;
  const cartesian = toCartesian(points, width);
  const origin = cartesian.slice(0, dimension);
  const binomials = (n: number, m: number): number[] =>
    Array.from(
      { length: (n + 1) * (m + 1) },
      (_, k) => binomial(n, Math.floor(k / (m + 1))) * binomial(m, k % (m + 1)),
    );
  const [own, doubled] = [binomials(p, q), binomials(2 * p, 2 * q)];
  const offsets = cartesian.map((x, at) => x - origin[at % dimension]);
  const terms = Array.from({ length: doubled.length * (width + 1) }, () => 0);
  const place = (k: number): number => k + q * Math.floor(k / (q + 1));
  for (let k = 0; k < own.length; k++) {
    for (let l = 0; l < own.length; l++) {
      const sum = place(k) + place(l);
      const weight = ((own[k] * own[l]) / doubled[sum]) * points[k * width + dimension] * points[l * width + dimension];
      const at = sum * (width + 1);
      for (let c = 0; c < dimension; c++) {
        terms[at + c] += weight * offsets[k * dimension + c];
        terms[at + width] += weight * offsets[k * dimension + c] * offsets[l * dimension + c];
      }
      terms[at + dimension] += weight;
    }
  }
  return { origin, terms, size: dimension * offsets.reduce((most, x) => Math.max(most, x * x), 0) };
}

export class Nearest {
  readonly #form: Form;
  readonly #tree: BoxTree<Leaf>;

  constructor(pieces: readonly Piece[], form: Form) {
    this.#form = form;
    this.#tree = buildTree(
      pieces.map((piece): Leaf => ({ piece })),
      form.width - 1,
    );
  }

  /** No point is nearer than the one found by more than `slack`, or than squares can tell. */
  find(query: readonly number[], slack: number): { piece: Piece; u: number; v: number } {
    const { p, q, width } = this.#form;
    const dimension = width - 1;
    const doubled = { p: 2 * p, q: 2 * q, width: 2 };
    const best = noMinimum();
    let found: Piece | undefined;
    const visit = (leaf: Leaf): void => {
      const { origin, terms, size } = (leaf.squares ??= squaresOf(leaf.piece, this.#form));
      const offset = query.map((x, c) => x - origin[c]);
      const square = offset.reduce((sum, x) => sum + x * x, 0);
      const points: number[] = [];
      for (let at = 0; at < terms.length; at += width + 1) {
        let numerator = terms[at + width] + square * terms[at + dimension];
        for (let c = 0; c < dimension; c++) numerator -= 2 * offset[c] * terms[at + c];
        points.push(numerator, terms[at + dimension]);
      }
      const noise = 4 * Number.EPSILON * (size + square);
      const barFor = (value: number): number => {
        const bar = value - 2 * slack * Math.sqrt(Math.max(value, 0)) - noise;
        // Coefficients dip below zero all along a curve of zeros, but no square does.
        return bar > 0 ? bar : -Infinity;
      };
      const before = best.value;
      const { u0, u1, v0, v1 } = leaf.piece;
      if (found) best.bar = barFor(before);
      minimise({ points, u0, u1, v0, v1 }, doubled, best, barFor);
      if (best.value < before) found = leaf.piece;
    };
    search(this.#tree, (min, max) => squareToBox(query, min, max), best, visit);
    if (!found) throw new RangeError("a query must lie near enough for the square of its distance to be finite");
    return { piece: found, u: best.u, v: best.v };
  }
}
