// How far a cell can lie from the triangles that will stand for it. toolkit/backend/ts/flatness.ts
// is the fallback, and gives the argument.

import { allocate } from "../core/memory";
import { POINT } from "../core/net";
import { add, div, firstLane, firsts, mul, mulAdd, ones, seconds, splat, sub, sumLanes } from "../core/simd";
import { Cell, Patches } from "./cell";
import { cross2, crossXy, dot3 } from "./products";

/** The cell's Cartesian points, row after row, each as (x, y) and (z, 0). */
let points: usize = 0;
/** The same in the cell's plane: (x, y), and (height times weight, weight). */
let projected: usize = 0;
/** Scratch for one patch of heights, and for one of its rows. */
let patch: usize = 0;
let patchRow: usize = 0;
let rows: i32 = 0;
let columns: i32 = 0;
let rational = false;

/** The plane's normal; and the least and greatest height so far, negated and as it is. */
const NORMAL = memory.data(POINT, 16);
const RANGE = memory.data(16, 16);

/** What `measureRows` found: the greatest sag of a row from its chord, and the longest chord. */
export let rowSag: f64 = 0;
export let rowLength: f64 = 0;

/** Allocates the scratch to measure cells of up to `count` points. */
export function prepareFlatness(net: Patches, count: i32): void {
  points = allocate(count, POINT);
  projected = allocate(count, POINT);
  patch = allocate((net.p + 1) * (net.q + 1), 16);
  patchRow = allocate(net.q + 1, 16);
  rational = net.rational;
}

@inline
function squareToSegment(point: v128, a: v128, b: v128): f64 {
  const chord = sub(b, a);
  const offset = sub(point, a);
  const along = sumLanes(mul(offset, chord));
  const length = sumLanes(mul(chord, chord));
  const rest = sub(offset, mul(chord, splat(along <= 0 ? 0 : along >= length ? 1 : along / length)));
  return sumLanes(mul(rest, rest));
}

/** Fills `points` and `projected`, and returns the slab's thickness by the control points. */
function project(cell: Cell): f64 {
  const stride = cell.along(0).step;
  rows = cell.along(0).count;
  columns = cell.along(1).count;
  const rowBytes = <usize>(columns * POINT);
  const end = points + <usize>rows * rowBytes;
  const shift = projected - points;
  for (let to = points, row = cell.points; to < end; row += stride) {
    for (let from = row; from < row + rowBytes; from += POINT, to += POINT) {
      let xy = v128.load(from);
      let z = v128.load64_zero(from, 16);
      const w = v128.load64_splat(from, 24);
      if (rational) {
        const reciprocal = div(ones(), w);
        xy = mul(xy, reciprocal);
        z = mul(z, reciprocal);
      }
      v128.store(to, xy);
      v128.store(to, z, 16);
      v128.store(to + shift, w, 16);
    }
  }

  const originXy = v128.load(points);
  const originZ = v128.load(points, 16);
  let xXy = sub(v128.load(end - POINT), originXy);
  let xZ = sub(v128.load(end - POINT, 16), originZ);
  const otherXy = sub(v128.load(points + rowBytes - POINT), v128.load(end - rowBytes));
  const otherZ = sub(v128.load(points + rowBytes - POINT, 16), v128.load(end - rowBytes, 16));
  let zXy = crossXy(xXy, xZ, otherXy, otherZ);
  let zZ = f64x2(cross2(xXy, otherXy), 0);
  let sizes = f64x2.sqrt(f64x2(dot3(xXy, xZ, xXy, xZ), dot3(zXy, zZ, zXy, zZ)));
  const long = firstLane(sizes);
  if (!(f64x2.extract_lane(sizes, 1) > 1e-9 * long * long && long > 0)) {
    // Any plane gives a bound that holds, so a quad without area may take any.
    if (!(long > 0)) xXy = f64x2(1, 0);
    const upright = 4 * firstLane(mul(xZ, xZ)) > sumLanes(mul(xXy, xXy));
    const axisXy = f64x2(upright ? 1 : 0, 0);
    zXy = crossXy(xXy, xZ, axisXy, f64x2(upright ? 0 : 1, 0));
    zZ = f64x2(cross2(xXy, axisXy), 0);
    sizes = f64x2.sqrt(f64x2(dot3(xXy, xZ, xXy, xZ), dot3(zXy, zZ, zXy, zZ)));
  }
  const reciprocals = div(ones(), sizes);
  xXy = mul(xXy, firsts(reciprocals, reciprocals));
  xZ = mul(xZ, firsts(reciprocals, reciprocals));
  zXy = mul(zXy, seconds(reciprocals, reciprocals));
  zZ = mul(zZ, seconds(reciprocals, reciprocals));
  v128.store(NORMAL, zXy);
  v128.store(NORMAL, zZ, 16);
  const yXy = crossXy(zXy, zZ, xXy, xZ);
  // What each coordinate adds to (x, y) in the plane.
  const ofX = firsts(xXy, yXy);
  const ofY = seconds(xXy, yXy);
  const ofZ = f64x2(firstLane(xZ), cross2(zXy, xXy));
  const signs = f64x2(-1, 1);
  let range = splat(0);
  for (let at = points; at < end; at += POINT) {
    const xy = sub(v128.load(at), originXy);
    const z = sub(v128.load(at, 16), originZ);
    const height = dot3(xy, z, zXy, zZ);
    v128.store(at + shift, mulAdd(firsts(xy, xy), ofX, mulAdd(seconds(xy, xy), ofY, mul(firsts(z, z), ofZ))));
    store<f64>(at + shift, height * load<f64>(at + shift, 24), 16);
    range = f64x2.pmax(range, mul(splat(height), signs));
  }
  return sumLanes(range);
}

