// The value of a Bézier piece and its derivatives up to the second, at a place in [0, 1]².

import type { Form } from "./pieces.js";

/** Which derivative is which point of a jet. */
export const Order = { value: 0, u: 1, uu: 2, v: 3, uv: 4, vv: 6 } as const;

const triangle: number[] = [];
const rows: number[] = [];

/** Writes the value and two derivatives of one coordinate of a curve, `width` apart. */
function curveJet(
  points: readonly number[],
  at: number,
  step: number,
  degree: number,
  t: number,
  out: number[],
  to: number,
  width: number,
): void {
  const s = 1 - t;
  for (let i = 0; i <= degree; i++) triangle[i] = points[at + i * step];
  let slope = 0;
  let bend = 0;
  for (let left = degree; left > 0; left--) {
    if (left === 2) bend = triangle[0] - 2 * triangle[1] + triangle[2];
    if (left === 1) slope = triangle[1] - triangle[0];
    for (let i = 0; i < left; i++) triangle[i] = s * triangle[i] + t * triangle[i + 1];
  }
  out[to] = triangle[0];
  out[to + width] = degree * slope;
  out[to + 2 * width] = degree * (degree - 1) * bend;
}

/** Writes nine homogeneous points to `jet`: the derivative of order i along u and j along v is point 3 j + i. */
export function jetAt(points: readonly number[], { p, q, width }: Form, s: number, t: number, jet: number[]): void {
  const row = 3 * width;
  // Writing past the end would leave holes, which make an array slow.
  while (rows.length < (p + 1) * row) rows.push(0);
  while (jet.length < 3 * row) jet.push(0);
  for (let c = 0; c < width; c++) {
    if (q === 0) {
      curveJet(points, c, width, p, s, jet, c, width);
      for (let at = row + c; at < 3 * row; at += width) jet[at] = 0;
      continue;
    }
    for (let i = 0; i <= p; i++) curveJet(points, i * (q + 1) * width + c, width, q, t, rows, i * row + c, width);
    for (let j = 0; j < 3; j++) curveJet(rows, j * width + c, row, p, s, jet, j * row + c, width);
  }
}

/** A function of (s, t) with its gradient and its Hessian. */
export interface Quadratic {
  value: number;
  s: number;
  t: number;
  ss: number;
  st: number;
  tt: number;
}

/** One Cartesian coordinate of a jet, by the quotient rule. */
export function coordinateOf(jet: readonly number[], width: number, c: number): Quadratic {
  const w = width - 1;
  const value = jet[c] / jet[w];
  const about = (order: number): number => (jet[order * width + c] - value * jet[order * width + w]) / jet[w];
  const [s, t] = [about(Order.u), about(Order.v)];
  const [ws, wt] = [jet[Order.u * width + w] / jet[w], jet[Order.v * width + w] / jet[w]];
  return {
    value,
    s,
    t,
    ss: about(Order.uu) - 2 * ws * s,
    st: about(Order.uv) - ws * t - wt * s,
    tt: about(Order.vv) - 2 * wt * t,
  };
}
