// The squared distance to a piece is itself a rational Bézier function, of twice the degree. Its
// coefficients bound it far better than a box does: from the centre of a sphere they are all equal,
// and a search ends at once.

import { privateArray } from "../../bindings/backend/scratch.js";
import { productFactor } from "./bernstein.js";
import { Minimum } from "./branch-and-bound.js";
import { toCartesian } from "./convex-hull.js";
import type { Form, Piece } from "./pieces.js";

/** With the piece as A / w about `origin`, the coefficients of the products: A w for each coordinate, then w², then |A|². */
interface Squares {
  form: Form;
  origin: number[];
  terms: Float64Array;
  /** The square of the piece's greatest distance from its origin, which sets the rounding of a distance. */
  size: number;
}

/** In the product of a patch with itself: where each pair of control points goes, and how much it counts there. */
interface Products {
  indices: number[];
  factors: number[];
}

function productsOf({ p, q }: Form): Products {
  const products: Products = { indices: [], factors: [] };
  for (let k = 0; k < (p + 1) * (q + 1); k++) {
    for (let l = 0; l <= k; l++) {
      const [ik, jk, il, jl] = [Math.floor(k / (q + 1)), k % (q + 1), Math.floor(l / (q + 1)), l % (q + 1)];
      products.indices.push((ik + il) * (2 * q + 1) + jk + jl);
      products.factors.push(productFactor(p, ik, p, il) * productFactor(q, jk, q, jl) * (k === l ? 0.5 : 1));
    }
  }
  return products;
}

/** A table of degrees 8 and 8 has 3,321. A larger one is not worth keeping for good. */
const KEPT_PRODUCTS = 4096;
const productsByDegrees = /* @__PURE__ */ new Map<string, Products>();

function squaresOf({ points, form }: Piece): Squares {
  const { p, q, width } = form;
  const products = productsByDegrees.get(`${p} ${q}`) ?? productsOf(form);
  if (products.indices.length <= KEPT_PRODUCTS) productsByDegrees.set(`${p} ${q}`, products);
  const { indices, factors } = products;
  const dimension = width - 1;
  const offsets = toCartesian(points, width);
  const origin = offsets.slice(0, dimension);
  let size = 0;
  for (let at = 0; at < offsets.length; at++) size = Math.max(size, (offsets[at] -= origin[at % dimension]) ** 2);
  const terms = privateArray((2 * p + 1) * (2 * q + 1) * (width + 1));
  for (let k = 0, pair = 0; k * width < points.length; k++) {
    for (let l = 0; l <= k; l++, pair++) {
      const weight = factors[pair] * points[k * width + dimension] * points[l * width + dimension];
      const at = indices[pair] * (width + 1);
      for (let c = 0; c < dimension; c++) {
        terms[at + c] += weight * (offsets[k * dimension + c] + offsets[l * dimension + c]);
        terms[at + width] += 2 * weight * offsets[k * dimension + c] * offsets[l * dimension + c];
      }
      terms[at + dimension] += 2 * weight;
    }
  }
  return { form: { p: 2 * p, q: 2 * q, width: 2 }, origin, terms, size: dimension * size };
}

/** Writes (numerator, weight) for each coefficient, and returns how far rounding may have moved their ratios. */
function squaresFrom(query: readonly number[], { origin, terms, size }: Squares, out: number[]): number {
  const dimension = query.length;
  let square = 0;
  for (let c = 0; c < dimension; c++) square += (query[c] - origin[c]) * (query[c] - origin[c]);
  let to = 0;
  for (let at = 0; at < terms.length; at += dimension + 2) {
    let numerator = terms[at + dimension + 1] + square * terms[at + dimension];
    for (let c = 0; c < dimension; c++) numerator -= 2 * (query[c] - origin[c]) * terms[at + c];
    out[to++] = numerator;
    out[to++] = terms[at + dimension];
  }
  if (out.length > to) out.length = to;
  return 4 * Number.EPSILON * (size + square);
}

const squaresByPiece = /* @__PURE__ */ new WeakMap<Piece, Squares>();

/** A search for the least squared distance from a point, to within `slack` of the distance. */
export class NearestSearch {
  readonly best: Minimum;
  readonly #points: number[] = [];
  #noise = 0;

  constructor(slack: number) {
    this.best = new Minimum((value) => {
      const cutoff = value - 2 * slack * Math.sqrt(Math.max(value, 0)) - this.#noise;
      // Coefficients dip below zero all along a curve of zeros, but no square does.
      return cutoff > 0 ? cutoff : -Infinity;
    });
  }

  /** The squared distance to a piece, for `best` to include. It is good until the next call, and undefined if it overflows. */
  squaredDistance(piece: Piece, query: readonly number[]): Piece | undefined {
    let squares = squaresByPiece.get(piece);
    if (!squares) squaresByPiece.set(piece, (squares = squaresOf(piece)));
    const { u0, u1, v0, v1 } = piece;
    this.#noise = squaresFrom(query, squares, this.#points);
    return this.#noise < Infinity ? { points: this.#points, form: squares.form, u0, u1, v0, v1 } : undefined;
  }
}
