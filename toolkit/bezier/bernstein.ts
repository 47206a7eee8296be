// Bernstein products, and the other arithmetic on polynomials in Bernstein form, in one variable or two.
//
// It is done in the scaled Bernstein form, where each coefficient has its binomials multiplied in.
// A product is then a plain convolution.

import { binomial } from "../../bindings/backend/ts/rational.js";
import { plusTimes, type Vector } from "../math/vector.js";

const pascal: number[][] = [];

/** Row n of Pascal's triangle. */
export function binomials(n: number): Vector {
  return (pascal[n] ??= Array.from({ length: n + 1 }, (_, k) => binomial(n, k)));
}

/** The factor in B(i, m) B(j, n) = factor B(i + j, m + n). */
export function productFactor(m: number, i: number, n: number, j: number): number {
  return (binomials(m)[i] * binomials(n)[j]) / binomials(m + n)[i + j];
}

/** The product of two polynomials in one variable, in scaled form. It is added to `sum`, if that is given. */
export function convolve(a: Vector, b: Vector, sum = new Array<number>(a.length + b.length - 1).fill(0)): number[] {
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) sum[i + j] += a[i] * b[j];
  return sum;
}

/** The product of two polynomials in one variable, each given by its ordinary Bernstein coefficients. */
export function multiply(a: Vector, b: Vector): number[] {
  return coefficientsOf(product(scaled(a), scaled(b)));
}

/** A polynomial in scaled form. Axis 0 runs down the rows, and axis 1 along them. */
export interface Scaled {
  values: number[];
  columns: number;
}

function rescale(values: Vector, columns: number, divides: boolean): number[] {
  const [down, across] = [binomials(values.length / columns - 1), binomials(columns - 1)];
  const result = values.slice();
  for (let i = 0, at = 0; i < down.length; i++)
    for (let j = 0; j < columns; j++, at++)
      result[at] = divides ? values[at] / (down[i] * across[j]) : values[at] * (down[i] * across[j]);
  return result;
}

/** From ordinary Bernstein coefficients, by default in one row. */
export function scaled(coefficients: Vector, columns = coefficients.length): Scaled {
  return { values: rescale(coefficients, columns, false), columns };
}

/** Back to ordinary Bernstein coefficients. */
export function coefficientsOf({ values, columns }: Scaled): number[] {
  return rescale(values, columns, true);
}

export function product(a: Scaled, b: Scaled): Scaled {
  const columns = a.columns + b.columns - 1;
  const [aRows, bRows] = [a.values.length / a.columns, b.values.length / b.columns];
  const values = new Array<number>((aRows + bRows - 1) * columns).fill(0);
  for (let at = 0; at < a.values.length; at++) {
    const x = a.values[at];
    const corner = Math.floor(at / a.columns) * columns + (at % a.columns);
    for (let k = 0, from = 0; k < bRows; k++)
      for (let j = 0, to = corner + k * columns; j < b.columns; j++) values[to + j] += x * b.values[from++];
  }
  return { values, columns };
}

/** a + factor b, where both have the same degrees. */
export function sum(a: Scaled, b: Scaled, factor = 1): Scaled {
  return { values: plusTimes(a.values, b.values, factor), columns: a.columns };
}

/** The degree along the axis must be at least 1. */
export function derivative({ values, columns }: Scaled, axis: number): Scaled {
  const rows = values.length / columns;
  const [degree, step] = axis === 0 ? [rows - 1, columns] : [columns - 1, 1];
  const slopes: number[] = [];
  for (let i = 0; i < rows - 1 + axis; i++) {
    for (let j = 0; j < columns - axis; j++) {
      const k = axis === 0 ? i : j;
      slopes.push((k + 1) * values[i * columns + j + step] - (degree - k) * values[i * columns + j]);
    }
  }
  return { values: slopes, columns: columns - axis };
}
