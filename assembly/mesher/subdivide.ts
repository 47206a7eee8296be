// Halves a rectangle of a surface until every cell is flat enough. toolkit/backend/ts/subdivide.ts is
// the fallback, and explains the constants.

import { allocate, allocateStruct } from "../core/memory";
import { POINT } from "../core/net";
import { setI32 } from "../core/simd";
import { BICUBIC, BLOCK, halveBlock, toBicubic, transpose } from "./bicubic";
import { FloatCriteria, judgeBicubic, narrowness } from "./bicubic-flatness";
import { Cell, CELL, extractCell, frameCell, halveCell, Patches } from "./cell";
import { cellDistance, measureRows, prepareFlatness, rowLength, rowSag, turningAxis } from "./flatness";

const LEAF = -1;
const VANISHING = -2;
const STUCK = -3;
const MAX_DEPTH = 120;
const MOST_SAG = 0.25;
/** A cell goes on in floats once it is no larger than this many limits. */
const FLOAT_REACH = 4096.0;
/** What rounding to floats can do in all its halvings, as a fraction of its size. */
const FLOAT_ERROR = 1.5e-6;
/** A cell that is narrower than this fraction of its size would have mostly rounding for its normals. */
const FLOAT_NARROWNESS = 1.0 / 256;

let limit: f64 = 0;
/** The distance between unit normals that are half the angle apart, or Infinity. */
let chord: f64 = 0;
let smallest: f64 = 0;
/** Scratch for a bicubic at each depth. */
let bicubics: usize = 0;
const floatCriteria = changetype<FloatCriteria>(memory.data(offsetof<FloatCriteria>()));

/** The bindings read the first two fields. */
@unmanaged
class Cuts {
  at: usize;
  count: i32;
  capacity: i32;
  most: i32;
  leastU: i32;
  leastV: i32;
}

@inline
function jump(a: f64, b: f64): f64 {
  return a == b ? 0 : abs(a - b) / (abs(a) + abs(b));
}

function axisToEvenWeights(cell: Cell): i32 {
  const stride = cell.along(0).step;
  const first = cell.points + 24;
  const lastRow = first + <usize>(cell.along(0).count - 1) * stride;
  const rowEnd = <usize>((cell.along(1).count - 1) * POINT);
  let least = Infinity;
  let alongU = 0.0;
  let alongV = 0.0;
  for (let row = first; row <= lastRow; row += stride) {
    for (let at = row; at <= row + rowEnd; at += POINT) {
      least = min(least, load<f64>(at));
      if (row > first) alongU += jump(load<f64>(at), load<f64>(at - stride));
      if (at > row) alongV += jump(load<f64>(at), load<f64>(at - POINT));
    }
  }
  if (least > 0) return LEAF;
  const corners = min(
    min(load<f64>(first), load<f64>(first + rowEnd)),
    min(load<f64>(lastRow), load<f64>(lastRow + rowEnd)),
  );
  return corners > 0 ? <i32>(alongV > alongU) : VANISHING;
}

function axisToHalve(net: Patches, cell: Cell): i32 {
  const uneven = net.mixed ? axisToEvenWeights(cell) : LEAF;
  if (uneven != LEAF) return uneven;
  const distance = cellDistance(cell, limit);
  const manyU = cell.along(0).spans > 1;
  const manyV = cell.along(1).spans > 1;
  if (distance <= limit && !manyU && !manyV && chord == Infinity) return LEAF;
  measureRows(0);
  const uSag = rowSag;
  const uLength = rowLength;
  measureRows(1);
  if (distance > limit) return <i32>(max(uSag, rowSag) > distance / 3 ? rowSag > uSag : rowLength > uLength);
  if (manyU && uSag > MOST_SAG * uLength) return 0;
  if (manyV && rowSag > MOST_SAG * rowLength) return 1;
  return chord == Infinity || uLength + rowLength < smallest ? LEAF : turningAxis(net, chord);
}

function addCut(cuts: Cuts, axis: i32, parameter: f64): void {
  if (cuts.count == cuts.capacity) {
    const full = cuts.at;
    cuts.capacity = 2 * cuts.count + 4096;
    cuts.at = allocate(cuts.capacity, 16);
    memory.copy(cuts.at, full, <usize>cuts.count * 16);
  }
  v128.store(cuts.at + <usize>cuts.count * 16, f64x2(axis, parameter));
  cuts.count++;
}

