// Products of polynomials in Bernstein form. With the binomials multiplied in, a product is a convolution.

import { binomials } from "../../face/binomials.js";
import { plusTimes } from "../../math/vector.js";

/** Coefficients in rows, each times its two binomials. A polynomial in one variable has one column. */
export interface Scaled {
  values: number[];
  columns: number;
}

function rescale(values: readonly number[], columns: number, divides: boolean): number[] {
  const [down, across] = [binomials(values.length / columns - 1), binomials(columns - 1)];
  const own = values.slice();
  for (let i = 0, at = 0; i < down.length; i++)
    for (let j = 0; j < columns; j++, at++) own[at] *= divides ? 1 / (down[i] * across[j]) : down[i] * across[j];
  return own;
}

export function scaled(coefficients: readonly number[], columns = 1): Scaled {
  return { values: rescale(coefficients, columns, false), columns };
}

export function coefficientsOf({ values, columns }: Scaled): number[] {
  return rescale(values, columns, true);
}

export function product(a: Scaled, b: Scaled): Scaled {
  const columns = a.columns + b.columns - 1;
  const [aRows, bRows] = [a.values.length / a.columns, b.values.length / b.columns];
  const values = new Array<number>((aRows + bRows - 1) * columns).fill(0);
  for (let i = 0; i < aRows; i++) {
    for (let j = 0; j < a.columns; j++) {
      const x = a.values[i * a.columns + j];
      for (let k = 0, from = 0; k < bRows; k++)
        for (let l = 0; l < b.columns; l++) values[(i + k) * columns + j + l] += x * b.values[from++];
    }
  }
  return { values, columns };
}

/** a + factor b, where both have the same degrees. */
export function sum(a: Scaled, b: Scaled, factor = 1): Scaled {
  return { values: plusTimes(a.values, b.values, factor), columns: a.columns };
}

/** The degree along the axis is at least 1. */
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
