// The search for the contacts of two curves, or of one with itself.
//
// Pairs of pieces are halved until their hulls are apart, or their cones of tangents are. Pieces with no
// direction in common meet at most once (Sederberg and Meyers, 1988), so Newton's method can finish.
// Those that become straight while still parallel go to gap-profile.ts.

import type { Net } from "../../bindings/backend/net.js";
import { wrongValue } from "../../bindings/spline/check.js";
import type { ModelFrame } from "../spline/model-frame.js";
import type { Contact } from "./curve-contacts.js";
import { GapProfile, type ContactSearch } from "./gap-profile.js";
import { AXIS, BOX, COSINE, DEGREE, FROM, PiecePool, POINTS, SHARE, SINE, SIZE, STRIP, TO } from "./piece-pool.js";

/** Sines of angles: by which two cones must be apart; within which a piece is straight; and of a plain crossing. */
const CLEARANCE = 0.01;
const STRAIGHT = 0.05;
const STEEP = 0.3;
const NEWTON_STEPS = 10;
/** After a step this small, Newton's method has every digit. */
const LAST_STEP = 1e-10;
/** For one pair of spans, and each unit of the product of their degrees. A cusp on a cusp takes some thousands in all. */
const MAX_STEPS = 50_000;

/** Consecutive spans, and the box around them. A single span is its own box. */
interface Run {
  box: number;
  count: number;
  halves: [Run, Run] | undefined;
}

const clamp = (t: number): number => (t > 0 ? (t < 1 ? t : 1) : 0);

export class CurveSearch implements ContactSearch {
  readonly pool = new PiecePool();
  readonly jets = [new Float64Array(7), new Float64Array(7)] as const;
  tolerance = 0.5;
  noise = 0.5;
  contacts: Contact[] = [];
  #steps = 0;
  #unit = 0.5;

  /** Without b, the contacts of a with itself. `tolerance` and `noise` are in the frame's units. */
  run(a: Net, b: Net | undefined, frame: ModelFrame, tolerance: number, noise: number): Contact[] {
    this.tolerance = tolerance;
    this.noise = noise;
    this.#unit = frame.unit;
    this.contacts = [];
    this.pool.clear();
    this.pool.noise = noise / 8;
    const first = this.#load(a, frame);
    this.#visitRuns(first, b ? this.#load(b, frame) : first, !b);
    return this.contacts;
  }

  countStep(): void {
    if (--this.#steps < 0)
      throw wrongValue("tolerance", "clearly above or below the gap between these curves", this.tolerance * this.#unit);
  }

  #load(net: Net, frame: ModelFrame): Run {
    const first = this.pool.top;
    return this.#runOf(first, this.pool.addCurve(net, frame));
  }

  #runOf(first: number, count: number): Run {
    if (count === 1) return { box: first, count, halves: undefined };
    const { pool } = this;
    const before = this.#runOf(first, count >> 1);
    const after = this.#runOf(first + before.count * pool.strideOf(first), count - before.count);
    const box = pool.reserve(6);
    const { data } = pool;
    for (let c = BOX; c < BOX + 3; c++) {
      data[box + c] = Math.min(data[before.box + c], data[after.box + c]);
      data[box + c + 3] = Math.max(data[before.box + c + 3], data[after.box + c + 3]);
    }
    return { box, count, halves: [before, after] };
  }

  #visitRuns(a: Run, b: Run, self: boolean): void {
    if (this.#boxesApart(a.box, b.box)) return;
    if (a.halves && a === b) {
      this.#visitRuns(a.halves[0], a.halves[0], self);
      this.#visitRuns(a.halves[0], a.halves[1], self);
      this.#visitRuns(a.halves[1], a.halves[1], self);
    } else if (a.halves && a.count >= b.count) {
      this.#visitRuns(a.halves[0], b, self);
      this.#visitRuns(a.halves[1], b, self);
    } else if (b.halves) {
      this.#visitRuns(a, b.halves[0], self);
      this.#visitRuns(a, b.halves[1], self);
    } else {
      const { pool } = this;
      const { top, data } = pool;
      this.#steps = (MAX_STEPS * (data[a.box + DEGREE] + 1) * (data[b.box + DEGREE] + 1)) | 0;
      if (a === b) this.#visitAlone(a.box);
      else this.#visit(a.box, b.box, self);
      pool.forgetHalves(a.box);
      pool.forgetHalves(b.box);
      pool.top = top;
    }
  }