/** As `visit`. The rows of `cell` step along `axis`, over the parameters in `range`. */
function visitBicubic(cuts: Cuts, cell: usize, rational: bool, axis: i32, range: v128, across: v128): bool {
  const end = cell + (rational ? BICUBIC : BLOCK * 3);
  while (true) {
    const verdict = judgeBicubic(cell, rational, floatCriteria);
    if (verdict == LEAF) {
      addCut(cuts, LEAF, 0);
      return cuts.count <= 2 * cuts.most;
    }
    if (verdict == 1) {
      for (let block = cell; block < end; block += BLOCK) transpose(block, block);
      const other = range;
      range = across;
      across = other;
      axis ^= 1;
    }
    const lo = f64x2.extract_lane(range, 0);
    const hi = f64x2.extract_lane(range, 1);
    const cut = lo / 2 + hi / 2;
    const parts = cut > lo && cut < hi && cell < bicubics + BICUBIC * MAX_DEPTH;
    addCut(cuts, parts ? axis : STUCK, cut);
    if (!parts) return false;
    for (let block = cell; block < end; block += BLOCK) halveBlock(block, block + BICUBIC);
    if (!visitBicubic(cuts, cell + BICUBIC, rational, axis, f64x2(lo, cut), across)) return false;
    range = f64x2(cut, hi);
  }
}

/** Whether the cell has been written to `bicubics`, since floats will do for it. */
function goesOnInFloats(net: Patches, cell: Cell): bool {
  if (net.p > 3 || net.q > 3 || cell.along(0).spans > 1 || cell.along(1).spans > 1) return false;
  if (!(load<f64>(cell.points, 24) > 0)) return false;
  const size = toBicubic(cell, limit, bicubics);
  floatCriteria.limit = <f32>(1 - FLOAT_ERROR * size);
  floatCriteria.chord = <f32>chord;
  floatCriteria.smallest = <f32>(smallest / limit);
  floatCriteria.noise = <f32>(FLOAT_ERROR * size + (1e-12 * net.magnitude) / limit);
  if (!(size <= FLOAT_REACH)) return false;
  // Floats would also lose the squares of a cell far below the limit, and a small angle in their own rounding.
  return (
    chord == Infinity ||
    (chord > 0.02 && size > 1e-3 && <f64>narrowness(bicubics, net.rational) > FLOAT_NARROWNESS * size)
  );
}

/** The first half is visited by a call, and the second by the loop. False stops the work. */
function visit(net: Patches, cuts: Cuts, cell: Cell, scratch: usize): bool {
  const first = changetype<Cell>(changetype<usize>(cell) + CELL);
  while (true) {
    const us = cell.along(0);
    const vs = cell.along(1);
    let axis = us.depth < cuts.leastU ? 0 : vs.depth < cuts.leastV ? 1 : LEAF;
    if (axis == LEAF && goesOnInFloats(net, cell))
      return visitBicubic(cuts, bicubics, net.rational, 1, f64x2(vs.lo, vs.hi), f64x2(us.lo, us.hi));
    if (axis == LEAF) axis = axisToHalve(net, cell);
    if (axis < 0) {
      addCut(cuts, axis, 0);
      return axis == LEAF && cuts.count <= 2 * cuts.most;
    }
    const rest = halveCell(cell, axis, first, scratch);
    const cut = cell.along(axis).lo;
    const parts = cut > first.along(axis).lo && cut < cell.along(axis).hi;
    if (!parts || cell.along(0).depth + cell.along(1).depth > MAX_DEPTH) axis = STUCK;
    addCut(cuts, axis, cut);
    if (axis == STUCK || !visit(net, cuts, first, rest)) return false;
  }
}

/** `bounds` holds the rectangle. It stops once there are more than `most` cells. */
export function subdivide(
  net: Patches,
  bounds: usize,
  distance: f64,
  normalChord: f64,
  small: f64,
  leastU: i32,
  leastV: i32,
  most: i32,
): usize {
  limit = distance;
  chord = normalChord;
  smallest = small;
  const cell = changetype<Cell>(allocate(MAX_DEPTH + 3, <i32>CELL));
  frameCell(cell, net, bounds);
  const rows = cell.along(0).count;
  const columns = cell.along(1).count;
  // A cut within a span copies one strip of patches, at each depth.
  const scratch = allocate(rows * columns + (MAX_DEPTH + 1) * max(rows * (net.q + 1), columns * (net.p + 1)), POINT);
  prepareFlatness(net, rows * columns);
  extractCell(cell, scratch);
  bicubics = allocate(MAX_DEPTH + 2, <i32>BICUBIC);
  const cuts = allocateStruct<Cuts>();
  cuts.at = 0;
  cuts.count = cuts.capacity = 0;
  cuts.most = most;
  cuts.leastU = leastU;
  cuts.leastV = leastV;
  visit(net, cuts, cell, scratch + cell.bytes);
  return changetype<usize>(cuts);
}

/** Writes what `axisToHalve` says of each rectangle, without an angle. */
export function judgeRectangles(net: Patches, rectangles: usize, count: i32, distance: f64, out: usize): void {
  limit = distance;
  chord = Infinity;
  const cell = changetype<Cell>(allocate(1, <i32>CELL));
  const size = net.uSpans * (net.p + 1) * net.vSpans * (net.q + 1);
  const scratch = allocate(size, POINT);
  prepareFlatness(net, size);
  for (let i = 0; i < count; i++, rectangles += 32) {
    frameCell(cell, net, rectangles);
    extractCell(cell, scratch);
    setI32(out, i, axisToHalve(net, cell));
  }
}
