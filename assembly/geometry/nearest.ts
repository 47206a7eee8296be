// The nearest point of a spatial index, by branch and bound on the squared distance to each piece.
//
// The fallback halves until the coefficients close in on the minimum. Here a part is finished as soon as
// they show that it has only one: if it is monotone, an edge has it; and if it is convex, or a curve
// with one dip, Newton's method finds it.

import { allocate } from "../core/memory";
import { POINT } from "../core/net";
import { add, div, f64At, firstLane, firsts, mul, seconds, splat, sub } from "../core/simd";
import { Pair, search } from "./box-tree";
import { descend, descendCurve, dot, foot } from "./inversion";
import { Answer, halve, Piece } from "./patch";
import { allowForPiece, countHalving, relaxedTolerance, MINIMUM_HALVINGS, resetBudget } from "./subdivision-budget";
import { SpatialIndex } from "./spatial-index";
import { indexOf, isConvex, isMonotone, onlyDip, squareDistance, subtractLevel } from "./squared-distance";

/** Fifty halvings along each axis use up the digits of a parameter. */
const MAX_DEPTH = 110;
/** A piece that has been halved this often is suspected of being flat or straight. */
const FEW_HALVINGS = 32;

@inline
function squareOutside(low: v128, high: v128, x: v128): v128 {
  const outside = sub(x, f64x2.pmin(f64x2.pmax(x, low), high));
  return mul(outside, outside);
}

@unmanaged
class Nearest {
  x: v128;
  y: v128;
  z: v128;
  /** The best point so far, less the query, if it is `exact`. */
  offsetXy: v128;
  offsetZ: v128;
  slack: f64;
  /** The least squared distance so far, and its place. */
  square: f64;
  s: f64;
  t: f64;
  /** What cannot go below this is dropped. */
  cutoff: f64;
  /** The rounding of the coefficients of `piece`. */
  noise: f64;
  winner: Piece;
  /** Newton's method has put it inside its piece, and polishing would not move it. */
  exact: bool;

  piece: Piece;
  /** Its points, about the query. */
  points: usize;
  /** Its halvings, or -1 once it is known to have nothing nearer. */
  halvings: i32;
  excess: usize;
  stack: usize;
  stackEnd: usize;

  @inline
  lowerBound(pair: Pair): v128 {
    const xy = add(squareOutside(pair.lowX, pair.highX, this.x), squareOutside(pair.lowY, pair.highY, this.y));
    return add(xy, squareOutside(pair.lowZ, pair.highZ, this.z));
  }

  @inline
  offer(square: f64, s: f64, t: f64): void {
    if (square < this.square) this.improve(square, s, t);
  }

  improve(square: f64, s: f64, t: f64): void {
    this.square = square;
    this.cutoff = square - 2 * this.slack * sqrt(abs(square));
    this.s = s;
    this.t = t;
    this.winner = this.piece;
    this.exact = false;
  }

  /** Meets the lowest point that Newton's method finds, and returns whether that is a local minimum. */
  descend(s: f64, t: f64, s0: f64, s1: f64, t0: f64, t1: f64): bool {
    const piece = this.piece;
    const rests =
      (piece.q == 0 && descendCurve(this.points, piece.p, s, s0, s1)) ||
      descend(this.points, piece.p, piece.q, s, t, s0, s1, t0, t1);
    const found = foot();
    if (found.square < this.square) {
      this.improve(found.square, found.s, found.t);
      this.exact = rests && found.s > s0 && found.s < s1 && (piece.q == 0 || (found.t > t0 && found.t < t1));
      this.offsetXy = found.xy;
      this.offsetZ = found.z;
    }
    return rests;
  }

  /** Whether the control points all lie too far in this direction for the piece to matter. */
  isBeyond(xy: v128, z: v128): bool {
    const least = sqrt((this.cutoff - this.noise) * dot(xy, z, xy, z));
    for (let at = this.points, end = at + this.piece.bytes; at < end; at += POINT) {
      if (!(dot(xy, z, v128.load(at), v128.load(at, 16)) > least * load<f64>(at, 24))) return false;
    }
    return true;
  }

  /** Moves a piece so that the query is the origin. */
  @inline
  open(piece: Piece): void {
    const xy = firsts(this.x, this.y);
    const z = firsts(this.z, splat(0));
    let to = this.points;
    for (let at = piece.points, end = at + piece.bytes; at < end; at += POINT, to += POINT) {
      const w = v128.load64_splat(at, 24);
      v128.store(to, sub(v128.load(at), mul(xy, w)));
      v128.store(to, sub(v128.load(at, 16), mul(z, w)), 16);
    }
    this.piece = piece;
  }

