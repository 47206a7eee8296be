// The bound of flatness.ts for a bicubic in floats, with four sides, corners or rows in the lanes.

import { BLOCK, halveBlock, transpose } from "./bicubic";

/** The points in the cell's plane, as blocks of x, y and height; then four blocks of scratch. */
const X = memory.data(7 * <i32>BLOCK, 16);
const Y = X + BLOCK;
const HEIGHT = X + BLOCK * 2;
const SPARE = X + BLOCK * 3;

@inline
function sumOfProducts(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), f32x4.mul(c, d));
}

@inline
function cross(ax: v128, ay: v128, bx: v128, by: v128): v128 {
  return f32x4.sub(f32x4.mul(ax, by), f32x4.mul(ay, bx));
}

@inline
function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return f32x4.add(sumOfProducts(ax, bx, ay, by), f32x4.mul(az, bz));
}

@inline
function most(lanes: v128): f32 {
  const pairs = f32x4.pmax(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** Where on a chord a point is nearest, from their product and the chord's square. */
@inline
function fractionAlong(product: v128, square: v128): v128 {
  const fraction = f32x4.div(product, f32x4.add(square, f32x4.splat(1e-20)));
  return f32x4.pmin(f32x4.pmax(fraction, f32x4.splat(0)), f32x4.splat(1));
}

/** The squared distances of points from chords that start at the origin. */
@inline
function squareToChord(x: v128, y: v128, chordX: v128, chordY: v128): v128 {
  const fraction = fractionAlong(sumOfProducts(x, chordX, y, chordY), sumOfProducts(chordX, chordX, chordY, chordY));
  x = f32x4.sub(x, f32x4.mul(fraction, chordX));
  y = f32x4.sub(y, f32x4.mul(fraction, chordY));
  return sumOfProducts(x, x, y, y);
}

/** Fills `X`, `Y` and `HEIGHT`, and returns the slab's thickness by the control points. */
function project(cell: usize, rational: bool): f32 {
  if (rational) {
    for (let at: usize = 0; at < BLOCK; at += 16) {
      const reciprocal = f32x4.div(f32x4.splat(1), v128.load(cell + at, BLOCK * 3));
      v128.store(at, f32x4.mul(reciprocal, v128.load(cell + at)), X);
      v128.store(at, f32x4.mul(reciprocal, v128.load(cell + at, BLOCK)), Y);
      v128.store(at, f32x4.mul(reciprocal, v128.load(cell + at, BLOCK * 2)), HEIGHT);
    }
    cell = X;
  }
  // The diagonals a and b, and from them the axes a, m and n.
  let ax = load<f32>(cell, 60) - load<f32>(cell);
  const ay = load<f32>(cell, BLOCK + 60) - load<f32>(cell, BLOCK);
  const az = load<f32>(cell, BLOCK * 2 + 60) - load<f32>(cell, BLOCK * 2);
  let bx = load<f32>(cell, 12) - load<f32>(cell, 48);
  let by = load<f32>(cell, BLOCK + 12) - load<f32>(cell, BLOCK + 48);
  let bz = load<f32>(cell, BLOCK * 2 + 12) - load<f32>(cell, BLOCK * 2 + 48);
  if (abs(ax) + abs(ay) + abs(az) < 1e-3) ax = 1;
  const long = ax * ax + ay * ay + az * az;
  const along = (ax * bx + ay * by + az * bz) / long;
  bx -= along * ax;
  by -= along * ay;
  bz -= along * az;
  if (!(bx * bx + by * by + bz * bz > max(long, along * along * long) * 1e-9)) {
    // Any plane gives a bound that holds, so a quad without area may take any.
    const upright = az * az * 4 > long;
    bx = upright ? 0 : -ay;
    by = upright ? -az : ax;
    bz = upright ? ay : 0;
  }
  const nx = ay * bz - az * by;
  const ny = az * bx - ax * bz;
  const nz = ax * by - ay * bx;
  let ofX = f32x4(ax, (ny * az - nz * ay) / long, nx, 1);
  let ofY = f32x4(ay, (nz * ax - nx * az) / long, ny, 1);
  let ofZ = f32x4(az, (nx * ay - ny * ax) / long, nz, 1);
  const reciprocals = f32x4.div(f32x4.splat(1), f32x4.sqrt(dot(ofX, ofY, ofZ, ofX, ofY, ofZ)));
  v128.store(SPARE, f32x4.mul(ofX, reciprocals));
  v128.store(SPARE, f32x4.mul(ofY, reciprocals), 16);
  v128.store(SPARE, f32x4.mul(ofZ, reciprocals), 32);
  const originX = v128.load32_splat(cell);
  const originY = v128.load32_splat(cell, BLOCK);
  const originZ = v128.load32_splat(cell, BLOCK * 2);
  let low = f32x4.splat(0);
  let high = low;
  for (let at: usize = 0; at < BLOCK; at += 16) {
    ofX = f32x4.sub(v128.load(cell + at), originX);
    ofY = f32x4.sub(v128.load(cell + at, BLOCK), originY);
    ofZ = f32x4.sub(v128.load(cell + at, BLOCK * 2), originZ);
    const height = onAxis(ofX, ofY, ofZ, SPARE + 8);
    v128.store(at, onAxis(ofX, ofY, ofZ, SPARE), X);
    v128.store(at, onAxis(ofX, ofY, ofZ, SPARE + 4), Y);
    v128.store(at, height, HEIGHT);
    low = f32x4.pmin(low, height);
    high = f32x4.pmax(high, height);
  }
  return most(high) + most(f32x4.neg(low));
}

@inline
function onAxis(x: v128, y: v128, z: v128, axis: usize): v128 {
  return dot(x, y, z, v128.load32_splat(axis), v128.load32_splat(axis, 16), v128.load32_splat(axis, 32));
}

/** Puts the halves of a block in it and the next, each transposed. */
@inline
function halveAndTurn(at: usize): void {
  halveBlock(at, at + BLOCK);
  transpose(at, at);
  transpose(at + BLOCK, at + BLOCK);
}

/** The slab's thickness by the hulls of the cell's quarters. */
function quarteredThickness(weights: usize): f32 {
  const spareWeights = SPARE + BLOCK * 2;
  for (let at: usize = 0; at < BLOCK; at += 16) {
    const weight = weights ? v128.load(weights + at) : f32x4.splat(1);
    v128.store(at, f32x4.mul(v128.load(at, HEIGHT), weight), SPARE);
    v128.store(at + spareWeights, weight);
  }
  halveAndTurn(SPARE);
  if (weights) halveAndTurn(spareWeights);
  let low = f32x4.splat(0);
  let high = low;
  for (let at = SPARE; at < spareWeights; at += BLOCK) {
    let a = v128.load(at);
    let b = v128.load(at, 16);
    let c = v128.load(at, 32);
    let d = v128.load(at, 48);
    // Sums without their halvings, which the weights' own sums undo.
    let ab = f32x4.add(a, b);
    let cd = f32x4.add(c, d);
    let bc = f32x4.add(b, c);
    let abc = f32x4.add(ab, bc);
    let bcd = f32x4.add(bc, cd);
    if (weights) {
      b = v128.load(at, BLOCK * 2 + 16);
      c = v128.load(at, BLOCK * 2 + 32);
      bc = f32x4.add(b, c);
      b = f32x4.add(b, v128.load(at, BLOCK * 2));
      c = f32x4.add(c, v128.load(at, BLOCK * 2 + 48));
      a = f32x4.div(a, v128.load(at, BLOCK * 2));
      d = f32x4.div(d, v128.load(at, BLOCK * 2 + 48));
      ab = f32x4.div(ab, b);
      cd = f32x4.div(cd, c);
      abc = f32x4.div(abc, f32x4.add(b, bc));
      bcd = f32x4.div(bcd, f32x4.add(bc, c));
    } else {
      ab = f32x4.mul(ab, f32x4.splat(0.5));
      cd = f32x4.mul(cd, f32x4.splat(0.5));
      abc = f32x4.mul(abc, f32x4.splat(0.25));
      bcd = f32x4.mul(bcd, f32x4.splat(0.25));
    }
    // The middle point lies between its neighbours.
    low = f32x4.pmin(f32x4.pmin(f32x4.pmin(low, a), f32x4.pmin(d, ab)), f32x4.pmin(cd, f32x4.pmin(abc, bcd)));
    high = f32x4.pmax(f32x4.pmax(f32x4.pmax(high, a), f32x4.pmax(d, ab)), f32x4.pmax(cd, f32x4.pmax(abc, bcd)));
  }
  return most(high) + most(f32x4.neg(low));
}

/** The corners of a block, counter-clockwise. */
@inline
function cornersOf(block: usize): v128 {
  return v128.shuffle<f32>(v128.load(block), v128.load(block, 48), 0, 4, 7, 3);
}

/** For each side, the point that follows its first corner. */
@inline
function firstsOf(block: usize): v128 {
  const outer = v128.shuffle<f32>(v128.load(block), v128.load(block, 48), 2, 2, 5, 5);
  return v128.shuffle<f32>(
    v128.shuffle<f32>(v128.load(block, 16), v128.load(block, 32), 0, 0, 7, 7),
    outer,
    0,
    6,
    2,
    4,
  );
}

@inline
function secondsOf(block: usize): v128 {
  const outer = v128.shuffle<f32>(v128.load(block), v128.load(block, 48), 1, 1, 6, 6);
  return v128.shuffle<f32>(
    v128.shuffle<f32>(v128.load(block, 32), v128.load(block, 16), 0, 0, 7, 7),
    outer,
    0,
    6,
    2,
    4,
  );
}

@inline
function nextOf(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 1, 2, 3, 0);
}

/** Distances from chords, negative on their right. */
@inline
function offsetOf(x: v128, y: v128, chordX: v128, chordY: v128): v128 {
  const sign = v128.and(cross(chordX, chordY, x, y), i32x4.splat(1 << 31));
  return v128.or(f32x4.sqrt(squareToChord(x, y, chordX, chordY)), sign);
}

/** How far the inner control points lie outside the quad, and how deep a corner points into it. */
function overhang(x: v128, y: v128, chordX: v128, chordY: v128): f32 {
  const zero = f32x4.splat(0);
  let outside: f32 = 0;
  for (let k: usize = 0; k < 4; k++) {
    const at = k * 4 + (k >> 1) * 8 + 20;
    const offsetX = f32x4.sub(v128.load32_splat(at, X), x);
    const offsetY = f32x4.sub(v128.load32_splat(at, Y), y);
    if (!i32x4.all_true(f32x4.gt(cross(chordX, chordY, offsetX, offsetY), zero)))
      outside = max(outside, -most(f32x4.neg(squareToChord(offsetX, offsetY, chordX, chordY))));
  }
  const dented = f32x4.lt(cross(chordX, chordY, nextOf(chordX), nextOf(chordY)), zero);
  if (outside == 0 && !v128.any_true(dented)) return 0;
  const dents = squareToChord(chordX, chordY, f32x4.add(chordX, nextOf(chordX)), f32x4.add(chordY, nextOf(chordY)));
  return sqrt(outside) + sqrt(most(v128.and(dents, dented)));
}

/** How far apart the cell and its polygon can be within the plane. */
function planarWidth(weights: usize): f32 {
  const x = cornersOf(X);
  const y = cornersOf(Y);
  const chordX = f32x4.sub(nextOf(x), x);
  const chordY = f32x4.sub(nextOf(y), y);
  const first = offsetOf(f32x4.sub(firstsOf(X), x), f32x4.sub(firstsOf(Y), y), chordX, chordY);
  const second = offsetOf(f32x4.sub(secondsOf(X), x), f32x4.sub(secondsOf(Y), y), chordX, chordY);
  const zero = f32x4.splat(0);
  const band = f32x4.sub(f32x4.pmax(f32x4.pmax(first, second), zero), f32x4.pmin(f32x4.pmin(first, second), zero));
  let inner = f32x4.splat(0.75);
  if (weights) {
    const ends = cornersOf(weights);
    inner = f32x4.mul(f32x4.splat(3), f32x4.pmax(firstsOf(weights), secondsOf(weights)));
    inner = f32x4.div(inner, f32x4.add(inner, f32x4.pmin(ends, nextOf(ends))));
  }
  return most(f32x4.mul(band, inner)) + overhang(x, y, chordX, chordY);
}

/** What `measureColumns` found: the square of the longest chord. */
let longest: f32 = 0;

/** The greatest squared sag from its chord of a line that runs from row to row, in three blocks. */
function measureColumns(at: usize): f32 {
  const x = v128.load(at);
  const y = v128.load(at, BLOCK);
  const z = v128.load(at, BLOCK * 2);
  const chordX = f32x4.sub(v128.load(at, 48), x);
  const chordY = f32x4.sub(v128.load(at, BLOCK + 48), y);
  const chordZ = f32x4.sub(v128.load(at, BLOCK * 2 + 48), z);
  const square = dot(chordX, chordY, chordZ, chordX, chordY, chordZ);
  let sag = f32x4.splat(0);
  for (let row = at + 16; row < at + 48; row += 16) {
    let offsetX = f32x4.sub(v128.load(row), x);
    let offsetY = f32x4.sub(v128.load(row, BLOCK), y);
    let offsetZ = f32x4.sub(v128.load(row, BLOCK * 2), z);
    const fraction = fractionAlong(dot(offsetX, offsetY, offsetZ, chordX, chordY, chordZ), square);
    offsetX = f32x4.sub(offsetX, f32x4.mul(fraction, chordX));
    offsetY = f32x4.sub(offsetY, f32x4.mul(fraction, chordY));
    offsetZ = f32x4.sub(offsetZ, f32x4.mul(fraction, chordZ));
    sag = f32x4.pmax(sag, dot(offsetX, offsetY, offsetZ, offsetX, offsetY, offsetZ));
  }
  longest = most(square);
  return most(sag);
}

/** The distances between unit normals, or 0 where either is missing and so NaN. */
@inline
function apart(x: v128, y: v128, z: v128): v128 {
  return f32x4.sqrt(f32x4.pmax(f32x4.splat(0), dot(x, y, z, x, y, z)));
}

/** For each point of a row, the step from the one before it to the one after. */
@inline
function stepsIn(row: v128): v128 {
  return f32x4.sub(v128.shuffle<f32>(row, row, 1, 2, 3, 3), v128.shuffle<f32>(row, row, 0, 0, 1, 2));
}

@inline
function lessPrevious(row: v128): v128 {
  return f32x4.sub(row, v128.shuffle<f32>(row, row, 0, 0, 1, 2));
}

/** `turningAxis` of flatness.ts. In the cell's own plane its normal is z. A leg shorter than `noise` has no direction. */
function turningAxis(chord: f32, noise: f32): i32 {
  const zero = f32x4.splat(0);
  let farthest = zero;
  let down = zero;
  let along = zero;
  let lastX = f32x4.splat(NaN);
  let lastY = lastX;
  let lastZ = lastX;
  for (let at: usize = 0; at < BLOCK; at += 16) {
    const above = at > 0 ? at - 16 : at;
    const below = at < 48 ? at + 16 : at;
    const ax = f32x4.sub(v128.load(below, X), v128.load(above, X));
    const ay = f32x4.sub(v128.load(below, Y), v128.load(above, Y));
    const az = f32x4.sub(v128.load(below, HEIGHT), v128.load(above, HEIGHT));
    const bx = stepsIn(v128.load(at, X));
    const by = stepsIn(v128.load(at, Y));
    const bz = stepsIn(v128.load(at, HEIGHT));
    let x = cross(ay, az, by, bz);
    let y = cross(az, ax, bz, bx);
    let z = cross(ax, ay, bx, by);
    const square = dot(x, y, z, x, y, z);
    const legs = f32x4.add(dot(ax, ay, az, ax, ay, az), dot(bx, by, bz, bx, by, bz));
    // All bits set is a NaN.
    const size = v128.or(f32x4.sqrt(square), f32x4.le(square, f32x4.mul(legs, f32x4.splat(noise * noise))));
    x = f32x4.div(x, size);
    y = f32x4.div(y, size);
    z = f32x4.div(z, size);
    farthest = f32x4.pmax(farthest, apart(x, y, f32x4.sub(z, f32x4.splat(1))));
    down = f32x4.add(down, apart(f32x4.sub(x, lastX), f32x4.sub(y, lastY), f32x4.sub(z, lastZ)));
    along = f32x4.add(along, apart(lessPrevious(x), lessPrevious(y), lessPrevious(z)));
    lastX = x;
    lastY = y;
    lastZ = z;
  }
  if (most(farthest) <= chord) return -1;
  along = f32x4.sub(along, down);
  along = f32x4.add(along, v128.shuffle<f32>(along, along, 2, 3, 0, 1));
  return <i32>(f32x4.extract_lane(along, 0) + f32x4.extract_lane(along, 1) > 0);
}

/** `measureColumns` across the rows of the cell last projected. */
function measureRows(): f32 {
  for (let at: usize = 0; at < BLOCK * 3; at += BLOCK) transpose(X + at, SPARE + at);
  return measureColumns(SPARE);
}

/** The lesser of a cell's length and its width. */
export function narrowness(cell: usize, rational: bool): f32 {
  project(cell, rational);
  measureColumns(X);
  const length = longest;
  measureRows();
  return sqrt(min(length, longest));
}

/** `CellCriteria` in the units of a bicubic, with the angle as in subdivide.ts. */
@unmanaged
export class FloatCriteria {
  limit: f32;
  chord: f32;
  smallest: f32;
  /** How far rounding may have moved a point. */
  noise: f32;
}

/** -1 if the cell passes; 0 if it is best halved from row to row; 1 if within its rows. */
export function judgeBicubic(cell: usize, rational: bool, criteria: FloatCriteria): i32 {
  const limit = criteria.limit;
  const weights = rational ? cell + BLOCK * 3 : 0;
  let distance = project(cell, rational);
  if (distance <= limit * 2.5) {
    const width = planarWidth(weights);
    if (distance * distance + width * width > limit * limit && width < limit) distance = quarteredThickness(weights);
    distance = sqrt(distance * distance + width * width);
  }
  const turning = distance <= limit && criteria.chord != Infinity ? turningAxis(criteria.chord, criteria.noise) : -1;
  if (distance <= limit && turning < 0) return -1;
  const sag = measureColumns(X);
  const length = longest;
  const otherSag = measureRows();
  if (distance <= limit) return sqrt(length) + sqrt(longest) < criteria.smallest ? -1 : turning;
  return <i32>(max(sag, otherSag) * 9 > distance * distance ? otherSag > sag : longest > length);
}
