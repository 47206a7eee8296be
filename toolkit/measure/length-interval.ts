// Arc length within one interval of the adaptive quadrature, as a polynomial and as its inverse.
//
// Quadrature leaves the speed at the nodes. Its integral, divided by the interval's length, is the fraction of that
// length which is reached at x, from -1 to 1. The inverse is interpolated on equal cells of that fraction, so that a
// query needs no search and no iteration. Each part is worked out when it is first needed.

import { CHEBYSHEV, integralPowers, NODES } from "../bezier/quadrature.js";
import { RootSearch } from "../math/roots.js";

// Each interval has a record of `RECORD` numbers. It starts with the fraction's coefficients for the powers of x, from 0 to 17.
const TERMS = 18;
/** A bound on the fraction's second derivative; 0 until the coefficients are there. */
const BEND = 18;
/** The error allowed in a fraction. */
const ACCURACY = 19;
/**
 * For each cell: 1 once it is interpolated, or -1 if that is not accurate, as where the speed vanishes. Then its
 * interpolant, in Newton form.
 */
const FIRST_CELL = 20;
const CELLS = 8;
const CELL = 9;
export const RECORD = 92;

/** Where a cell is interpolated, from 0 to 1: the roots of T_8, outermost first. */
const SITES = /* @__PURE__ */ Float64Array.from(
  [0, 7, 1, 6, 2, 5, 3, 4],
  (k) => Math.sin((Math.PI * (k + 0.5)) / 16) ** 2,
);

const search = /* @__PURE__ */ new RootSearch();
const chebyshev = /* @__PURE__ */ new Float64Array(NODES);

/** Where `fractionAt` leaves the derivative. A module's own `let` would box each number. */
const slope = /* @__PURE__ */ new Float64Array(1);

/** The fraction at x. Horner's rule takes the even and the odd terms separately, so that the processor can overlap the two. */
export function fractionAt(records: Float64Array, at: number, x: number): number {
  const square = x * x;
  let even = records[at + TERMS - 2];
  let odd = records[at + TERMS - 1];
  let evenSlope = 0;
  let oddSlope = 0;
  for (let i = at + TERMS - 4; i >= at; i -= 2) {
    evenSlope = evenSlope * square + even;
    oddSlope = oddSlope * square + odd;
    even = even * square + records[i];
    odd = odd * square + records[i + 1];
  }
  slope[0] = odd + 2 * x * (evenSlope + x * oddSlope);
  return even + x * odd;
}

export function isPrepared(records: Float64Array, at: number): boolean {
  return records[at + BEND] !== 0;
}

/**
 * Fills in the coefficients. It goes by way of the Chebyshev series, whose terms fall fast: straight from the speeds,
 * the sums would cancel.
 */
export function prepareRecord(records: Float64Array, at: number, interval: Float64Array, tolerance: number): void {
  const matrix = integralPowers();
  const scale = 1 / interval[2];
  for (let k = 0; k < NODES; k++) {
    let sum = 0;
    for (let j = 0; j < NODES; j++) sum += CHEBYSHEV[k * NODES + j] * interval[3 + j];
    chebyshev[k] = sum * scale;
  }
  let bend = 1e-300;
  for (let i = 1; i < TERMS; i++) {
    let sum = 0;
    for (let k = i - 1; k < NODES; k += 2) sum += matrix[i * NODES + k] * chebyshev[k];
    records[at + i] = sum;
    records[at] += i % 2 ? sum : -sum;
    bend += i * (i - 1) * Math.abs(sum);
  }
  records[at + BEND] = bend;
  records[at + ACCURACY] = Math.max(tolerance * scale, 2e-15);
}

/**
 * The x at which a fraction is reached, from a guess. After a Newton step h, the fraction is off by at most h² times
 * the bound on its second derivative.
 */
function solve(records: Float64Array, at: number, fraction: number, guess: number, accuracy: number): number {
  search.begin(-1, 1, -1, 1, 1e-15, Math.sqrt(accuracy / records[at + BEND]), guess);
  while (search.step(fractionAt(records, at, search.x) - fraction, slope[0]));
  return search.x;
}

function interpolant(records: Float64Array, form: number, s: number): number {
  const high =
    ((records[form + 8] * (s - SITES[6]) + records[form + 7]) * (s - SITES[5]) + records[form + 6]) * (s - SITES[4]) +
    records[form + 5];
  const low =
    ((records[form + 4] * (s - SITES[2]) + records[form + 3]) * (s - SITES[1]) + records[form + 2]) * (s - SITES[0]) +
    records[form + 1];
  return low + high * ((s - SITES[0]) * (s - SITES[1]) * ((s - SITES[2]) * (s - SITES[3])));
}

function interpolateCell(records: Float64Array, at: number, cell: number): void {
  const form = at + FIRST_CELL + CELL * cell;
  const accuracy = records[at + ACCURACY];
  for (let k = 0; k < SITES.length; k++) {
    const fraction = (cell + SITES[k]) / CELLS;
    const guess = k > 1 ? records[form + k - 1] : 2 * fraction - 1;
    records[form + 1 + k] = solve(records, at, fraction, guess, accuracy / 1024);
  }
  for (let order = 1; order < SITES.length; order++) {
    for (let k = SITES.length - 1; k >= order; k--)
      records[form + 1 + k] = (records[form + 1 + k] - records[form + k]) / (SITES[k] - SITES[k - order]);
  }
  // Such an interpolant errs most at its ends and its middle.
  const holds = (s: number): boolean =>
    Math.abs(fractionAt(records, at, interpolant(records, form, s)) - (cell + s) / CELLS) <= accuracy;
  records[form] = holds(0) && holds(0.5) && holds(1) ? 1 : -1;
}

/** The x at which a fraction from 0 to 1 is reached. */
export function xAtFraction(records: Float64Array, at: number, fraction: number): number {
  const cell = fraction < 1 ? (CELLS * fraction) | 0 : CELLS - 1;
  const form = at + FIRST_CELL + CELL * cell;
  if (records[form] === 0) interpolateCell(records, at, cell);
  return records[form] > 0
    ? interpolant(records, form, CELLS * fraction - cell)
    : solve(records, at, fraction, 2 * fraction - 1, records[at + ACCURACY]);
}
