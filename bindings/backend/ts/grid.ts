// Grids of surfaces and volumes. Along a row only the last parameter moves, so the row is a curve,
// whose control points are sums over the other axes.

import { rowParameters, rowsPerLayer, type FloatArray, type Request, type Rows, type Samples } from "../backend.js";
import type { Net } from "../net.js";
import { notFinite } from "../not-finite.js";
import { coxDeBoor } from "./cox-de-boor.js";
import { emit } from "./point.js";
import { planeCount, planeOrders, projectDerivatives } from "./rational.js";
import { widthOf } from "./tensor-product.js";

/** Columns whose basis is tabulated at a time, which bounds the memory of a wide grid. */
const TILE = 512;

/** The rows of the net that act on one row of the grid: where each starts, and its factor. */
function rowTerms(net: Net, parameters: Float64Array, orders: readonly number[]): [number, number][] {
  let terms: [number, number][] = [[0, 1]];
  for (let a = 0; a < net.axes.length - 1; a++) {
    const axis = net.axes[a];
    const first = axis.locate(parameters[a]);
    const values = new Float64Array(axis.degree + 1);
    coxDeBoor(axis, first, parameters[a], orders[a], values, 0);
    const next: [number, number][] = [];
    for (const [start, factor] of terms) {
      for (let i = 0; i <= axis.degree; i++)
        next.push([(start + first + i) * net.axes[a + 1].count, factor * values[i]]);
    }
    terms = next;
  }
  return terms;
}

/** Writes the row's homogeneous control points from column `first` on, as many as fit. */
function collapse(net: Net, terms: [number, number][], first: number, out: Float64Array): void {
  const { dimension, points, weights } = net;
  const width = widthOf(net);
  out.fill(0);
  for (const [start, factor] of terms) {
    for (let at = 0, index = start + first; at < out.length; at += width, index++) {
      const w = weights ? factor * (weights[index] * net.weightScale) : factor;
      for (let c = 0; c < dimension; c++) out[at + c] += w * points[index * dimension + c];
      if (weights) out[at + dimension] += w;
    }
  }
}

export function grid(net: Net, samples: readonly Samples[], rows: Rows, request: Request, out: FloatArray): boolean {
  const { dimension } = net;
  const last = net.axes.length - 1;
  const axis = net.axes[last];
  const terms = axis.degree + 1;
  const width = widthOf(net);
  const columns = samples[last].count;
  const tile = Math.min(TILE, columns);
  const firstRow = rows.from * rowsPerLayer(samples);
  const parameters = new Float64Array(last + 1);
  const firsts = new Int32Array(tile);
  const planes = Array.from({ length: net.weights ? planeCount(request.orders) : 1 }, (_, plane) => {
    const orders = [...request.orders];
    if (net.weights) planeOrders(request.orders, plane, orders);
    return { orders, table: new Float64Array(tile * terms), span: new Float64Array(terms * width) };
  });
  const point = new Float64Array(planes.length * width);

  for (let left = 0; left < columns; left += tile) {
    const size = Math.min(tile, columns - left);
    for (let j = 0; j < size; j++) {
      const v = samples[last].at(left + j);
      firsts[j] = axis.locate(v);
      for (const { orders, table } of planes) coxDeBoor(axis, firsts[j], v, orders[last], table, j * terms);
    }
    for (let row = firstRow; row < rows.to * rowsPerLayer(samples); row++) {
      rowParameters(samples, row, parameters, 0);
      const sources = planes.map(({ orders }) => rowTerms(net, parameters, orders));
      for (let j = 0; j < size; j++) {
        for (let plane = 0; plane < planes.length; plane++) {
          const { table, span } = planes[plane];
          if (j === 0 || firsts[j] !== firsts[j - 1]) collapse(net, sources[plane], firsts[j], span);
          for (let c = 0; c < width; c++) {
            let sum = 0;
            for (let k = 0; k < terms; k++) sum += table[j * terms + k] * span[k * width + c];
            point[plane * width + c] = sum;
          }
        }
        if (net.weights) projectDerivatives(point, dimension, request.orders);
        const at = ((row - firstRow) * columns + left + j) * dimension;
        if (emit(point, point.length - width, dimension, out, at)) continue;
        parameters[last] = samples[last].at(left + j);
        throw notFinite(net.weights ? point[dimension] : 1, parameters, last + 1);
      }
    }
  }
  return true;
}
