// Evaluates a tensor product by de Boor's or de Casteljau's triangle, one axis after another.

import { Batch } from "./batch";
import { deBoor, differentiate } from "./de-boor";
import { deCasteljau } from "./de-casteljau";
import { localKnots, POINT } from "./net";
import { f64At, i32At } from "./simd";
import { emitPoint } from "./sink";

@inline
export function copyPoints(to: usize, from: usize, count: i32): usize {
  for (const end = to + <usize>(count * POINT); to < end; to += 16, from += 16) {
    v128.store(to, v128.load(from));
  }
  return to;
}

/** Copies the control points that act on one sample, from axis `a` on, and returns their end. */
function gather(batch: Batch, a: i32, sample: i32, from: usize, to: usize): usize {
  const lookup = batch.lookup(a);
  const axis = lookup.axis;
  from += <usize>(i32At(axis.firstPoints, i32At(lookup.spans, sample)) * axis.stride);
  if (a == batch.net.axisCount - 1) return copyPoints(to, from, axis.degree + 1);
  for (let i = 0; i <= axis.degree; i++) {
    to = gather(batch, a + 1, sample, from + <usize>(i * axis.stride), to);
  }
  return to;
}

export function evaluateTriangles(batch: Batch, points: usize, casteljau: bool, count: i32): void {
  const window = batch.window;
  for (let sample = 0; sample < count; sample++) {
    let width = gather(batch, 0, sample, points, window) - window;
    for (let a = 0; a < batch.net.axisCount; a++) {
      const lookup = batch.lookup(a);
      const degree = lookup.axis.degree;
      const order = lookup.order;
      const knots = localKnots(lookup.axis, i32At(lookup.spans, sample));
      const u = f64At(lookup.parameters, sample);
      width /= <usize>(degree + 1);
      if (order > 0) differentiate(window, width, knots, degree, order);
      if (casteljau) deCasteljau(window, width, knots + <usize>order * 8, degree - order, u);
      else deBoor(window, width, knots + <usize>order * 8, degree - order, u);
    }
    emitPoint(batch.sink, sample, v128.load(window), v128.load(window + 16));
  }
}