  visit(piece: Piece): void {
    this.open(piece);
    const p = piece.p;
    const q = piece.q;
    const points = this.points;
    const stack = this.stack;
    if (q > 0) {
      this.noise = 0;
      const last = points + piece.bytes - POINT;
      const row = q * POINT;
      const xy = add(add(v128.load(points), v128.load(last)), add(v128.load(points + row), v128.load(last - row)));
      const z = add(
        add(v128.load(points, 16), v128.load(last, 16)),
        add(v128.load(points + row, 16), v128.load(last - row, 16)),
      );
      if (this.isBeyond(xy, z)) return;
    }
    const end = stack + (2 * p + 1) * (2 * q + 1) * 16;
    squareDistance(points, p, q, stack, end);
    // Most pieces end here, so this first look does without the rest of `explore`.
    let most = splat(0);
    let least = splat(Infinity);
    const cutoff = splat(this.cutoff);
    for (let at = stack; at < end; at += 16) {
      const coefficient = v128.load(at);
      most = f64x2.pmax(most, coefficient);
      least = f64x2.pmin(least, sub(coefficient, mul(cutoff, seconds(coefficient, coefficient))));
    }
    if (firstLane(least) >= 0) return;
    this.noise = (4 * f64.EPSILON * firstLane(most)) / f64x2.extract_lane(most, 1);
    this.halvings = 0;
    allowForPiece();
    // So do most curves, in one descent.
    const dip = q == 0 && p > 0 ? onlyDip(stack, 2 * p) : -1;
    if (dip == 0 || dip == 1)
      return this.offer(f64x2.extract_lane(ratios(stack, dip == 0 ? stack : end - 16), 1), dip, 0);
    if (dip > 0 && this.descend(dip, 0, 0, 1, 0, 0)) return;
    this.explore(stack, 2 * p, 2 * q, 0, 1, 0, 1, end);
  }

  /** If the part is monotone along an axis, searches the edge that has its least values. True if that decides the part. */
  exploreEdge(part: usize, n: i32, m: i32, s0: f64, s1: f64, t0: f64, t1: f64, spare: usize, alongT: bool): bool {
    const excess = this.excess;
    const across = alongT ? n : m;
    const along = alongT ? m : n;
    const step = (alongT ? m + 1 : 1) * 8;
    const pitch = (alongT ? 1 : m + 1) * 8;
    const falls = load<f64>(excess + across * step) < load<f64>(excess);
    const sign: f64 = falls ? -1 : 1;
    if (!isMonotone(excess, across, step, along + 1, pitch, sign)) return false;
    const edge = part + (falls ? 2 * across * step : 0);
    for (let k = 0; k <= along; k++) v128.store(spare + k * 16, v128.load(edge + 2 * k * pitch));
    const before = this.square;
    const s = falls ? s1 : s0;
    const t = falls ? t1 : t0;
    if (alongT) this.explore(spare, 0, m, s, s, t0, t1, spare + (m + 1) * 16);
    else this.explore(spare, n, 0, s0, s1, t, t, spare + (n + 1) * 16);
    if (this.square == before) return true;
    // With weights, what is monotone about one level need not be so about another.
    subtractLevel(part, (n + 1) * (m + 1), this.cutoff - this.noise, excess);
    return isMonotone(excess, across, step, along + 1, pitch, sign);
  }

