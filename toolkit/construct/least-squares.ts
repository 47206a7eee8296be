// Finds the control points that meet conditions, exactly or in the sense of least squares.
//
// Givens rotations fold one equation at a time into a banded triangle. That needs no pivoting,
// never squares the condition number as the normal equations would, and takes linear time.

import { Axis } from "../../bindings/backend/axis.js";
import { coxDeBoor } from "../../bindings/backend/ts/cox-de-boor.js";
import { countOf, type Knotted } from "../common/knot-vector.js";
import type { Strip } from "../edit/strip.js";

/** The derivative of this order at u is to be `value`. */
export interface Condition {
  u: number;
  order: number;
  value: ArrayLike<number>;
  /** Its share in a least-squares fit. By default 1. */
  weight?: number;
}

/** A pivot this far below its column has no digits left. */
const SINGULAR = 1e-13;
/** Control points this much larger than the data would meet it to only seven digits. */
const WILD = 1e9;

class Band {
  readonly #reach: number;
  readonly #width: number;
  /** Each row has `reach` entries from its diagonal on, then its right-hand side. */
  readonly #rows: Float64Array;
  readonly #columnSizes: Float64Array;

  constructor(count: number, reach: number, width: number) {
    this.#reach = reach;
    this.#width = width;
    this.#rows = new Float64Array(count * (reach + width));
    this.#columnSizes = new Float64Array(count);
  }

  /** Equations must come in the order of their `first` columns. `row` is used up. */
  add(first: number, row: Float64Array): void {
    const [rows, reach] = [this.#rows, this.#reach];
    const end = Math.min(reach, this.#columnSizes.length - first);
    for (let k = 0; k < end; k++)
      this.#columnSizes[first + k] = Math.max(this.#columnSizes[first + k], Math.abs(row[k]));
    for (let k = 0; k < end; k++) {
      if (row[k] === 0) continue;
      const at = (first + k) * row.length;
      const length = Math.hypot(rows[at], row[k]);
      const [cos, sin] = [rows[at] / length, row[k] / length];
      for (let j = k; j < row.length; j++) {
        const own = at + (j < reach ? j - k : j);
        const kept = rows[own];
        rows[own] = cos * kept + sin * row[j];
        row[j] = cos * row[j] - sin * kept;
      }
    }
  }

  /** The unknowns, or the index of one that the equations do not determine. */
  solve(): Float64Array | number {
    const [rows, reach, width] = [this.#rows, this.#reach, this.#width];
    const count = this.#columnSizes.length;
    const unknowns = new Float64Array(count * width);
    for (let i = count - 1; i >= 0; i--) {
      const at = i * (reach + width);
      if (!(rows[at] > SINGULAR * this.#columnSizes[i])) return i;
      for (let c = 0; c < width; c++) {
        let sum = rows[at + reach + c];
        for (let k = 1; k < reach && i + k < count; k++) sum -= rows[at + k] * unknowns[(i + k) * width + c];
        unknowns[i * width + c] = sum / rows[at];
      }
    }
    return unknowns;
  }
}

/** The first condition is a position. */
export function solve(basis: Knotted, conditions: readonly Condition[]): Strip {
  const { degree, knots, periodic } = basis;
  const axis = new Axis(degree, knots, periodic);
  const count = countOf(basis) - (periodic ? degree : 0);
  // Taken in the order first, last, second ... the cyclic matrix of a loop is a band twice as wide.
  const column = (index: number): number =>
    periodic ? Math.min(2 * (index % count), 2 * (count - (index % count)) - 1) : index;
  const reach = Math.min((periodic ? 2 : 1) * (degree + 1), count);
  // Solving for offsets keeps a constant coordinate exact, and a far origin harmless.
  const origin = conditions[0].value;
  const width = origin.length;
  const spans = conditions.map(({ u }) => axis.locate(u));
  const firsts = spans.map((span) => {
    let first = count;
    for (let k = 0; k <= degree; k++) first = Math.min(first, column(span + k));
    return first;
  });

  const band = new Band(count, reach, width);
  const values = new Float64Array(degree + 1);
  const row = new Float64Array(reach + width);
  let extent = 0;
  for (const i of [...conditions.keys()].sort((a, b) => firsts[a] - firsts[b])) {
    const { u, order, value, weight = 1 } = conditions[i];
    coxDeBoor(axis, spans[i], u, order, values, 0);
    const scale = weight / (order === 0 ? 1 : values.reduce((sum, x) => sum + Math.abs(x), 0));
    row.fill(0);
    for (let k = 0; k <= degree; k++) row[column(spans[i] + k) - firsts[i]] += scale * values[k];
    for (let c = 0; c < width; c++) {
      row[reach + c] = scale * (value[c] - (order === 0 ? origin[c] : 0));
      extent = Math.max(extent, Math.abs(row[reach + c]) / weight);
    }
    band.add(firsts[i], row);
  }

  const unknowns = band.solve();
  const remedy = "use a lower degree, fewer control points, or points that are spread more evenly";
  if (typeof unknowns === "number") {
    const index = Array.from({ length: count }, (_, i) => column(i)).indexOf(unknowns);
    throw new RangeError(
      `the points do not determine control point ${index}, which acts from ${knots[index]} to ${knots[index + degree + 1]}; ${remedy}`,
    );
  }
  if (!unknowns.every((x) => Math.abs(x) <= WILD * extent))
    throw new RangeError(`the spline would swing too far to be computed accurately; ${remedy}`);
  const points = new Float64Array(countOf(basis) * width).map(
    (_, at) => origin[at % width] + unknowns[column(Math.floor(at / width)) * width + (at % width)],
  );
  return { degree, knots, periodic, width, points };
}
