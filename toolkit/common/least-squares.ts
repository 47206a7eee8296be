// Finds the control points that meet equations, exactly or in the sense of least squares.
//
// Givens rotations fold one equation at a time into a banded triangle. That needs no pivoting,
// never squares the condition number as the normal equations would, and takes linear time.
//
// A loop's first points act at both of its ends. They are kept out of the band, in a border of
// columns that every row has, and get a small triangle of their own.

import { countOf, type Knotted } from "./knot-vector.js";

/** A pivot this far below its column has no digits left. */
const SINGULAR = 1e-13;
/** Control points this much larger than the data would meet it to only seven digits. */
const WILD = 1e9;
/** A border's entries die away along a loop, and denormal numbers are a hundred times as slow. */
const VANISHED = 1e-140;
/** So heavy that the other equations cannot move this one by more than rounding. */
export const PIN_WEIGHT = 1e9;

const REMEDY = "use a lower degree, fewer control points, or points that are spread more evenly";

export class LeastSquares {
  /** The sum of the squares that no choice of control points can remove. */
  residual = 0;
  readonly #basis: Knotted;
  /** Solving for offsets from this keeps a constant coordinate exact, and a far origin harmless. */
  readonly #origin: Float64Array;
  readonly #count: number;
  readonly #border: number;
  /** An equation: degree + 1 entries of the band, then the border, then the right-hand side. */
  readonly #row: Float64Array;
  /** The same for each unknown, with the band starting at its diagonal. */
  readonly #rows: Float64Array;
  readonly #columnSizes: Float64Array;
  #extent = 0;

  constructor(basis: Knotted, origin: Float64Array) {
    this.#basis = basis;
    this.#origin = origin;
    this.#count = countOf(basis) - (basis.periodic ? basis.degree : 0);
    this.#border = basis.periodic ? Math.min(basis.degree, this.#count) : 0;
    this.#row = new Float64Array(basis.degree + 1 + this.#border + origin.length);
    this.#rows = new Float64Array(this.#count * this.#row.length);
    this.#columnSizes = new Float64Array(this.#count);
  }

  /**
   * Asks that the control points from `first` on, times `shares`, make the point at `at` in `values`.
   * Equations must come in the order of `first`. The shares of a derivative sum to 0, and not to 1.
   */
  add(
    first: number,
    shares: Float64Array,
    values: ArrayLike<number>,
    at: number,
    weight = 1,
    derivative = false,
  ): void {
    const row = this.#row;
    const origin = this.#origin;
    const sizes = this.#columnSizes;
    const count = this.#count;
    const border = this.#border;
    const reach = this.#basis.degree + 1;
    for (let k = 0; k < reach + border; k++) row[k] = 0;
    for (let k = 0; k < reach; k++) {
      const column = first + k < count ? first + k : (first + k) % count;
      const share = weight * shares[k];
      row[column < border ? reach + column : k] += share;
      if (Math.abs(share) > sizes[column]) sizes[column] = Math.abs(share);
    }
    for (let c = 0; c < origin.length; c++) {
      const offset = derivative ? values[at + c] : values[at + c] - origin[c];
      row[reach + border + c] = weight * offset;
      const size = Math.abs(derivative ? weight * offset : offset);
      if (size > this.#extent) this.#extent = size;
    }
    for (let k = 0; k < reach; k++) if (row[k] !== 0) this.#rotate(first + k, k, k);
    for (let k = 0; k < border; k++) {
      if (Math.abs(row[reach + k]) < VANISHED) continue;
      this.#rotate(k, reach + k, 0);
    }
    for (let j = reach + border; j < row.length; j++) this.residual += row[j] * row[j];
  }

  /** Clears the equation's entry `from` against an unknown's row, whose band lies `shift` places on. */
  #rotate(unknown: number, from: number, shift: number): void {
    const row = this.#row;
    const rows = this.#rows;
    const reach = this.#basis.degree + 1;
    const at = unknown * row.length;
    const pivot = rows[at + from - shift];
    const square = pivot * pivot + row[from] * row[from];
    if (square === 0) return;
    const reciprocal = 1 / Math.sqrt(square);
    const cos = pivot * reciprocal;
    const sin = row[from] * reciprocal;
    for (let j = from; j < row.length; j++) {
      const own = j < reach ? at + j - shift : at + j;
      const kept = rows[own];
      const sum = cos * kept + sin * row[j];
      rows[own] = j < reach + this.#border && Math.abs(sum) < VANISHED ? 0 : sum;
      row[j] = cos * row[j] - sin * kept;
    }
  }

  /** The control points, a loop's first ones again at its end. Throws if the equations do not fix them. */
  solve(): Float64Array {
    const { degree, knots } = this.#basis;
    const [rows, origin, count, border] = [this.#rows, this.#origin, this.#count, this.#border];
    const [width, length] = [origin.length, this.#row.length];
    const points = new Float64Array(countOf(this.#basis) * width);
    const limit = WILD * this.#extent;
    for (let step = 0; step < count; step++) {
      // The border first, since the band's rows refer to it.
      const i = step < border ? border - 1 - step : count - 1 - (step - border);
      const at = i * length;
      const pivot = rows[i < border ? at + degree + 1 + i : at];
      if (!(pivot > SINGULAR * this.#columnSizes[i])) {
        throw new RangeError(
          `the points do not determine control point ${i}, which acts from ${knots[i]} to ${knots[i + degree + 1]}; ${REMEDY}`,
        );
      }
      for (let c = 0; c < width; c++) {
        let sum = rows[at + length - width + c];
        for (let k = 1; k <= degree && i + k < count; k++) sum -= rows[at + k] * points[(i + k) * width + c];
        for (let k = i < border ? i + 1 : 0; k < border; k++) sum -= rows[at + degree + 1 + k] * points[k * width + c];
        points[i * width + c] = sum / pivot;
        if (!(Math.abs(sum / pivot) <= limit))
          throw new RangeError(`the spline would swing too far to be computed accurately; ${REMEDY}`);
      }
    }
    for (let at = 0; at < count * width;) for (let c = 0; c < width; c++) points[at++] += origin[c];
    for (let at = count * width; at < points.length; at++) points[at] = points[at - count * width];
    return points;
  }
}
