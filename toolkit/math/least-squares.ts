// Finds the control points that meet equations, exactly or in the sense of least squares.
//
// Givens rotations fold one equation at a time into a banded triangle. That needs no pivoting,
// never squares the condition number as the normal equations would, and takes linear time.
//
// A loop's first points act at both of its ends. They are kept out of the band, in a border of
// columns that every row has, and get a small triangle of their own.

import type { Axis } from "../../bindings/backend/axis.js";
import { coxDeBoor } from "../../bindings/backend/ts/cox-de-boor.js";

/** A pivot this far below its column has no digits left. */
const SINGULAR = 1e-13;
/** Control points this much larger than the data would meet it to only seven digits. */
const WILD = 1e9;
/** A border's entries die away along a loop, and denormal numbers are a hundred times as slow. */
const VANISHED = 1e-140;
/** So heavy that the other equations cannot move this one by more than rounding. */
export const PIN_WEIGHT = 1e9;

const REMEDY = "use a lower degree, fewer control points, or points that are spread more evenly";

export function undetermined({ degree, knots }: Axis, i: number): RangeError {
  return new RangeError(
    `the points do not determine control point ${i}, which acts from ${knots[i]} to ${knots[i + degree + 1]}; ${REMEDY}`,
  );
}

export function tooWild(): RangeError {
  return new RangeError(`the spline would swing too far to be computed accurately; ${REMEDY}`);
}

/** The control points without a loop's repeats, and how many of them are in the border. */
export function unknownsOf({ degree, periodic, count }: Axis): { count: number; border: number } {
  return periodic ? { count: count - degree, border: Math.min(degree, count - degree) } : { count, border: 0 };
}

/** Repeats the first `length` numbers through the rest. */
export function closeLoop(points: Float64Array, length: number): Float64Array {
  for (let at = length; at < points.length; at++) points[at] = points[at - length];
  return points;
}

/** What the class below and its counterpart on the kernel both provide. Equations must come in order along the axis. */
export interface Solver {
  /** After `solve`, the sum of the squares that no choice of control points can remove. */
  readonly residual: number;
  /** Asks that the control points from `first` on, times `coefficients` that sum to 0, make `value`. */
  addDerivative(first: number, coefficients: Float64Array, value: ArrayLike<number>, weight: number): void;
  /** Asks that the spline pass through each point at its site. */
  addPoints(sites: Float64Array, points: Float64Array, weight: number): void;
  /** The control points, a loop's first ones again at its end. Throws if the equations do not fix them. */
  solve(): Float64Array;
}

export class LeastSquares implements Solver {
  residual = 0;
  readonly #basis: Axis;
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
  /** The first control point that acts at the last site. */
  #first = 0;

  constructor(basis: Axis, origin: Float64Array) {
    this.#basis = basis;
    this.#origin = origin;
    ({ count: this.#count, border: this.#border } = unknownsOf(basis));
    this.#row = new Float64Array(basis.degree + 1 + this.#border + origin.length);
    this.#rows = new Float64Array(this.#count * this.#row.length);
    this.#columnSizes = new Float64Array(this.#count);
  }

  addDerivative(first: number, coefficients: Float64Array, value: ArrayLike<number>, weight: number): void {
    this.add(first, coefficients, value, 0, weight, true);
  }

  addPoints(sites: Float64Array, points: Float64Array, weight: number): void {
    const { degree, knots, lastSpan } = this.#basis;
    const coefficients = new Float64Array(degree + 1);
    for (let i = 0; i < sites.length; i++) {
      while (this.#first < lastSpan && sites[i] >= knots[this.#first + degree + 1]) this.#first++;
      coxDeBoor(this.#basis, this.#first, sites[i], 0, coefficients, 0);
      this.add(this.#first, coefficients, points, i * this.#origin.length, weight);
    }
  }

  /**
   * Asks that the control points from `first` on, times `coefficients`, make the point at `at` in `values`.
   * Equations must come in the order of `first`. The coefficients of a derivative sum to 0, and not to 1.
   */
  add(
    first: number,
    coefficients: Float64Array,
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
    const band = this.#basis.degree + 1;
    for (let k = 0; k < band + border; k++) row[k] = 0;
    for (let k = 0; k < band; k++) {
      const column = first + k < count ? first + k : (first + k) % count;
      const coefficient = weight * coefficients[k];
      row[column < border ? band + column : k] += coefficient;
      if (Math.abs(coefficient) > sizes[column]) sizes[column] = Math.abs(coefficient);
    }
    for (let c = 0; c < origin.length; c++) {
      const offset = derivative ? values[at + c] : values[at + c] - origin[c];
      row[band + border + c] = weight * offset;
      const size = Math.abs(derivative ? weight * offset : offset);
      if (size > this.#extent) this.#extent = size;
    }
    for (let k = 0; k < band; k++) if (row[k] !== 0) this.#rotate(first + k, k, k);
    for (let k = 0; k < border; k++) {
      if (Math.abs(row[band + k]) < VANISHED) continue;
      this.#rotate(k, band + k, 0);
    }
    for (let j = band + border; j < row.length; j++) this.residual += row[j] * row[j];
  }

  /** Clears the equation's entry `from` against an unknown's row, whose band lies `shift` places on. */
  #rotate(unknown: number, from: number, shift: number): void {
    const row = this.#row;
    const rows = this.#rows;
    const band = this.#basis.degree + 1;
    const at = unknown * row.length;
    const pivot = rows[at + from - shift];
    const square = pivot * pivot + row[from] * row[from];
    if (square === 0) return;
    const reciprocal = 1 / Math.sqrt(square);
    const cos = pivot * reciprocal;
    const sin = row[from] * reciprocal;
    for (let j = from; j < row.length; j++) {
      const entry = j < band ? at + j - shift : at + j;
      const kept = rows[entry];
      const sum = cos * kept + sin * row[j];
      rows[entry] = j < band + this.#border && Math.abs(sum) < VANISHED ? 0 : sum;
      row[j] = cos * row[j] - sin * kept;
    }
  }

  solve(): Float64Array {
    const { degree } = this.#basis;
    const [rows, origin, count, border] = [this.#rows, this.#origin, this.#count, this.#border];
    const [width, length] = [origin.length, this.#row.length];
    const points = new Float64Array(this.#basis.count * width);
    const limit = WILD * this.#extent;
    for (let step = 0; step < count; step++) {
      // The border first, since the band's rows refer to it.
      const i = step < border ? border - 1 - step : count - 1 - (step - border);
      const at = i * length;
      const pivot = rows[i < border ? at + degree + 1 + i : at];
      if (!(pivot > SINGULAR * this.#columnSizes[i])) throw undetermined(this.#basis, i);
      for (let c = 0; c < width; c++) {
        let sum = rows[at + length - width + c];
        for (let k = 1; k <= degree && i + k < count; k++) sum -= rows[at + k] * points[(i + k) * width + c];
        for (let k = i < border ? i + 1 : 0; k < border; k++) sum -= rows[at + degree + 1 + k] * points[k * width + c];
        points[i * width + c] = sum / pivot;
        if (!(Math.abs(sum / pivot) <= limit)) throw tooWild();
      }
    }
    for (let at = 0; at < count * width;) for (let c = 0; c < width; c++) points[at++] += origin[c];
    return closeLoop(points, count * width);
  }
}