/** The range of two homogeneous heights. */
@inline
function widened(range: v128, a: v128, b: v128): v128 {
  const heights = rational ? div(firsts(a, b), seconds(a, b)) : firsts(a, b);
  const negated = f64x2.neg(heights);
  return f64x2.pmax(range, f64x2.pmax(firsts(negated, heights), seconds(negated, heights)));
}

/** Takes in the control points of both halves of a row: the two sides of de Casteljau's triangle. */
function includeHalves(row: usize, degree: i32): void {
  const half = splat(0.5);
  let range = v128.load(RANGE);
  for (let last = <usize>degree * 16; ; last -= 16, row = patchRow) {
    range = widened(range, v128.load(row), v128.load(row + last));
    if (last == 0) break;
    for (let at: usize = 0; at < last; at += 16)
      v128.store(patchRow + at, mul(add(v128.load(row + at), v128.load(row + at, 16)), half));
  }
  v128.store(RANGE, range);
}

/** The slab's thickness by the hull of each patch's quarters, which is up to twice as tight. */
function quarteredThickness(p: i32, q: i32): f64 {
  const rowBytes = <usize>(q + 1) * 16;
  const half = splat(0.5);
  v128.store(RANGE, splat(0));
  for (let top = 0; top < rows; top += p + 1) {
    for (let left = 0; left < columns; left += q + 1) {
      for (let i = 0, to = patch; i <= p; i++) {
        let from = projected + <usize>(((top + i) * columns + left) * POINT);
        for (let j = 0; j <= q; j++, from += POINT, to += 16) v128.store(to, v128.load(from, 16));
      }
      for (let last = patch + <usize>p * rowBytes; ; last -= rowBytes) {
        includeHalves(patch, q);
        if (last == patch) break;
        includeHalves(last, q);
        for (let at = patch; at < last; at += 16)
          v128.store(at, mul(add(v128.load(at), v128.load(at + rowBytes)), half));
      }
    }
  }
  return sumLanes(v128.load(RANGE));
}

/** A planar point's distance from a side, negative on its right. `reciprocal` is 1 over the side's length. */
@inline
function offsetOf(at: usize, start: v128, chord: v128, reciprocal: f64): f64 {
  const offset = sub(v128.load(at), start);
  const turn = cross2(chord, offset);
  const along = sumLanes(mul(offset, chord)) * reciprocal * reciprocal;
  return along > 0 && along < 1
    ? turn * reciprocal
    : (turn > 0 ? 1 : -1) * sqrt(squareToSegment(offset, splat(0), chord));
}

