// Flattens a polynomial span of degree 2 or 3: guess where the vertices go, then prove each segment.
//
// A step h leaves a sag of about h² |C' x C''| / (8 |C'|), so the vertices are spread by the root of
// that (Levien, "Flattening quadratic Béziers"). The guess needs few digits, and is made in floats.
//
// About a segment's middle, with s from -1 to 1, the curve lies off its chord by exactly
// (1 - s²) (h² / 8) (C'' + s h C''' / 6). By Cauchy and Schwarz the square of that is at most
// (h² / 8)² (|C''|² + h² |C'''|² / 72). Only the parts across the chord count, if those along it
// are too small to carry the curve past an end. A segment that fails is halved.

import { allocate } from "../core/memory";
import { POINT } from "../core/net";
import { Shape } from "../core/output";
import { add, add4, div, mul, mul4, mulAdd, ones, seconds, splat, sub, sub4 } from "../core/simd";
import { Planar, shapeOf, Spatial } from "../core/specialise";
import { hornerXy, hornerZw } from "../polynomial/power-form";
import { SPAN, Spans } from "./curve-spans";
import { Polylines } from "./polylines";

/** The density is taken as constant over each of this many cells. */
const CELLS = 8;
/** Beyond this, floats would not place the vertices well. */
const MOST_SEGMENTS = 1024;
/** A few more segments than the guess cost less than halving those that then fail. */
const MARGIN: f32 = 1.04;

/** C = c0 + c1 t + c2 t² + c3 t³, as homogeneous points. */
const POWERS = memory.data(4 * POINT, 16);
const DENSITIES = memory.data(12 * 4, 16);
/** For each cell: the sum of the densities before it, and the reciprocal of its own. */
const CELL_TABLE = memory.data(2 * CELLS * 4, 16);
let cuts: usize = 0;

export function prepareCubics(): void {
  cuts = allocate(MOST_SEGMENTS + 8, 8);
}

function toPowers(degree: i32): void {
  const three = splat(3);
  for (let at: usize = 0; at < <usize>POINT; at += 16) {
    const b0 = v128.load(SPAN + at);
    const first = sub(v128.load(SPAN + at, 32), b0);
    const second = sub(v128.load(SPAN + at, 64), v128.load(SPAN + at, 32));
    const third = sub(v128.load(SPAN + at, 96), v128.load(SPAN + at, 64));
    const bend = sub(second, first);
    v128.store(POWERS + at, b0);
    v128.store(POWERS + at, degree == 3 ? mul(first, three) : add(first, first), 32);
    v128.store(POWERS + at, degree == 3 ? mul(bend, three) : bend, 64);
    v128.store(POWERS + at, degree == 3 ? sub(sub(third, second), bend) : splat(0), 96);
  }
}

/** One coordinate of half of C'', at two parameters. */
@inline
function halfBend(coordinate: usize, thrice: v128): v128 {
  return mulAdd(v128.load64_splat(POWERS + coordinate, 96), thrice, v128.load64_splat(POWERS + coordinate, 64));
}

/** One coordinate of C', given `halfBend`. */
@inline
function slope(coordinate: usize, t: v128, half: v128): v128 {
  return mulAdd(add(half, v128.load64_splat(POWERS + coordinate, 64)), t, v128.load64_splat(POWERS + coordinate, 32));
}

@inline
function crossSquared(spatial: bool, ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  const z = sub(mul(ax, by), mul(ay, bx));
  if (!spatial) return mul(z, z);
  const x = sub(mul(ay, bz), mul(az, by));
  const y = sub(mul(az, bx), mul(ax, bz));
  return mulAdd(x, x, mulAdd(y, y, mul(z, z)));
}

@inline
function dotLanes(spatial: bool, ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  const planar = mulAdd(ax, bx, mul(ay, by));
  return spatial ? mulAdd(az, bz, planar) : planar;
}