  /** Searches a part of the piece, whose coefficients have degrees n and m, and may be overwritten. */
  explore(part: usize, n: i32, m: i32, s0: f64, s1: f64, t0: f64, t1: f64, spare: usize): void {
    const count = (n + 1) * (m + 1);
    const last = part + (count - 1) * 16;
    const excess = this.excess;
    const ends = ratios(part, last);
    this.offer(firstLane(ends), s0, t0);
    this.offer(f64x2.extract_lane(ends, 1), s1, t1);
    const level = this.cutoff - this.noise;
    // Coefficients dip below zero all along a curve of zeros, but no square does.
    if (!(level > 0) || this.halvings < 0) return;
    const least = subtractLevel(part, count, level, excess);
    if (!(least < 0)) return;
    const where = indexOf(excess, least);
    const i = where / (m + 1);
    const j = where - i * (m + 1);
    const s = n > 0 ? s0 + ((s1 - s0) * i) / n : s0;
    const t = m > 0 ? t0 + ((t1 - t0) * j) / m : t0;
    if (
      spare > this.stackEnd ||
      (relaxedTolerance > 0 && subtractLevel(part, count, level - relaxedTolerance, spare) >= 0)
    ) {
      this.descend(s, t, s0, s1, t0, t1);
      return;
    }

    let alongT = n == 0;
    if (n == 0 || m == 0) {
      const dip = onlyDip(part, n + m);
      if (dip >= 0 && this.descend(s0 + dip * (s1 - s0), t0 + dip * (t1 - t0), s0, s1, t0, t1)) return;
    } else {
      // Along a valley, such as a ring of equally near points, halving would gain nothing.
      alongT =
        min(f64At(excess, where - j), f64At(excess, where - j + m)) >
        min(f64At(excess, j), f64At(excess, count - 1 - m + j));
      if ((i == 0 || i == n) && this.exploreEdge(part, n, m, s0, s1, t0, t1, spare, true)) return;
      if ((j == 0 || j == m) && this.exploreEdge(part, n, m, s0, s1, t0, t1, spare, false)) return;
      if (isConvex(excess, n, m) && this.descend(s, t, s0, s1, t0, t1)) {
        subtractLevel(part, count, foot().square, excess);
        if (isConvex(excess, n, m)) return;
      }
    }

    // A patch that is flat or only a line lies wholly beyond its nearest point, however it is folded.
    if (++this.halvings % FEW_HALVINGS == 0) {
      this.descend(s, t, 0, 1, 0, 1);
      if (this.isBeyond(foot().xy, foot().z)) {
        this.halvings = -1;
        return;
      }
    }
    countHalving();
    halve(part, count * 16, alongT ? m : n, alongT ? 16 : (m + 1) * 16, spare);
    const sMiddle = (s0 + s1) / 2;
    const tMiddle = (t0 + t1) / 2;
    const next = spare + count * 16;
    let second = alongT ? 2 * j > m : 2 * i > n;
    for (let turn = 0; turn < 2; turn++, second = !second) {
      if (second) this.explore(part, n, m, alongT ? s0 : sMiddle, s1, alongT ? tMiddle : t0, t1, next);
      else this.explore(spare, n, m, s0, alongT ? s1 : sMiddle, t0, alongT ? tMiddle : t1, next);
    }
  }

  /** A distance is flat at its minimum, so the search fixes its value but not its place. Newton's method does. */
  report(answer: Answer): void {
    if (!this.exact) {
      const part = this.winner;
      this.open(part.whole);
      this.square = Infinity;
      this.descend(part.wholeS(this.s), part.wholeT(this.t), 0, 1, 0, 1);
    }
    answer.place(this.winner, this.s, this.t);
    answer.x += firstLane(this.offsetXy);
    answer.y += f64x2.extract_lane(this.offsetXy, 1);
    answer.z += firstLane(this.offsetZ);
  }
}

@inline
function ratios(a: usize, b: usize): v128 {
  return div(firsts(v128.load(a), v128.load(b)), seconds(v128.load(a), v128.load(b)));
}

const NEAREST = memory.data(offsetof<Nearest>(), 16);

/** Each answer comes with its query in x, y and z. */
export function findNearest(index: SpatialIndex, answers: usize, count: i32, slack: f64): void {
  const nearest = changetype<Nearest>(NEAREST);
  // A piece has fewer than four coefficients for each of its points.
  const partBytes = 4 * index.largest * 16;
  nearest.slack = slack;
  nearest.points = allocate(index.largest, POINT);
  nearest.excess = allocate(1, partBytes);
  nearest.stack = allocate(MAX_DEPTH + 4, partBytes);
  nearest.stackEnd = nearest.stack + MAX_DEPTH * partBytes;
  for (; count > 0; count--, answers += offsetof<Answer>()) {
    const answer = changetype<Answer>(answers);
    nearest.x = splat(answer.x);
    nearest.y = splat(answer.y);
    nearest.z = splat(answer.z);
    nearest.square = nearest.cutoff = Infinity;
    resetBudget(MINIMUM_HALVINGS, f64.EPSILON);
    search(index, nearest);
    if (nearest.square < Infinity) nearest.report(answer);
    else answer.spline = -1;
  }
}