  #visitAlone(piece: number): void {
    const { pool } = this;
    // A piece that always advances along its chord cannot come back.
    if (pool.data[piece + COSINE] > 0 || this.#isSpeck(piece)) return;
    this.countStep();
    const first = pool.halve(piece);
    const second = first + pool.strideOf(piece);
    this.#visitAlone(first);
    this.#visit(first, second, true);
    this.#visitAlone(second);
  }

  #visit(a: number, b: number, self: boolean): void {
    if (this.#boxesApart(a, b) || (self && this.#leadsOn(a, b)) || this.#hullsApart(a, b)) return;
    this.countStep();
    const { pool } = this;
    const { data } = pool;
    const speckA = this.#isSpeck(a);
    const speckB = this.#isSpeck(b);
    const straightA = speckA || this.#isStraight(a);
    const straightB = speckB || this.#isStraight(b);
    if (speckA || speckB) {
      if (straightA && straightB) return void new GapProfile(this, a, b, speckB ? a : b).touchWith(speckB ? b : a);
    } else if (this.#areTransversal(a, b)) {
      if (this.#cross(a, b)) return;
    } else if (straightA && straightB) return void new GapProfile(this, a, b, b).findContacts();

    const bulgeA = data[a + SIZE] * (data[a + SINE] + STRAIGHT);
    const bulgeB = data[b + SIZE] * (data[b + SINE] + STRAIGHT);
    if (speckB || (!speckA && bulgeA > bulgeB)) {
      const half = pool.halve(a);
      this.#visit(half, b, self);
      this.#visit(half + pool.strideOf(a), b, self);
    } else {
      const half = pool.halve(b);
      this.#visit(a, half, self);
      this.#visit(a, half + pool.strideOf(b), self);
    }
  }

  #isSpeck(piece: number): boolean {
    return this.pool.data[piece + SIZE] <= Math.max(this.tolerance / 8, this.noise);
  }