/** The fourth power of the segments that a unit of t needs, at two parameters. */
@inline
function densityAt(spatial: bool, t: v128, scale: v128): v128 {
  const thrice = add(add(t, t), t);
  const ax = halfBend(0, thrice);
  const ay = halfBend(8, thrice);
  const az = spatial ? halfBend(16, thrice) : ax;
  const dx = slope(0, t, ax);
  const dy = slope(8, t, ay);
  const dz = spatial ? slope(16, t, az) : dx;
  const speed = f64x2.pmax(dotLanes(spatial, dx, dy, dz, dx, dy, dz), splat(1e-200));
  return f32x4.demote_f64x2_zero(mul(div(crossSquared(spatial, ax, ay, az, dx, dy, dz), speed), scale));
}

/** A bit for each of two segments that is sure to be close enough. `allowed` is (4 limit)². */
@inline
function proves(spatial: bool, from: v128, to: v128, allowed: v128): i32 {
  const h = sub(to, from);
  const t = mul(add(from, to), splat(0.5));
  const thrice = add(add(t, t), t);
  const h2 = mul(h, h);
  const quarter = mul(h2, splat(0.25));
  // a is C'' / 2, j is C''' / 6, and c the chord over h.
  const jx = v128.load64_splat(POWERS, 96);
  const jy = v128.load64_splat(POWERS, 104);
  const jz = v128.load64_splat(POWERS, 112);
  const ax = halfBend(0, thrice);
  const ay = halfBend(8, thrice);
  const az = spatial ? halfBend(16, thrice) : ax;
  const cx = mulAdd(jx, quarter, slope(0, t, ax));
  const cy = mulAdd(jy, quarter, slope(8, t, ay));
  const cz = spatial ? mulAdd(jz, quarter, slope(16, t, az)) : cx;
  const chord = dotLanes(spatial, cx, cy, cz, cx, cy, cz);
  const eighth = mul(quarter, splat(0.5));
  const across = mulAdd(
    crossSquared(spatial, jx, jy, jz, cx, cy, cz),
    eighth,
    crossSquared(spatial, ax, ay, az, cx, cy, cz),
  );
  const bendAlong = f64x2.abs(dotLanes(spatial, ax, ay, az, cx, cy, cz));
  const along = mulAdd(f64x2.abs(dotLanes(spatial, jx, jy, jz, cx, cy, cz)), add(quarter, quarter), mul(bendAlong, h));
  const h4 = mul(h2, h2);
  const close = i64x2.bitmask(v128.and(f64x2.le(mul(across, h4), mul(allowed, chord)), f64x2.lt(along, chord)));
  if (close == 3) return close;
  // At a cusp the chord has no direction, but the whole offset is small.
  const whole = mulAdd(dotLanes(spatial, jx, jy, jz, jx, jy, jz), eighth, dotLanes(spatial, ax, ay, az, ax, ay, az));
  return close | i64x2.bitmask(f64x2.le(mul(whole, h4), allowed));
}

/** Takes a span's own t. `POWERS` starts at the span's origin. */
@inline
function addVertex(spatial: bool, lines: Polylines, spans: Spans, t: f64): void {
  const at = splat(t);
  const xy = add(hornerXy(4, POWERS - POINT, at), spans.originXy);
  lines.add(
    xy,
    spatial ? add(hornerZw(4, POWERS - POINT, at), spans.originZ) : xy,
    spans.from + t * (spans.to - spans.from),
  );
}

/** Adds the vertices after `from`, for a segment that failed. It ends by the last test of `proves`. */
function halveSegment(lines: Polylines, spans: Spans, from: f64, to: f64, allowed: v128): void {
  const middle = 0.5 * (from + to);
  const proved = lines.full ? 3 : proves(true, f64x2(from, middle), f64x2(middle, to), allowed);
  for (let half = 0; half < 2; half++) {
    lines.reserve(MOST_SEGMENTS);
    if (proved & (1 << half)) addVertex(true, lines, spans, half ? to : middle);
    else halveSegment(lines, spans, half ? middle : from, half ? to : middle, allowed);
  }
}

