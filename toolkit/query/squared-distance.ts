// The nearest point among Bézier pieces.
//
// The squared distance to a piece is itself a rational Bézier function, of twice the degree. Its
// coefficients bound it far better than a box does: from the centre of a sphere they are all equal,
// and the search ends at once.

import { privateArray } from "../../bindings/backend/scratch.js";
import { binomial } from "../../bindings/backend/ts/rational.js";
import type { Form, Piece } from "../common/bezier-pieces.js";
import { buildTree, search, squareToBox, type BoxTree } from "../common/box-tree.js";
import { Minimum } from "../common/branch-and-bound.js";
import { toCartesian } from "../common/convex-hull.js";

interface Leaf {
  piece: Piece;
  /** Made when a query first comes near. */
  squares?: Squares;
}

/** For each coefficient: A w for each coordinate, then w², then |A|². A is taken about `origin`. */
interface Squares {
  origin: number[];
  terms: Float64Array;
  /** The square of the piece's reach from its origin, which sets the rounding of a distance. */
  size: number;
}

/** In the product of a patch with itself: where each pair of control points goes, and how much it counts there. */
interface Products {
  places: number[];
  shares: number[];
}

function productsOf({ p, q }: Form): Products {
  const products: Products = { places: [], shares: [] };
  const share = (n: number, a: number, b: number): number => (binomial(n, a) * binomial(n, b)) / binomial(2 * n, a + b);
  for (let k = 0; k < (p + 1) * (q + 1); k++) {
    for (let l = 0; l <= k; l++) {
      const [ik, jk, il, jl] = [Math.floor(k / (q + 1)), k % (q + 1), Math.floor(l / (q + 1)), l % (q + 1)];
      products.places.push((ik + il) * (2 * q + 1) + jk + jl);
      products.shares.push(share(p, ik, il) * share(q, jk, jl) * (k === l ? 0.5 : 1));
    }
  }
  return products;
}

function squaresOf({ points }: Piece, { p, q, width }: Form, { places, shares }: Products): Squares {
  const dimension = width - 1;
  const offsets = toCartesian(points, width);
  const origin = offsets.slice(0, dimension);
  let size = 0;
  for (let at = 0; at < offsets.length; at++) size = Math.max(size, (offsets[at] -= origin[at % dimension]) ** 2);
  const terms = privateArray((2 * p + 1) * (2 * q + 1) * (width + 1));
  for (let k = 0, pair = 0; k * width < points.length; k++) {
    for (let l = 0; l <= k; l++, pair++) {
      const weight = shares[pair] * points[k * width + dimension] * points[l * width + dimension];
      const at = places[pair] * (width + 1);
      for (let c = 0; c < dimension; c++) {
        terms[at + c] += weight * (offsets[k * dimension + c] + offsets[l * dimension + c]);
        terms[at + width] += 2 * weight * offsets[k * dimension + c] * offsets[l * dimension + c];
      }
      terms[at + dimension] += 2 * weight;
    }
  }
  return { origin, terms, size: dimension * size };
}

export class Nearest {
  readonly #form: Form;
  readonly #products: Products;
  readonly #tree: BoxTree<Leaf>;

  constructor(pieces: readonly Piece[], form: Form) {
    this.#form = form;
    this.#products = productsOf(form);
    this.#tree = buildTree(
      pieces.map((piece): Leaf => ({ piece, squares: undefined })),
      form.width - 1,
    );
  }

  /** For each query, no point is nearer than the one reported by more than `slack`, or than squares can tell. */
  find(
    queries: Float64Array,
    slack: number,
    report: (index: number, piece: Piece, u: number, v: number) => void,
  ): void {
    const { p, q, width } = this.#form;
    const dimension = width - 1;
    const filled = (length: number): number[] => Array.from({ length }, () => 0.5);
    const [query, offset, points, noise] = [dimension, dimension, 2 * (2 * p + 1) * (2 * q + 1), 1].map(filled);
    const best = new Minimum({ p: 2 * p, q: 2 * q, width: 2 }, (value) => {
      const bar = value - 2 * slack * Math.sqrt(Math.max(value, 0)) - noise[0];
      // Coefficients dip below zero all along a curve of zeros, but no square does.
      return bar > 0 ? bar : -Infinity;
    });
    let found: Partial<Leaf> = {};
    const visit = (leaf: Leaf): void => {
      const { origin, terms, size } = (leaf.squares ??= squaresOf(leaf.piece, this.#form, this.#products));
      let square = 0;
      for (let c = 0; c < dimension; c++) square += (offset[c] = query[c] - origin[c]) * offset[c];
      for (let at = 0, to = 0; to < points.length; at += width + 1, to += 2) {
        let numerator = terms[at + width] + square * terms[at + dimension];
        for (let c = 0; c < dimension; c++) numerator -= 2 * offset[c] * terms[at + c];
        points[to] = numerator;
        points[to + 1] = terms[at + dimension];
      }
      noise[0] = 4 * Number.EPSILON * (size + square);
      const before = best.value;
      const { u0, u1, v0, v1 } = leaf.piece;
      best.include({ points, u0, u1, v0, v1 });
      if (best.value < before) found = leaf;
    };
    const reach = (min: number[], max: number[]): number => squareToBox(query, min, max);
    for (let i = 0; i * dimension < queries.length; i++) {
      for (let c = 0; c < dimension; c++) query[c] = queries[i * dimension + c];
      best.reset();
      search(this.#tree, reach, best, visit);
      if (best.value === Infinity || !found.piece)
        throw new RangeError("a query must lie near enough for the square of its distance to be finite");
      report(i, found.piece, best.u, best.v);
    }
  }
}
