// The columns of a table of samples, which the writers of CSV, JSON and .npy share.

import type { Samples, Series } from "../samples.js";

export const AXES = ["u", "v", "w"];

/** "" for the position, and then "du", "dv", "duu", "duv" ... */
export function labelOf(orders: readonly number[]): string {
  const letters = orders.map((order, a) => AXES[a].repeat(order)).join("");
  return letters && `d${letters}`;
}

/** `width` adjacent columns, row by row. Without `values`, they are filled with NaN. */
export interface ColumnBlock {
  width: number;
  values?: Float64Array;
}

export function sideBySide(count: number, groups: readonly ColumnBlock[]): Float64Array {
  const stride = groups.reduce((sum, { width }) => sum + width, 0);
  const table = new Float64Array(count * stride);
  let column = 0;
  for (const { width, values } of groups) {
    for (let c = 0; c < width; c++, column++) {
      if (values) for (let i = 0; i < count; i++) table[i * stride + column] = values[i * width + c];
      else for (let i = 0; i < count; i++) table[i * stride + column] = NaN;
    }
  }
  return table;
}

/** The parameters of some points, empty columns for the axes that the item lacks, their positions and derivatives. */
export function columnsOf(samples: Samples, series: Series, from: number, to: number): ColumnBlock[] {
  const parameters = series.parameters(from, to);
  const { rank, dimension, orders } = samples;
  const values = orders.map((order) => ({ width: dimension, values: samples.values(series, order, from, parameters) }));
  return [{ width: series.rank, values: parameters }, { width: rank - series.rank }, ...values];
}