/** Fills `cuts` from 0 to 1, and returns the number of segments. */
function guessCuts<S>(allowed: v128): i32 {
  const spatial = shapeOf<S>() == Shape.Spatial;
  const scale = div(ones(), allowed);
  const step = splat(2.0 / CELLS);
  let t = f64x2(0, 1.0 / CELLS);
  for (let at = DENSITIES; at <= DENSITIES + CELLS * 4; at += 8, t = add(t, step)) {
    v128.store64_lane(at, f32x4.sqrt(f32x4.sqrt(densityAt(spatial, t, scale))), 0);
  }
  let total: f32 = 0;
  for (let cell: usize = 0; cell < <usize>CELLS * 4; cell += 4) {
    // The mean of the cell's two ends, leaning to the greater: it is the worst segment that must pass.
    const left = load<f32>(DENSITIES + cell);
    const right = load<f32>(DENSITIES + cell, 4);
    const density: f32 = 0.5 * (left + right) + 0.25 * abs(left - right) + 1e-3;
    store<f32>(CELL_TABLE + cell, total);
    store<f32>(CELL_TABLE + cell, 1 / density, CELLS * 4);
    total += density;
  }
  const wanted = ceil((total * MARGIN) / <f32>CELLS);
  if (!(wanted > 1 && wanted <= <f32>MOST_SEGMENTS)) return 0;

  // The inverse of the running sum, as a sum of ramps: no search, and so no branch to mispredict.
  const segments = <i32>wanted;
  const spacing = f32x4.splat(total / wanted);
  const one = f32x4.splat(1);
  let index = f32x4(0, 1, 2, 3);
  for (let at = cuts; at < cuts + <usize>segments * 8; at += 32, index = add4(index, f32x4.splat(4))) {
    const target = mul4(index, spacing);
    let sum = f32x4.splat(0);
    for (let cell = CELL_TABLE; cell < CELL_TABLE + CELLS * 4; cell += 4) {
      const ramp = mul4(sub4(target, v128.load32_splat(cell)), v128.load32_splat(cell, CELLS * 4));
      sum = add4(sum, f32x4.pmin(f32x4.pmax(ramp, f32x4.splat(0)), one));
    }
    sum = mul4(sum, f32x4.splat(1 / <f32>CELLS));
    v128.store(at, f64x2.promote_low_f32x4(sum));
    v128.store(at, f64x2.promote_low_f32x4(seconds(sum, sum)), 16);
  }
  v128.store(cuts + <usize>segments * 8, ones());
  return segments;
}

function flattenAs<S>(lines: Polylines, spans: Spans, limit: f64): bool {
  const spatial = shapeOf<S>() == Shape.Spatial;
  const allowed = splat(16 * limit * limit);
  const segments = guessCuts<S>(allowed);
  if (segments == 0) return false;
  lines.reserve(segments);
  const end = cuts + <usize>segments * 8;
  let at = cuts;
  do {
    const proved = proves(spatial, v128.load(at), v128.load(at, 8), allowed);
    if (proved & 1) addVertex(spatial, lines, spans, load<f64>(at, 8));
    else halveSegment(lines, spans, load<f64>(at), load<f64>(at, 8), allowed);
    if (at + 8 == end) break;
    if (proved & 2) addVertex(spatial, lines, spans, load<f64>(at, 16));
    else halveSegment(lines, spans, load<f64>(at, 8), load<f64>(at, 16), allowed);
  } while ((at += 16) < end);
  store<f64>(lines.parameters + <usize>(lines.count - 1) * 8, spans.to);
  return true;
}

/** Adds the vertices after the span's start. False, with none added, if it needs only one segment or very many. */
export function flattenCubic(lines: Polylines, spans: Spans, limit: f64): bool {
  toPowers(spans.degree);
  return spans.dimension == 3 ? flattenAs<Spatial>(lines, spans, limit) : flattenAs<Planar>(lines, spans, limit);
}
