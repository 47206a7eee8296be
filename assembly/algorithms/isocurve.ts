// A grid is separable: fix every parameter but the last, and what is left is a curve. Its control
// points are weighted sums of the net's rows.

import { POINT } from "../core/net";
import { Plan } from "../core/plan";
import { add, f64At, i32At, splat } from "../core/simd";
import { dot } from "./weighted-sum";

/** Writes the control points of row `plan.position`, for the columns that the tile touches. */
export function isocurve(plan: Plan, points: usize, to: usize): void {
  const index = plan.position;
  const axes = plan.net.axisCount;
  const layers = plan.axisTable(0);
  const rows = plan.axisTable(axes - 2);
  const terms = rows.axis.degree + 1;
  const stride = <usize>rows.axis.stride;
  points += i32At(rows.offsets, index) + (axes == 3 ? i32At(layers.offsets, index) : 0);
  for (let a = 0; a <= (axes == 3 ? layers.axis.degree : 0); a++, points += layers.axis.stride) {
    const factor = axes == 3 ? f64At(layers.row(layers.order, index), a) : 1;
    for (let k = 0; k < terms; k += 4) {
      const basis = rows.row(rows.order, index) + <usize>k * 8;
      addRows(plan, points + <usize>k * stride, stride, basis, terms - k, factor, to, a > 0 || k > 0);
    }
  }
}

/** Sums four rows into `to`. If fewer are `left`, the first stands in for the rest, at weight 0. */
function addRows(
  plan: Plan,
  first: usize,
  stride: usize,
  basis: usize,
  left: i32,
  factor: f64,
  to: usize,
  accumulate: bool,
): void {
  const n0 = splat(factor * f64At(basis, 0));
  const n1 = splat(left > 1 ? factor * f64At(basis, 1) : 0);
  const n2 = splat(left > 2 ? factor * f64At(basis, 2) : 0);
  const n3 = splat(left > 3 ? factor * f64At(basis, 3) : 0);
  const second = left > 1 ? first + stride : first;
  const third = left > 2 ? first + 2 * stride : first;
  const fourth = left > 3 ? first + 3 * stride : first;
  const end = plan.columns + <usize>plan.columnCount * 4;
  let column = plan.columns;
  do {
    const offset = load<u32>(column);
    const a = first + offset;
    const b = second + offset;
    const c = third + offset;
    const d = fourth + offset;
    let xy = dot(4, n0, n1, n2, n3, v128.load(a), v128.load(b), v128.load(c), v128.load(d));
    let zw = dot(4, n0, n1, n2, n3, v128.load(a, 16), v128.load(b, 16), v128.load(c, 16), v128.load(d, 16));
    if (accumulate) {
      xy = add(xy, v128.load(to));
      zw = add(zw, v128.load(to, 16));
    }
    v128.store(to, xy);
    v128.store(to, zw, 16);
    to += POINT;
  } while ((column += 4) < end);
}
