// A hierarchy of boxes over pieces. A node has four children, in two pairs. A pair holds its boxes in
// the lanes of its vectors, so that one pass measures both.
//
// The box of a bent piece is mostly empty. So the tree goes on a level or two into each piece, but only
// when a query first comes there.

import { copyPoints, POINT } from "../core/net";
import { add, div, f64At, firstLane, firsts, loadSplat, mul, seconds, splat, sub } from "../core/simd";
import { halve, Piece } from "./patch";

/** Marks a child that is a piece, in the lowest bit of its address. */
const LEAF: usize = 1;
/** Below this depth, lists are cut evenly wherever their boxes lie. So no tree is 20 levels deeper. */
const MAX_UNEVEN_DEPTH = 20;

@unmanaged
export class Pair {
  lowX: v128;
  highX: v128;
  lowY: v128;
  highY: v128;
  lowZ: v128;
  highZ: v128;
  /** An address in the low half of each lane. */
  children: v128;
}

export const NODE_BYTES: i32 = 2 * <i32>offsetof<Pair>();

@unmanaged
export class Tree {
  root: usize;
  /** The first free address, for nodes and for the parts of pieces. */
  free: usize;
}

/** A subtree and its box, while the tree is built. */
@unmanaged
export class Bounded {
  lowXy: v128;
  highXy: v128;
  /** The least z, and minus the greatest. */
  z: v128;
  child: usize;
}

export const BOUNDED_BYTES: usize = 64;

export function boundPiece(piece: Piece, box: Bounded): void {
  let lowXy = splat(Infinity);
  let highXy = splat(-Infinity);
  let lowZ = lowXy;
  let highZ = highXy;
  for (let at = piece.points, end = at + piece.bytes; at < end; at += POINT) {
    const w = v128.load64_splat(at, 24);
    const xy = div(v128.load(at), w);
    const z = div(v128.load(at, 16), w);
    lowXy = f64x2.pmin(lowXy, xy);
    highXy = f64x2.pmax(highXy, xy);
    lowZ = f64x2.pmin(lowZ, z);
    highZ = f64x2.pmax(highZ, z);
  }
  box.lowXy = lowXy;
  box.highXy = highXy;
  box.z = firsts(lowZ, f64x2.neg(highZ));
  box.child = changetype<usize>(piece) | LEAF;
}

/** An entry of the list that is sorted: twice a box's centre, and where the box is. */
export const CENTRE_BYTES: usize = 32;

/** Moves the centres below the middle of their widest extent to the front, and returns where the others start. */
function partition(start: usize, end: usize): usize {
  let lowXy = splat(Infinity);
  let highXy = splat(-Infinity);
  let lowZ = lowXy;
  let highZ = highXy;
  for (let at = start; at < end; at += CENTRE_BYTES) {
    lowXy = f64x2.pmin(lowXy, v128.load(at));
    highXy = f64x2.pmax(highXy, v128.load(at));
    lowZ = f64x2.pmin(lowZ, loadSplat(at + 16));
    highZ = f64x2.pmax(highZ, loadSplat(at + 16));
  }
  const extent = sub(highXy, lowXy);
  let axis = <i32>(f64x2.extract_lane(extent, 1) > firstLane(extent));
  let sum = add(lowXy, highXy);
  if (axis) sum = seconds(sum, sum);
  if (v128.all_true<i64>(f64x2.gt(sub(highZ, lowZ), extent))) {
    axis = 2;
    sum = add(lowZ, highZ);
  }
  const middle = firstLane(sum) / 2;
  // Every entry is swapped, since a branch on its side would be mispredicted half the time.
  for (let at = start; at < end; at += CENTRE_BYTES) {
    const below = f64At(at, axis) < middle;
    const xy = v128.load(at);
    const rest = v128.load(at, 16);
    v128.store(at, v128.load(start));
    v128.store(at, v128.load(start, 16), 16);
    v128.store(start, xy);
    v128.store(start, rest, 16);
    start += <usize>below * CENTRE_BYTES;
  }
  return start;
}

