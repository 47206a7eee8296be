// Polylines within a tolerance of a list of curves.
//
// Any span can be cut until its control points lie near their chord. Most spans in fonts and drawings
// are polynomials of degree 3 or less, and those take a quicker way: flatten-cubic.ts.

import { allocate } from "../core/memory";
import { POINT } from "../core/net";
import { div, firstLane, mul, mulAdd, ones, setI32, splat, sub, sumLanes } from "../core/simd";
import { cutOff, nextBezier, openSpans, SPAN, SPAN_BYTES, Spans } from "./curve-spans";
import { flattenCubic, prepareCubics } from "./flatten-cubic";
import { createPolylines, Polylines } from "./polylines";

/** Cutting a piece into more at once would spread them evenly over what does not bend evenly. */
const MOST_PARTS: f64 = 8;
/** Each level at least halves a piece, and the tolerance is above rounding. */
const MAX_DEPTH = 60;

let pieces: usize = 0;
/** What is left of the tolerance for the shape, after what rounding takes. */
let limit: f64 = 0;
/** Ends that are further apart than this leave a gap. */
let noise: f64 = 0;

/** Follow with `flattenCurves`. Returns the struct that says where the vertices are. */
export function startPolylines(dimension: i32, sag: f64, rounding: f64, most: i32): Polylines {
  limit = sag;
  noise = rounding;
  pieces = allocate(MAX_DEPTH + 1, SPAN_BYTES);
  prepareCubics();
  return createPolylines(dimension, most);
}

/** A bound on the distance between a Bézier and its chord. */
function sagOf(points: usize, degree: i32): f64 {
  const last = points + <usize>(degree * POINT);
  const one = ones();
  const startReciprocal = div(one, v128.load64_splat(points, 24));
  const endReciprocal = div(one, v128.load64_splat(last, 24));
  const startXy = mul(v128.load(points), startReciprocal);
  const startZ = mul(v128.load64_zero(points, 16), startReciprocal);
  const chordXy = sub(mul(v128.load(last), endReciprocal), startXy);
  const chordZ = sub(mul(v128.load64_zero(last, 16), endReciprocal), startZ);
  const length = sumLanes(mulAdd(chordXy, chordXy, mul(chordZ, chordZ)));
  let square = 0.0;
  let heaviest = 0.0;
  for (let at = points + POINT; at < last; at += POINT) {
    const reciprocal = div(one, v128.load64_splat(at, 24));
    let xy = sub(mul(v128.load(at), reciprocal), startXy);
    let z = sub(mul(v128.load64_zero(at, 16), reciprocal), startZ);
    const along = sumLanes(mulAdd(xy, chordXy, mul(z, chordZ)));
    const t = splat(along <= 0 ? 0 : along >= length ? 1 : along / length);
    xy = sub(xy, mul(t, chordXy));
    z = sub(z, mul(t, chordZ));
    square = max(square, sumLanes(mulAdd(xy, xy, mul(z, z))));
    heaviest = max(heaviest, load<f64>(at, 24));
  }
  // The inner points never count for all of the curve: see `innerFraction` in the toolkit.
  const ends = 2 / <f64>(1 << degree);
  const inner = heaviest * firstLane(f64x2.pmax(startReciprocal, endReciprocal)) * (1 - ends);
  return sqrt(square) * (inner / (inner + ends));
}

/** Adds the vertices after the piece's start. Its points are used up. */
function flattenPiece(lines: Polylines, spans: Spans, points: usize, from: f64, to: f64, depth: i32): void {
  const degree = spans.degree;
  const part = pieces + <usize>(depth * SPAN_BYTES);
  for (let sag = sagOf(points, degree); sag > limit && depth < MAX_DEPTH && !lines.full; sag = sagOf(points, degree)) {
    // The sag falls with the square of a part's length.
    for (let left = min(ceil(1.05 * sqrt(sag / limit)), MOST_PARTS); left > 1; left--) {
      const next = from + (to - from) / left;
      cutOff(points, degree, 1 / left, part);
      flattenPiece(lines, spans, part, from, next, depth + 1);
      from = next;
    }
  }
  addProjected(lines, spans, points + <usize>(degree * POINT), to);
}

function addProjected(lines: Polylines, spans: Spans, point: usize, u: f64): void {
  const reciprocal = div(ones(), v128.load64_splat(point, 24));
  lines.reserve(1);
  lines.add(
    mulAdd(v128.load(point), reciprocal, spans.originXy),
    mulAdd(v128.load(point, 16), reciprocal, spans.originZ),
    u,
  );
}

function addStart(lines: Polylines, spans: Spans): void {
  const point = spans.startPoint;
  if (!point) return addProjected(lines, spans, SPAN, spans.from);
  lines.reserve(1);
  lines.add(spans.xyAt(point), spans.zAt(point), spans.from);
}

/** Whether the span starts somewhere else than the one before ended. */
function leavesGap(lines: Polylines, spans: Spans): bool {
  const last = lines.pointAt(lines.count - 1);
  const xy = f64x2.abs(sub(spans.xyAt(spans.startPoint), spans.xyAt(last)));
  const z = f64x2.abs(sub(spans.zAt(spans.startPoint), spans.zAt(last)));
  return v128.any_true(f64x2.gt(f64x2.pmax(xy, z), splat(noise)));
}

/** Writes where each curve's vertices start. Returns false once there are too many. */
export function flattenCurves(lines: Polylines, curves: usize, count: i32, starts: usize): bool {
  const spans = openSpans(curves, lines.dimension);
  for (let curve = 0; curve < count && !lines.full; curve++) {
    const start = lines.count;
    setI32(starts, curve, start);
    spans.openCurve();
    while (!lines.full && nextBezier(spans)) {
      if (lines.count == start || (spans.torn && leavesGap(lines, spans))) addStart(lines, spans);
      const low = !spans.rational && (spans.degree == 2 || spans.degree == 3);
      if (!low || !flattenCubic(lines, spans, limit)) flattenPiece(lines, spans, SPAN, spans.from, spans.to, 0);
      // Corners and ends are control points, bit for bit, so that neighbours meet.
      if (spans.endPoint) lines.replaceLast(spans.xyAt(spans.endPoint), spans.zAt(spans.endPoint), spans.to);
    }
    if (spans.closes) lines.replaceLast(spans.xyAt(lines.pointAt(start)), spans.zAt(lines.pointAt(start)), spans.hi);
  }
  return !lines.full;
}
