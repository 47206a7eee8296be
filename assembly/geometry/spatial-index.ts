// Curves and surfaces as Bézier pieces under one box tree, which stays in the cache.

import { toBezier } from "../algorithms/de-casteljau";
import { allocate, allocateStruct, keep } from "../core/memory";
import { copyPoints, POINT } from "../core/net";
import { f64At } from "../core/simd";
import { Bounded, BOUNDED_BYTES, boundPiece, buildTree, CENTRE_BYTES, NODE_BYTES, Tree } from "./box-tree";
import { Piece } from "./patch";

@unmanaged
export class SpatialIndex extends Tree {
  /** The most control points of any piece. */
  largest: i32;

  // While it is built:
  splits: i32;
  count: i32;
  nextPiece: usize;
  boxes: usize;
  strip: usize;
}

/**
 * Allocates for `pieces` with `points` between them, from nets of at most `netSize` points. Each bent
 * axis of a piece may be halved `splits` times, and `partBytes` hold all the parts.
 */
export function startIndex(pieces: i32, points: i32, netSize: i32, splits: i32, partBytes: i32): SpatialIndex {
  const index = allocateStruct<SpatialIndex>();
  index.largest = index.count = 0;
  index.nextPiece = allocate(2 * pieces + points, POINT);
  index.splits = splits;
  index.free = allocate(1, pieces * NODE_BYTES + partBytes);
  keep();
  index.boxes = allocate(pieces, <i32>BOUNDED_BYTES);
  index.strip = allocate(netSize, POINT);
  return index;
}

/** Writes the first `columns` of `rows` rows, which lie `pitch` points apart, column by column. */
function transpose(from: usize, rows: i32, columns: i32, pitch: i32, to: usize): void {
  for (let j = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) to = copyPoints(to, from + (i * pitch + j) * POINT, 1);
  }
}

/** `us` has the knots along u, then those along v, and then the homogeneous points. An axis's only span may be empty. */
export function addToIndex(index: SpatialIndex, spline: i32, p: i32, q: i32, rows: i32, columns: i32, us: usize): void {
  const vs = us + (rows + p + 1) * 8;
  const points = vs + (columns + q + 1) * 8;
  const size = (p + 1) * (q + 1);
  index.largest = max(index.largest, size);
  for (let left = 0; left + q < columns; left++) {
    if (columns > q + 1 && f64At(vs, left + q) == f64At(vs, left + q + 1)) continue;
    // All the patches of one span along v take their Bézier form along it at once.
    let strip = points;
    if (columns > 1) {
      transpose(points + left * POINT, rows, q + 1, columns, (strip = index.strip));
      toBezier(strip, rows * POINT, vs + (left + 1) * 8, q);
    }
    for (let top = 0; top + p < rows; top++) {
      if (rows > p + 1 && f64At(us, top + p) == f64At(us, top + p + 1)) continue;
      const piece = changetype<Piece>(index.nextPiece);
      piece.u0 = f64At(us, top + p);
      piece.u1 = f64At(us, top + p + 1);
      piece.v0 = f64At(vs, left + q);
      piece.v1 = f64At(vs, left + q + 1);
      piece.spline = spline;
      piece.whole = piece;
      piece.splitsU = p > 1 ? index.splits : 0;
      piece.splitsV = q > 1 ? index.splits : 0;
      piece.p = p;
      piece.q = q;
      piece.bytes = size * POINT;
      transpose(strip + top * POINT, q + 1, p + 1, rows, piece.points);
      toBezier(piece.points, (q + 1) * POINT, us + (top + 1) * 8, p);
      boundPiece(piece, changetype<Bounded>(index.boxes + <usize>index.count * BOUNDED_BYTES));
      index.count++;
      index.nextPiece = piece.points + piece.bytes;
    }
  }
}

export function finishIndex(index: SpatialIndex): void {
  buildTree(index, index.boxes, index.count, allocate(index.count, <i32>CENTRE_BYTES));
}
