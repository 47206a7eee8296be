// The box around a list of curves, by branch and bound.
//
// The ends of the pieces met so far make an inner box. A piece whose control points stick out of
// that by more than the tolerance is halved; any other only widens the outer box.

import { allocate } from "../core/memory";
import { POINT } from "../core/net";
import { div, mulAdd, ones, splat, sub } from "../core/simd";
import { cutOff, nextBezier, openSpans, SPAN, SPAN_BYTES, Spans } from "./curve-spans";

const MAX_DEPTH = 60;

/** Two corners: the least x and y, the least z, and then the greatest. */
@unmanaged
class Box {
  lowXy: v128;
  lowZ: v128;
  highXy: v128;
  highZ: v128;

  @inline
  include(xy: v128, z: v128): void {
    this.lowXy = f64x2.pmin(this.lowXy, xy);
    this.lowZ = f64x2.pmin(this.lowZ, z);
    this.highXy = f64x2.pmax(this.highXy, xy);
    this.highZ = f64x2.pmax(this.highZ, z);
  }
}

const HULL = memory.data(offsetof<Box>(), 16);

@inline
function includePoint(box: Box, spans: Spans, at: usize): void {
  const reciprocal = div(ones(), v128.load64_splat(at, 24));
  box.include(
    mulAdd(v128.load(at), reciprocal, spans.originXy),
    mulAdd(v128.load64_zero(at, 16), reciprocal, spans.originZ),
  );
}

function visit(inner: Box, outer: Box, spans: Spans, points: usize, spare: usize, depth: i32): void {
  const last = points + <usize>(spans.degree * POINT);
  const hull = changetype<Box>(HULL);
  for (; ; depth++) {
    hull.lowXy = hull.lowZ = splat(Infinity);
    hull.highXy = hull.highZ = splat(-Infinity);
    for (let at = points + POINT; at < last; at += POINT) includePoint(hull, spans, at);
    const below = f64x2.pmax(sub(inner.lowXy, hull.lowXy), sub(inner.lowZ, hull.lowZ));
    const above = f64x2.pmax(sub(hull.highXy, inner.highXy), sub(hull.highZ, inner.highZ));
    if (depth >= MAX_DEPTH || !v128.any_true(f64x2.gt(f64x2.pmax(below, above), splat(spans.tolerance)))) break;
    cutOff(points, spans.degree, 0.5, spare);
    includePoint(inner, spans, points);
    visit(inner, outer, spans, spare, spare + SPAN_BYTES, depth + 1);
  }
  outer.include(hull.lowXy, hull.lowZ);
  outer.include(hull.highXy, hull.highZ);
}

@inline
function includeEnd(inner: Box, spans: Spans, exact: usize, computed: usize): void {
  if (exact) inner.include(spans.xyAt(exact), spans.zAt(exact));
  else includePoint(inner, spans, computed);
}

/** Two empty boxes, and after them room for the pieces. */
export function startBoxes(): usize {
  const boxes = allocate(MAX_DEPTH + 2, SPAN_BYTES);
  for (let at: usize = 0; at < 2 * offsetof<Box>(); at += 16)
    v128.store(boxes + at, splat(at & 32 ? -Infinity : Infinity));
  return boxes;
}

/** Widens the inner box at `boxes`, and the outer one after it. The answer is the box around both. */
export function boxCurves(curves: usize, count: i32, dimension: i32, boxes: usize): void {
  const inner = changetype<Box>(boxes);
  const outer = changetype<Box>(boxes + offsetof<Box>());
  // The ends of all come first, so that few pieces stick out.
  for (let pass = 0; pass < 2; pass++) {
    const spans = openSpans(curves, dimension);
    for (let curve = 0; curve < count; curve++) {
      spans.openCurve();
      while (nextBezier(spans)) {
        if (pass == 0) {
          includeEnd(inner, spans, spans.startPoint, SPAN);
          includeEnd(inner, spans, spans.endPoint, SPAN + <usize>(spans.degree * POINT));
        } else if (spans.degree > 1) visit(inner, outer, spans, SPAN, boxes + SPAN_BYTES, 0);
      }
    }
  }
}
