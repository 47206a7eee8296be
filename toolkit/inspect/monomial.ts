// Polynomials as sums of powers of t. They are quick and familiar, and less accurate than Bézier
// points: docs/toolbox.md says by how much.

import { binomial } from "../../bindings/backend/ts/rational.js";
import { checkChoice, checkFinite, checkInteger, wrongValue } from "../../bindings/spline/check.js";
import { MAX_DEGREE, MAX_OUTPUT } from "../../bindings/spline/limits.js";
import type { Coordinates } from "../../bindings/spline/spline.js";
import { readData, rowsOf, type Points } from "../construct/data-points.js";
import { minus, plus, plusTimes, times } from "../math/vector.js";

function readTerms(name: string, value: Points): number[][] {
  const terms = rowsOf(readData(value, undefined, 1, name));
  if (terms.length > MAX_DEGREE + 1) throw wrongValue(`${name}.length`, `at most ${MAX_DEGREE + 1}`, terms.length);
  return terms;
}

/** The coefficients of 1, t, t² ... of the Bézier with these control points over [0, 1]. */
export function toMonomial(points: ArrayLike<Coordinates>): number[][] {
  const differences = readTerms("points", points);
  const degree = differences.length - 1;
  for (let k = 1; k <= degree; k++)
    for (let i = degree; i >= k; i--) differences[i] = minus(differences[i], differences[i - 1]);
  return differences.map((difference, k) => times(difference, binomial(degree, k)));
}

/** The Bézier points over [0, 1] of the polynomial with these coefficients of 1, t, t² ... */
export function fromMonomial(coefficients: ArrayLike<Coordinates>): number[][] {
  const points = readTerms("coefficients", coefficients).map((term, k, all) =>
    term.map((x) => x / binomial(all.length - 1, k)),
  );
  for (let k = points.length - 1; k > 0; k--)
    for (let i = k; i < points.length; i++) points[i] = plus(points[i], points[i - 1]);
  return points;
}

/** The polynomial with these coefficients of 1, t, t² ..., at t. */
export function horner(coefficients: ArrayLike<Coordinates>, t: number): number[] {
  checkFinite("t", t);
  return readTerms("coefficients", coefficients).reduceRight((sum, term) => plusTimes(term, sum, t));
}

/** The polynomial at t = 0, 1 / steps ... 1, with only additions for each point. */
export function forwardDifferences(coefficients: ArrayLike<Coordinates>, steps: number): IterableIterator<number[]> {
  const terms = readTerms("coefficients", coefficients);
  checkInteger("steps", steps, 1, MAX_OUTPUT);
  // From the coefficients: differences of evaluated points would cancel before the first step.
  // `surjections[k]` is the kth difference of xⁿ at 0.
  const differences = terms.map((term) => term.map(() => 0));
  let surjections = [1];
  terms.forEach((term, n) => {
    surjections.forEach((count, k) => (differences[k] = plusTimes(differences[k], term, count / steps ** n)));
    surjections = [...surjections, 0].map((count, k, row) => (k > 0 ? k * (count + row[k - 1]) : 0));
  });
  return (function* () {
    for (let step = 0; step <= steps; step++) {
      yield [...differences[0]];
      for (let k = 1; k < differences.length; k++) differences[k].forEach((x, c) => (differences[k - 1][c] += x));
    }
  })();
}

/** Each matrix as a divisor and its rows, for 1, t, t² and t³. */
// prettier-ignore
const CUBIC_BASES = {
  bezier: [1, [1, 0, 0, 0], [-3, 3, 0, 0], [3, -6, 3, 0], [-1, 3, -3, 1]],
  "b-spline": [6, [1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]],
  hermite: [1, [1, 0, 0, 0], [0, 0, 1, 0], [-3, 3, -2, -1], [2, -2, 1, 1]],
  "catmull-rom": [2, [0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]],
  interpolating: [2, [2, 0, 0, 0], [-11, 18, -9, 2], [18, -45, 36, -9], [-9, 27, -27, 9]],
} as const;

/**
 * The matrix M of a uniform cubic, which is [1 t t² t³] M [p0 p1 p2 p3]ᵀ. Hermite's four are the
 * two ends, then their tangents. The interpolating cubic meets its points at 0, 1/3, 2/3 and 1.
 */
export function cubicBasis(name: "bezier" | "b-spline" | "hermite" | "catmull-rom" | "interpolating"): number[][] {
  const [divisor, ...rows] =
    CUBIC_BASES[checkChoice("name", (name as unknown) ?? null, Object.keys(CUBIC_BASES) as (typeof name)[])];
  return rows.map((row) => row.map((entry) => entry / divisor));
}
