// A node of glTF has a translation, a rotation and a scale (TRS), and cannot shear. A matrix that shears becomes
// two nodes, by its singular value decomposition.

import { determinant } from "../../math/matrix.js";
import { dot, norm, unit } from "../../math/vector.js";
import { FormatError, quoted } from "../error.js";
import type { Part } from "../model.js";

export interface Trs {
  translation?: number[];
  /** A quaternion, with its real part last. */
  rotation?: number[];
  scale?: number[];
}

/** Columns whose cosine is below this count as orthogonal. The shear that is lost is far below a float's rounding. */
const ORTHOGONAL = 1e-9;
/** Jacobi's method converges quadratically, and takes about five sweeps. */
const MOST_SWEEPS = 30;
const PAIRS = [
  [0, 1],
  [0, 2],
  [1, 2],
];

/**
 * The quaternion q of a rotation's columns, or undefined for no rotation. Each row is 4q times one component of q, and
 * the row with the largest diagonal entry loses no digits (Shepperd, 1978).
 */
function quaternionOf([x, y, z]: number[][]): number[] | undefined {
  const rows = [
    [1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1]],
    [x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
    [z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0]],
    [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]],
  ];
  const row = rows[rows.reduce((best, candidate, k) => (candidate[k] > rows[best][best] ? k : best), 0)];
  return row[0] || row[1] || row[2] ? unit(row) : undefined;
}

/**
 * One-sided Jacobi (Hestenes, 1958): rotates pairs of columns, in place, until all are orthogonal. Returns the columns
 * of the whole rotation, if one was needed.
 */
function orthogonalise(columns: number[][]): number[][] | undefined {
  const rotation = [0, 1, 2].map((k) => [0, 1, 2].map((c) => +(c === k)));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let converged = true;
    for (const [i, j] of PAIRS) {
      const [a, b, inner] = [dot(columns[i], columns[i]), dot(columns[j], columns[j]), dot(columns[i], columns[j])];
      if (Math.abs(inner) <= ORTHOGONAL * Math.sqrt(a * b)) continue;
      converged = false;
      const angle = Math.atan2(2 * inner, a - b) / 2;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      for (const matrix of [columns, rotation]) {
        const [p, q] = [matrix[i], matrix[j]];
        matrix[i] = p.map((x, c) => cos * x + sin * q[c]);
        matrix[j] = p.map((x, c) => cos * q[c] - sin * x);
      }
    }
    if (converged) return sweep > 0 ? rotation : undefined;
  }
  return rotation;
}

/** A part's matrix as the TRS of its node, and if it shears, that of one more node inside. */
export function trsOf({ name, matrix }: Part): [Trs, Trs?] {
  const columns = [0, 4, 8].map((at) => matrix.slice(at, at + 3));
  const sign = Math.sign(determinant(matrix));
  if (!sign || !matrix.every(Number.isFinite))
    throw new FormatError(`the matrix of the part ${quoted(name)} is singular or not finite`);
  const rotation = orthogonalise(columns);
  const lengths = columns.map((column, k) => (k === 0 ? sign : 1) * norm(column));
  const translation = matrix.slice(12, 15);
  const outer = {
    translation: translation.some((x) => x !== 0) ? translation : undefined,
    rotation: quaternionOf(columns.map((column, k) => column.map((x) => x / lengths[k]))),
    scale: lengths.some((length) => Math.abs(length - 1) > ORTHOGONAL) ? lengths : undefined,
  };
  if (!rotation) return [outer];
  return [outer, { rotation: quaternionOf([0, 1, 2].map((c) => rotation.map((column) => column[c]))) }];
}
