// A node of glTF can only scale along its axes, turn and move. Any other affine map is two of those,
// by its singular value decomposition.

import { determinant } from "../../math/matrix.js";
import { dot, norm, unit } from "../../math/vector.js";
import { FormatError, quoted } from "../error.js";
import type { Part } from "../model.js";

export interface Transform {
  translation?: number[];
  /** A quaternion, with its real part last. */
  rotation?: number[];
  scale?: number[];
}

/** Columns whose cosine is below this are square. What is lost is far below the rounding of a float. */
const SQUARE = 1e-9;
/** Jacobi's method converges quadratically, and takes about five. */
const MOST_SWEEPS = 30;
const PAIRS = [
  [0, 1],
  [0, 2],
  [1, 2],
];

/** Each row is 4q times one component of q. The one with the largest diagonal loses no digits (Shepperd, 1978). */
function quaternionOf([x, y, z]: number[][]): number[] | undefined {
  const rows = [
    [1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2], y[2] - z[1]],
    [x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1], z[0] - x[2]],
    [z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2], x[1] - y[0]],
    [y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + x[0] + y[1] + z[2]],
  ];
  const row = rows[rows.reduce((best, own, k) => (own[k] > rows[best][best] ? k : best), 0)];
  return row[0] || row[1] || row[2] ? unit(row) : undefined;
}

/** Turns pairs of columns until all are square (Hestenes, 1958). Returns the columns of that turn, if one was needed. */
function squareUp(columns: number[][]): number[][] | undefined {
  const turn = [0, 1, 2].map((k) => [0, 1, 2].map((c) => +(c === k)));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let settled = true;
    for (const [i, j] of PAIRS) {
      const [a, b, across] = [dot(columns[i], columns[i]), dot(columns[j], columns[j]), dot(columns[i], columns[j])];
      if (Math.abs(across) <= SQUARE * Math.sqrt(a * b)) continue;
      settled = false;
      const angle = Math.atan2(2 * across, a - b) / 2;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      for (const matrix of [columns, turn]) {
        const [p, q] = [matrix[i], matrix[j]];
        matrix[i] = p.map((x, c) => cos * x + sin * q[c]);
        matrix[j] = p.map((x, c) => cos * q[c] - sin * x);
      }
    }
    if (settled) return sweep > 0 ? turn : undefined;
  }
  return turn;
}

/** A part's matrix as the transform of its node, and if it shears, that of one more node inside. */
export function transformsOf({ name, matrix }: Part): [Transform, Transform?] {
  const columns = [0, 4, 8].map((at) => matrix.slice(at, at + 3));
  const sign = Math.sign(determinant(matrix));
  if (!sign || !matrix.every(Number.isFinite))
    throw new FormatError(`the matrix of the part ${quoted(name)} is singular or not finite`);
  const turn = squareUp(columns);
  const lengths = columns.map((column, k) => (k === 0 ? sign : 1) * norm(column));
  const translation = matrix.slice(12, 15);
  const outer = {
    translation: translation.some((x) => x !== 0) ? translation : undefined,
    rotation: quaternionOf(columns.map((column, k) => column.map((x) => x / lengths[k]))),
    scale: lengths.some((length) => Math.abs(length - 1) > SQUARE) ? lengths : undefined,
  };
  return turn ? [outer, { rotation: quaternionOf([0, 1, 2].map((c) => turn.map((column) => column[c]))) }] : [outer];
}
