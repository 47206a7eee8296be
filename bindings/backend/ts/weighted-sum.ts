// The definition of a spline: the sum of its control points, weighted by basis values.

import type { Net } from "../net.js";

/**
 * Writes the homogeneous sum over the patch whose first control points are `firsts`. The values
 * of axis a start at `starts[a]` in `basis`.
 */
export function weightedSum(
  net: Net,
  firsts: ArrayLike<number>,
  basis: Float64Array,
  starts: ArrayLike<number>,
  out: Float64Array,
  at: number,
): void {
  const { axes, dimension, points, weights, weightScale } = net;
  // A curve is one row, and a surface one layer.
  const last = axes.length - 1;
  const layers = last === 2 ? axes[0].degree + 1 : 1;
  const rows = last > 0 ? axes[last - 1].degree + 1 : 1;
  const columns = axes[last].degree + 1;
  const columnBasis = starts[last];
  // Three coordinates at a time, so that the sums stay in registers.
  for (let c = 0; c < dimension; c += 3) {
    const hasY = c + 1 < dimension;
    const hasZ = c + 2 < dimension;
    let x = 0;
    let y = 0;
    let z = 0;
    let w = 0;
    for (let i = 0; i < layers; i++) {
      const layer = last === 2 ? (firsts[0] + i) * axes[1].count : 0;
      const layerFactor = last === 2 ? basis[starts[0] + i] : 1;
      for (let j = 0; j < rows; j++) {
        const row = last > 0 ? (layer + firsts[last - 1] + j) * axes[last].count : 0;
        const rowFactor = last > 0 ? layerFactor * basis[starts[last - 1] + j] : 1;
        for (let k = 0, index = row + firsts[last]; k < columns; k++, index++) {
          let factor = rowFactor * basis[columnBasis + k];
          if (weights) factor *= weights[index] * weightScale;
          const point = index * dimension + c;
          x += factor * points[point];
          if (hasY) y += factor * points[point + 1];
          if (hasZ) z += factor * points[point + 2];
          w += factor;
        }
      }
    }
    out[at + c] = x;
    if (hasY) out[at + c + 1] = y;
    if (hasZ) out[at + c + 2] = z;
    if (weights) out[at + dimension] = w;
  }
}