/** Its boxes are empty, so that no query reaches the children that it does not get. */
function createNode(tree: Tree): usize {
  const node = tree.free;
  tree.free += NODE_BYTES;
  for (let at: usize = 0; at < offsetof<Pair>("children"); at += 16) {
    const side = splat(at & 16 ? -Infinity : Infinity);
    v128.store(node + at, side);
    v128.store(node + at, side, offsetof<Pair>());
  }
  return node;
}

function setChild(node: usize, index: i32, box: Bounded): void {
  const lane = node + <usize>(index >> 1) * offsetof<Pair>() + <usize>(index & 1) * 8;
  v128.store64_lane(lane, box.lowXy, 0, offsetof<Pair>("lowX"));
  v128.store64_lane(lane, box.lowXy, 1, offsetof<Pair>("lowY"));
  v128.store64_lane(lane, box.highXy, 0, offsetof<Pair>("highX"));
  v128.store64_lane(lane, box.highXy, 1, offsetof<Pair>("highY"));
  v128.store64_lane(lane, box.z, 0, offsetof<Pair>("lowZ"));
  v128.store64_lane(lane, f64x2.neg(box.z), 1, offsetof<Pair>("highZ"));
  store<usize>(lane, box.child, offsetof<Pair>("children"));
}

/** Where a list of entries is cut in two. */
function cut(start: usize, end: usize, even: bool): usize {
  const count = (end - start) / CENTRE_BYTES;
  const middle = even || count <= 2 ? start : partition(start, end);
  return middle > start && middle < end ? middle : start + (count >> 1) * CENTRE_BYTES;
}

/** Takes fewer nodes than it has entries. The subtree replaces one of their boxes. */
function build(tree: Tree, start: usize, end: usize, depth: i32): Bounded {
  if (end - start == CENTRE_BYTES) return load<Bounded>(start, 24);
  const even = depth >= MAX_UNEVEN_DEPTH || end - start <= 4 * CENTRE_BYTES;
  const middle = cut(start, end, even);
  const node = createNode(tree);
  let all: Bounded | null = null;
  for (let index = 0; index < 4; index++) {
    const half = index < 2 ? middle : end;
    const stop = index & 1 ? half : cut(start, half, even);
    if (stop == start) continue;
    const box = build(tree, start, stop, depth + 1);
    setChild(node, index, box);
    if (all) {
      box.lowXy = f64x2.pmin(box.lowXy, all.lowXy);
      box.highXy = f64x2.pmax(box.highXy, all.highXy);
      box.z = f64x2.pmin(box.z, all.z);
    }
    box.child = node;
    all = box;
    start = stop;
  }
  return changetype<Bounded>(all);
}

/** There is at least one box, and `centres` has room for an entry each. */
export function buildTree(tree: Tree, boxes: usize, count: i32, centres: usize): void {
  let at = centres;
  for (let i = 0; i < count; i++, at += CENTRE_BYTES, boxes += BOUNDED_BYTES) {
    const box = changetype<Bounded>(boxes);
    v128.store(at, add(box.lowXy, box.highXy));
    store<f64>(at, firstLane(box.z) - f64x2.extract_lane(box.z, 1), 16);
    store<usize>(at, boxes, 24);
  }
  tree.root = build(tree, centres, at, 0).child;
}

function copyPiece(tree: Tree, piece: Piece): Piece {
  const copy = changetype<Piece>(tree.free);
  tree.free = copyPoints(tree.free, changetype<usize>(piece), (<i32>offsetof<Piece>() + piece.bytes) / POINT);
  return copy;
}

const PART_BOX = memory.data(<i32>BOUNDED_BYTES, 16);