/** The width of the band about the side from corner a to b. */
function bandOf(a: usize, b: usize, step: usize, degree: i32): f64 {
  const origin = v128.load(a);
  const chord = sub(v128.load(b), origin);
  const reciprocal = 1 / sqrt(sumLanes(mul(chord, chord)));
  const ends = 2 / <f64>(1 << min(degree, 30));
  let left = 0.0;
  let right = 0.0;
  for (let start = a; start != b + step; start += <usize>(degree + 1) * step) {
    const end = start + <usize>degree * step;
    const first = start == a ? 0 : offsetOf(start, origin, chord, reciprocal);
    const last = end == b ? 0 : offsetOf(end, origin, chord, reciprocal);
    const bounds = f64x2.pmax(f64x2.pmax(f64x2(-first, first), f64x2(-last, last)), splat(0));
    let reach = bounds;
    let heaviest = splat(0);
    for (let at = start + step; at != end; at += step) {
      const offset = offsetOf(at, origin, chord, reciprocal);
      reach = f64x2.pmax(reach, f64x2(-offset, offset));
      heaviest = f64x2.pmax(heaviest, v128.load64_splat(at, 24));
    }
    let inner = degree > 30 ? 1 : 1 - ends;
    if (rational && degree <= 30) {
      inner *= firstLane(heaviest);
      inner /= inner + ends * firstLane(f64x2.pmin(v128.load64_splat(start, 24), v128.load64_splat(end, 24)));
    }
    reach = f64x2.pmax(mulAdd(sub(reach, bounds), splat(inner), bounds), f64x2(right, left));
    right = firstLane(reach);
    left = f64x2.extract_lane(reach, 1);
  }
  return left + right;
}

/** The squared depth of a corner that points into the quad. */
@inline
function dentOf(a: v128, b: v128, c: v128): f64 {
  return cross2(sub(b, a), sub(c, a)) < 0 ? squareToSegment(b, a, c) : 0;
}

/** How far apart the cell and its polygon can be within the plane. */
function planarWidth(p: i32, q: i32): f64 {
  const rowBytes = <usize>(columns * POINT);
  const second = projected + <usize>(rows - 1) * rowBytes;
  const third = second + rowBytes - POINT;
  const fourth = projected + rowBytes - POINT;
  const alongU = max(bandOf(projected, second, rowBytes, p), bandOf(third, fourth, 0 - rowBytes, p));
  const alongV = max(bandOf(second, third, POINT, q), bandOf(fourth, projected, <usize>-POINT, q));
  const a = v128.load(projected);
  const b = v128.load(second);
  const c = v128.load(third);
  const d = v128.load(fourth);
  let outside = 0.0;
  for (let row = projected + rowBytes; row < second; row += rowBytes) {
    for (let at = row + POINT; at < row + rowBytes - POINT; at += POINT) {
      const x = v128.load(at);
      if (
        cross2(sub(b, a), sub(x, a)) > 0 &&
        cross2(sub(c, b), sub(x, b)) > 0 &&
        cross2(sub(d, c), sub(x, c)) > 0 &&
        cross2(sub(a, d), sub(x, d)) > 0
      )
        continue;
      outside = max(
        outside,
        min(
          min(squareToSegment(x, a, b), squareToSegment(x, b, c)),
          min(squareToSegment(x, c, d), squareToSegment(x, d, a)),
        ),
      );
    }
  }
  const dent = max(max(dentOf(a, b, c), dentOf(b, c, d)), max(dentOf(c, d, a), dentOf(d, a, b)));
  return max(alongU, alongV) + (outside + dent > 0 ? sqrt(outside) + sqrt(dent) : 0);
}

/** A bound on the distance. Work to tighten it is done only if that may bring it within `limit`. */
export function cellDistance(cell: Cell, limit: f64): f64 {
  const rough = project(cell);
  if (rough > 2.5 * limit) return rough;
  const p = cell.along(0).degree;
  const q = cell.along(1).degree;
  const width = planarWidth(p, q);
  const thickness = rough * rough + width * width > limit * limit && width < limit ? quarteredThickness(p, q) : rough;
  return sqrt(thickness * thickness + width * width);
}

