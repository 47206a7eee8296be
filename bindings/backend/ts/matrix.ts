import type { FloatArray, Matrix, Polygons } from "../backend.js";
import { notFinite } from "../not-finite.js";
import { emit } from "./point.js";
import { projectDerivatives } from "./rational.js";

export function apply(matrix: Matrix, polygons: Polygons, out: FloatArray): boolean {
  const { axis, order, firsts, tables } = matrix;
  const { dimension, points, weights } = polygons;
  const terms = axis.degree + 1;
  const rows = firsts.length;
  const width = dimension + 1;
  const lowest = weights ? 0 : order;
  const planes = new Float64Array((order - lowest + 1) * width);
  const orders = [order];
  for (let polygon = 0; polygon < polygons.count; polygon++) {
    for (let row = 0; row < rows; row++) {
      const first = polygon * axis.count + firsts[row];
      for (let i = 0; i < planes.length; i++) planes[i] = 0;
      for (let k = lowest, at = 0; k <= Math.min(order, axis.degree); k++, at += width) {
        for (let i = 0; i < terms; i++) {
          let factor = tables[(k * rows + row) * terms + i];
          if (weights) factor *= weights[(first + i) % weights.length];
          for (let c = 0; c < dimension; c++) planes[at + c] += factor * points[(first + i) * dimension + c];
          planes[at + dimension] += factor;
        }
      }
      if (weights) projectDerivatives(planes, dimension, orders);
      if (!emit(planes, planes.length - width, dimension, out, (polygon * rows + row) * dimension)) {
        throw notFinite(weights ? planes[dimension] : 1, [matrix.parameters[row]], 1);
      }
    }
  }
  pinEnds(matrix, polygons, out);
  return true;
}

/** (x w) / w need not be x, so a clamped end is copied from its control point. */
export function pinEnds(matrix: Matrix, polygons: Polygons, out: FloatArray): void {
  const { axis, parameters } = matrix;
  const { dimension, points } = polygons;
  for (const row of matrix.clampedRows) {
    const point = axis.clampedPoint(parameters[row]);
    for (let polygon = 0; polygon < polygons.count; polygon++) {
      const from = (polygon * axis.count + point) * dimension;
      const to = (polygon * parameters.length + row) * dimension;
      for (let c = 0; c < dimension; c++) out[to + c] = points[from + c];
    }
  }
}