  /** And so short a part of its span that five samples cannot miss a wave of its polynomial. */
  #isStraight(piece: number): boolean {
    const { data } = this.pool;
    return data[piece + SINE] < STRAIGHT && data[piece + SHARE] * (data[piece + DEGREE] - 1) <= 0.5;
  }

  #boxesApart(a: number, b: number): boolean {
    const { data } = this.pool;
    for (let c = BOX; c < BOX + 3; c++)
      if (data[a + c] - data[b + c + 3] > this.tolerance || data[b + c] - data[a + c + 3] > this.tolerance) return true;
    return false;
  }

  /** Whether b follows a on one curve, and both advance along the sum of their chords' directions. */
  #leadsOn(a: number, b: number): boolean {
    const { data } = this.pool;
    if (data[a + TO] !== data[b + FROM]) return false;
    const sine = Math.max(data[a + SINE], data[b + SINE]) + CLEARANCE;
    // Beyond a break, the next span starts elsewhere.
    const end = a + POINTS + 4 * (data[a + DEGREE] | 0);
    for (let c = 0; c < 3; c++) if (Math.abs(data[end + c] - data[b + POINTS + c]) > this.noise) return false;
    return (1 + this.#cosine(a, b)) / 2 > sine * sine;
  }

  #cosine(a: number, b: number): number {
    const { data } = this.pool;
    return (
      data[a + AXIS] * data[b + AXIS] +
      data[a + AXIS + 1] * data[b + AXIS + 1] +
      data[a + AXIS + 2] * data[b + AXIS + 2]
    );
  }

  /** Tries the directions across each chord towards the other piece and, in space, across both chords. */
  #hullsApart(a: number, b: number): boolean {
    const { data } = this.pool;
    if (data[a + BOX + 2] === data[b + BOX + 5] && data[a + BOX + 5] === data[b + BOX + 2])
      return this.#besideStrip(a, b) || this.#besideStrip(b, a);
    const towards = this.jets[0];
    const lastA = a + POINTS + 4 * (data[a + DEGREE] | 0);
    const lastB = b + POINTS + 4 * (data[b + DEGREE] | 0);
    for (let trial = 0; trial < 2; trial++) {
      const axis = (trial === 0 ? a : b) + AXIS;
      let along = 0;
      for (let c = 0; c < 3; c++) {
        towards[c] = data[lastB + c] + data[b + POINTS + c] - data[lastA + c] - data[a + POINTS + c];
        along += towards[c] * data[axis + c];
      }
      for (let c = 0; c < 3; c++) towards[c] -= along * data[axis + c];
      if (this.#apartAlong(a, b, towards)) return true;
    }
    for (let c = 0; c < 3; c++) {
      const i = AXIS + ((c + 1) % 3);
      const j = AXIS + ((c + 2) % 3);
      towards[c] = data[a + i] * data[b + j] - data[a + j] * data[b + i];
    }
    return this.#apartAlong(a, b, towards);
  }

  /** In the plane: whether b is to one side of the strip along a's chord that holds a. */
  #besideStrip(a: number, b: number): boolean {
    const { data } = this.pool;
    const x = -data[a + AXIS + 1];
    const y = data[a + AXIS];
    const first = x * data[b + POINTS] + y * data[b + POINTS + 1];
    const side = first > data[a + STRIP + 1] ? 1 : -1;
    const edge = (side > 0 ? data[a + STRIP + 1] : -data[a + STRIP]) + this.tolerance;
    for (let at = b + POINTS + 4 * (data[b + DEGREE] | 0); at > b + POINTS; at -= 4)
      if (side * (x * data[at] + y * data[at + 1]) <= edge) return false;
    return side * first > edge;
  }

  #apartAlong(a: number, b: number, direction: Float64Array): boolean {
    const { data } = this.pool;
    const x = direction[0];
    const y = direction[1];
    const z = direction[2];
    let least = Infinity;
    let most = -Infinity;
    for (let at = a + POINTS + 4 * (data[a + DEGREE] | 0); at >= a + POINTS; at -= 4) {
      const height = x * data[at] + y * data[at + 1] + z * data[at + 2];
      if (height < least) least = height;
      if (height > most) most = height;
    }
    const margin = this.tolerance * Math.sqrt(x * x + y * y + z * z);
    let above = true;
    let below = true;
    for (let at = b + POINTS + 4 * (data[b + DEGREE] | 0); at >= b + POINTS; at -= 4) {
      const height = x * data[at] + y * data[at + 1] + z * data[at + 2];
      above &&= height > most + margin;
      below &&= height < least - margin;
    }
    return above || below;
  }

  #areTransversal(a: number, b: number): boolean {
    const { data } = this.pool;
    const cosine = Math.abs(this.#cosine(a, b));
    const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
    const conesCosine = data[a + COSINE] * data[b + COSINE] - data[a + SINE] * data[b + SINE];
    const conesSine = data[a + SINE] * data[b + COSINE] + data[a + COSINE] * data[b + SINE];
    const clearance = sine * conesCosine - cosine * conesSine;
    if (clearance < CLEARANCE) return false;
    // Under a wide tolerance, short pieces at a slight angle may overlap.
    return clearance > STEEP || clearance * Math.min(data[a + SIZE], data[b + SIZE]) > 4 * this.tolerance;
  }

  /** Gauss-Newton steps, kept inside both pieces. Returns whether they ended at a contact. */
  #cross(a: number, b: number): boolean {
    const { pool, tolerance } = this;
    const p = this.jets[0];
    const q = this.jets[1];
    p[6] = q[6] = 0.5;
    for (let step = 0, moved = 1; step < NEWTON_STEPS; step++) {
      pool.evaluate(a, p);
      pool.evaluate(b, q);
      const x = q[0] - p[0];
      const y = q[1] - p[1];
      const z = q[2] - p[2];
      const pp = p[3] * p[3] + p[4] * p[4] + p[5] * p[5];
      const qq = q[3] * q[3] + q[4] * q[4] + q[5] * q[5];
      const pq = p[3] * q[3] + p[4] * q[4] + p[5] * q[5];
      const determinant = pp * qq - pq * pq;
      const square = x * x + y * y + z * z;
      if (moved < LAST_STEP || square < (Number.EPSILON * Number.EPSILON) / 16) {
        const gap = Math.sqrt(square);
        if (gap > tolerance) return false;
        const s = pool.parameterAt(a, p[6]);
        const best = { s, t: pool.parameterAt(b, q[6]), x: p[0], y: p[1], z: p[2], gap, atKnot: false };
        const sine = Math.max(Math.sqrt(Math.abs(determinant) / (pp * qq)), CLEARANCE);
        this.contacts.push({ from: best, to: best, best, rank: gap, reach: tolerance / sine });
        return true;
      }
      const alongP = x * p[3] + y * p[4] + z * p[5];
      const alongQ = x * q[3] + y * q[4] + z * q[5];
      let s = clamp(p[6] + (alongP * qq - alongQ * pq) / determinant);
      const t = clamp(q[6] + ((s - p[6]) * pq - alongQ) / qq);
      if (t === 0 || t === 1) s = clamp(p[6] + ((t - q[6]) * pq + alongP) / pp);
      moved = Math.abs(s - p[6]) + Math.abs(t - q[6]);
      p[6] = s;
      q[6] = t;
    }
    return false;
  }
}