/** Sets `rowSag` and `rowLength` for the cell last measured. */
export function measureRows(axis: i32): void {
  const step = <usize>(axis == 0 ? columns * POINT : POINT);
  const across = <usize>(axis == 0 ? POINT : columns * POINT);
  const reach = <usize>((axis == 0 ? rows : columns) - 1) * step;
  let sag = splat(0);
  let longest = sag;
  for (let line = axis == 0 ? columns : rows, start = points; line > 0; line--, start += across) {
    const chordXy = sub(v128.load(start + reach), v128.load(start));
    const chordZ = sub(v128.load(start + reach, 16), v128.load(start, 16));
    const length = splat(dot3(chordXy, chordZ, chordXy, chordZ));
    const reciprocal = div(ones(), f64x2.pmax(length, splat(1e-300)));
    for (let at = start + step; at < start + reach; at += step) {
      let xy = sub(v128.load(at), v128.load(start));
      let z = sub(v128.load(at, 16), v128.load(start, 16));
      const t = f64x2.pmin(f64x2.pmax(mul(splat(dot3(xy, z, chordXy, chordZ)), reciprocal), splat(0)), ones());
      xy = sub(xy, mul(t, chordXy));
      z = sub(z, mul(t, chordZ));
      sag = f64x2.pmax(sag, splat(dot3(xy, z, xy, z)));
    }
    longest = f64x2.pmax(longest, length);
  }
  const roots = f64x2.sqrt(firsts(sag, longest));
  rowSag = firstLane(roots);
  rowLength = f64x2.extract_lane(roots, 1);
}

/** The distance between two unit normals, or 0 if either is missing and so NaN. */
@inline
function apart(a: usize, b: usize): f64 {
  const xy = sub(v128.load(a), v128.load(b));
  const z = sub(v128.load(a, 16), v128.load(b, 16));
  const square = dot3(xy, z, xy, z);
  return square > 0 ? sqrt(square) : 0;
}

/** For the cell last measured: the axis along which its net's normals turn most, or -1 if all are within `chord` of its own. */
export function turningAxis(net: Patches, chord: f64): i32 {
  const rowBytes = <usize>(columns * POINT);
  const noise = 1e-24 * net.magnitude * net.magnitude;
  const shift = projected - points;
  let farthest = 0.0;
  let turnU = 0.0;
  let turnV = 0.0;
  for (let row = 0, i = 0, at = points; row < rows; row++, i = i == net.p ? 0 : i + 1) {
    for (let column = 0, j = 0; column < columns; column++, j = j == net.q ? 0 : j + 1, at += POINT) {
      const above = i > 0 ? at - rowBytes : at;
      const below = i < net.p ? at + rowBytes : at;
      const before = j > 0 ? at - POINT : at;
      const after = j < net.q ? at + POINT : at;
      const uXy = sub(v128.load(below), v128.load(above));
      const uZ = sub(v128.load(below, 16), v128.load(above, 16));
      const vXy = sub(v128.load(after), v128.load(before));
      const vZ = sub(v128.load(after, 16), v128.load(before, 16));
      const xy = crossXy(uXy, uZ, vXy, vZ);
      const z = f64x2(cross2(uXy, vXy), 0);
      const square = dot3(xy, z, xy, z);
      const reciprocal = splat(
        square > noise * (dot3(uXy, uZ, uXy, uZ) + dot3(vXy, vZ, vXy, vZ)) ? 1 / sqrt(square) : NaN,
      );
      // The normals take the place of the projected points.
      const normal = at + shift;
      v128.store(normal, mul(xy, reciprocal));
      v128.store(normal, mul(z, reciprocal), 16);
      farthest = max(farthest, apart(normal, NORMAL));
      if (row > 0) turnU += apart(normal, normal - rowBytes);
      if (column > 0) turnV += apart(normal, normal - POINT);
    }
  }
  return farthest <= chord ? -1 : <i32>(turnV / <f64>rows > turnU / <f64>columns);
}
