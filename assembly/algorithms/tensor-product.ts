// Evaluates a tensor product by de Boor's or de Casteljau's triangle, one axis after another.

import { copyPoints, localKnots } from "../core/net";
import { emitPoint } from "../core/output";
import { Plan } from "../core/plan";
import { f64At, i32At } from "../core/simd";
import { deBoor, differentiate } from "./de-boor";
import { deCasteljau } from "./de-casteljau";

/** Copies the control points that act on one sample, from axis `a` on, and returns their end. */
function gather(plan: Plan, a: i32, sample: i32, from: usize, to: usize): usize {
  const table = plan.axisTable(a);
  const axis = table.axis;
  from += <usize>(i32At(axis.firstPoints, i32At(table.spans, sample)) * axis.stride);
  if (a == plan.net.axisCount - 1) return copyPoints(to, from, axis.degree + 1);
  for (let i = 0; i <= axis.degree; i++) {
    to = gather(plan, a + 1, sample, from + <usize>(i * axis.stride), to);
  }
  return to;
}

export function evaluateTriangles(plan: Plan, points: usize, casteljau: bool, count: i32): void {
  const window = plan.window;
  for (let sample = 0; sample < count; sample++) {
    let width = gather(plan, 0, sample, points, window) - window;
    for (let a = 0; a < plan.net.axisCount; a++) {
      const table = plan.axisTable(a);
      const degree = table.axis.degree;
      const order = table.order;
      const knots = localKnots(table.axis, i32At(table.spans, sample));
      const u = f64At(table.parameters, sample);
      width /= <usize>(degree + 1);
      if (order > 0) differentiate(window, width, knots, degree, order);
      if (casteljau) deCasteljau(window, width, knots + <usize>order * 8, degree - order, u);
      else deBoor(window, width, knots + <usize>order * 8, degree - order, u);
    }
    emitPoint(plan.output, sample, v128.load(window), v128.load(window + 16));
  }
}
