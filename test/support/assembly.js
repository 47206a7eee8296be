// A small assembly, built by hand.

import { Surface } from "knotwork";

export const [RED, GREY, GLASS] = [
  [1, 0, 0, 1],
  [0.5, 0.5, 0.5, 1],
  [0, 0, 1, 0.25],
];

export const shift = (x, y, z) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
export const apply = (m, [x, y, z]) => [0, 1, 2].map((c) => m[c] * x + m[4 + c] * y + m[8 + c] * z + m[12 + c]);

/** A turn, a mirror, and a shear that mirrors too and doubles volumes. */
export const MATRICES = [
  [0.6, 0.8, 0, 0, -0.8, 0.6, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1],
  [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -5, 0, 0, 1],
  [1, 0, 0, 0, 0.5, 2, 0, 0, 0.25, 1, -1, 0, 0, 9, 0, 1],
];

/** A grey unit cube with a red face, 10 above each of the matrices. Its second occurrence is glass. */
export function cubes(matrices = MATRICES) {
  const parent = { name: "rack", matrix: shift(0, 0, 10) };
  const placements = matrices.map((matrix, k) => ({
    part: { name: `slot ${k}`, parent, matrix },
    matrix: matrix.with(14, matrix[14] + 10),
    ...(k === 1 && { color: GLASS }),
  }));
  const body = { name: "cube", closed: true, color: GREY, resolution: 1e-6, placements };
  return [0, 1, 2, 3, 4, 5].map((k) => {
    const [axis, side] = [k >> 1, k & 1];
    const corner = (u, v) => [0, 1, 2].map((c) => (side ? [side, u, v] : [side, v, u])[(c + 3 - axis) % 3]);
    const geometry = new Surface({ points: [0, 1].map((u) => [0, 1].map((v) => corner(u, v))) });
    return { name: `side ${k}`, geometry, body, units: "mm", entity: 100 + k, ...(k === 3 && { color: RED }) };
  });
}