/** Makes the part, or its halves, the `count` children from `index` on. It becomes its own last piece. */
function addParts(tree: Tree, node: usize, index: i32, count: i32, part: Piece): void {
  if (count == 1 || !(part.splitsU | part.splitsV)) {
    boundPiece(part, changetype<Bounded>(PART_BOX));
    return setChild(node, index, changetype<Bounded>(PART_BOX));
  }
  const alongV = part.splitsV > part.splitsU;
  if (alongV) part.splitsV--;
  else part.splitsU--;
  const first = copyPiece(tree, part);
  if (alongV) first.v1 = part.v0 = (first.v0 + first.v1) / 2;
  else first.u1 = part.u0 = (first.u0 + first.u1) / 2;
  halve(part.points, part.bytes, alongV ? part.q : part.p, (alongV ? 1 : part.q + 1) * POINT, first.points);
  addParts(tree, node, index, count >> 1, first);
  addParts(tree, node, index + (count >> 1), count >> 1, part);
}

/** Returns a node over the piece's parts. A whole piece is kept. */
function split(tree: Tree, piece: Piece): usize {
  if (piece.whole == piece) {
    piece = copyPiece(tree, piece);
    piece.u0 = piece.v0 = 0;
    piece.u1 = piece.v1 = 1;
  }
  const node = createNode(tree);
  addParts(tree, node, 0, 4, piece);
  return node;
}

/** No lower bound this large is followed. With an address in its low bits, Infinity would be NaN. */
const FAR = 1e308;

/**
 * Each lower bound, a millionth short, with the address of the link to its child for its last 32 bits. Those
 * sort with no branch, where mispredicted ones would take most of the search's time.
 */
@inline
function keysOf(lowerBound: v128, pair: usize): v128 {
  const links = i32x4.add(i32x4.splat(<i32>(pair + offsetof<Pair>("children"))), i32x4(0, 0, 8, 0));
  return v128.shuffle<i32>(links, f64x2.pmin(splat(FAR), mul(lowerBound, splat(1 - 2e-6))), 0, 5, 2, 7);
}

/** The keys of the children that were put off. */
const PENDING = memory.data(3 * (MAX_UNEVEN_DEPTH + 20) * 8, 8);

@inline
function putOff(top: usize, key: v128, cutoff: f64): usize {
  store<f64>(top, firstLane(key));
  return top + <usize>(firstLane(key) < cutoff) * 8;
}

/** Has the query `visit` each piece whose box has a `lowerBound` below its `cutoff` of the moment, nearer boxes first. */
export function search<Query>(tree: Tree, query: Query): void {
  let top = PENDING;
  let link = changetype<usize>(tree) + offsetof<Tree>("root");
  let cutoff = FAR / 2;
  while (true) {
    const child = load<usize>(link);
    if (child & LEAF) {
      const piece = changetype<Piece>(child - LEAF);
      if (piece.splitsU | piece.splitsV) {
        store<usize>(link, split(tree, piece));
        continue;
      }
      query.visit(piece);
      cutoff = min(cutoff, query.cutoff);
    } else {
      const a = keysOf(query.lowerBound(changetype<Pair>(child)), child);
      const b = keysOf(query.lowerBound(changetype<Pair>(child + offsetof<Pair>())), child + offsetof<Pair>());
      const low = f64x2.pmin(a, b);
      const high = f64x2.pmax(a, b);
      const nearest = f64x2.pmin(low, seconds(low, low));
      const lowRest = f64x2.pmax(low, seconds(low, low));
      const highRest = f64x2.pmin(high, seconds(high, high));
      top = putOff(top, f64x2.pmax(high, seconds(high, high)), cutoff);
      top = putOff(top, f64x2.pmax(lowRest, highRest), cutoff);
      top = putOff(top, f64x2.pmin(lowRest, highRest), cutoff);
      link = i32x4.extract_lane(nearest, 0);
      if (firstLane(nearest) < cutoff) continue;
    }
    do {
      if (top == PENDING) return;
      top -= 8;
    } while (load<f64>(top) >= cutoff);
    link = load<usize>(top);
  }
}
