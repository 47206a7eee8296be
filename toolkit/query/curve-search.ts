// The search for the contacts of two curves, or of one with itself.
//
// Pairs of pieces are halved until their hulls are apart, or their cones of tangents are. Pieces with no
// direction in common meet at most once (Sederberg and Meyers, 1988), so Newton's method can finish.
// Those that become straight while still parallel go to gap-profile.ts.

import type { Net } from "../../bindings/backend/net.js";
import { wrongValue } from "../../bindings/spline/check.js";
import { buildOrderedTree, overlap, searchPairs } from "../math/box-tree.js";
import { between, clampTo } from "../math/interval.js";
import { cross, dot, dotAt, norm3, vectorAt, type Vector } from "../math/vector.js";
import type { ModelFrame } from "../spline/model-frame.js";
import { emptyPoolFor, spansOf, type BoundedPiece } from "./bounded-piece.js";
import type { Contact } from "./curve-contacts.js";
import { GapProfile } from "./gap-profile.js";
import { rangeAlong } from "./patches/subpatch.js";

// Sines of angles.
/** Two cones must be this far apart. */
const CLEARANCE = 0.01;
/** A piece whose cone is narrower counts as straight. */
const STRAIGHT = 0.05;
/** Pieces whose cones are this far apart cross in a point, whatever the tolerance. */
const STEEP = 0.3;

const NEWTON_STEPS = 10;
/** After a step this small, Newton's method has every digit. */
const LAST_STEP = 1e-10;
/** For one pair of spans, and each unit of the product of their degrees. A cusp on a cusp takes some thousands in all. */
const MAX_STEPS = 50_000;

export class CurveSearch {
  /** Scratch buffers for `BoundedPiece.evaluate`, one for each piece. */
  readonly derivatives = [new Float64Array(12), new Float64Array(12)] as const;
  tolerance = 0.5;
  noise = 0.5;
  contacts: Contact[] = [];
  readonly #direction = [0.5, 0.5, 0.5];
  #self = false;
  #steps = 0;
  #unit = 0.5;

  /** Without b, the contacts of a with itself. `tolerance` and `noise` are in the frame's units. */
  run(a: Net, b: Net | undefined, frame: ModelFrame, tolerance: number, noise: number): Contact[] {
    this.tolerance = tolerance;
    this.noise = noise;
    this.contacts = [];
    this.#self = !b;
    this.#unit = frame.unit;
    const poolA = emptyPoolFor(a, noise / 8);
    const poolB = b ? emptyPoolFor(b, noise / 8) : poolA;
    const ofA = spansOf(a, frame, poolA);
    const ofB = b ? spansOf(b, frame, poolB) : [];
    if (ofA.length === 1 && ofB.length === 1) this.#visitSpans(ofA[0], ofB[0]);
    else {
      const tree = buildOrderedTree(ofA, (span) => span);
      searchPairs(tree, b ? buildOrderedTree(ofB, (span) => span) : tree, tolerance, this.#visitSpans);
    }
    return this.contacts;
  }

  /** Throws when the work allowed is spent. */
  countStep(): void {
    if (--this.#steps < 0)
      throw wrongValue("tolerance", "clearly above or below the gap between these curves", this.tolerance * this.#unit);
  }

  readonly #visitSpans = (a: BoundedPiece, b: BoundedPiece): void => {
    const usedA = a.pool.used;
    const usedB = b.pool.used;
    this.#steps = MAX_STEPS * (a.form.p + 1) * (b.form.p + 1);
    if (a === b) this.#visitAlone(a);
    else this.#visit(a, b);
    // The halves are freed, so that the pools do not grow with the number of pairs.
    a.firstHalf = b.firstHalf = -1;
    a.pool.used = usedA;
    b.pool.used = usedB;
  };

  #visitAlone(piece: BoundedPiece): void {
    // A piece that always advances along its chord cannot come back.
    if (piece.cosine > 0 || this.#isPoint(piece)) return;
    this.countStep();
    this.#visitAlone(piece.half(0));
    this.#visit(piece.half(0), piece.half(1));
    this.#visitAlone(piece.half(1));
  }

  #visit(a: BoundedPiece, b: BoundedPiece): void {
    if (!overlap(a, b, this.tolerance) || (this.#self && this.#continues(a, b)) || this.#hullsApart(a, b)) return;
    this.countStep();
    const pointA = this.#isPoint(a);
    const pointB = this.#isPoint(b);
    const straight = (pointA || isStraight(a)) && (pointB || isStraight(b));
    if (pointA || pointB) {
      if (straight) return void new GapProfile(this, a, b, pointB ? a.axis : b.axis).findContacts(pointB ? b : a);
    } else if (this.#areTransversal(a, b)) {
      if (this.#findCrossing(a, b)) return;
    } else if (straight) return void new GapProfile(this, a, b, b.axis).findContacts();

    // The piece that bulges more is halved.
    if (pointB || (!pointA && a.size * (a.sine + STRAIGHT) > b.size * (b.sine + STRAIGHT))) {
      this.#visit(a.half(0), b);
      this.#visit(a.half(1), b);
    } else {
      this.#visit(a, b.half(0));
      this.#visit(a, b.half(1));
    }
  }

  /** Whether a piece is so small that it counts as a point. */
  #isPoint(piece: BoundedPiece): boolean {
    return piece.size <= Math.max(this.tolerance / 8, this.noise);
  }

  /** Whether b follows a on one curve, and both advance along the sum of their chords' directions. They then meet only at their joint. */
  #continues(a: BoundedPiece, b: BoundedPiece): boolean {
    if (a.u1 !== b.u0) return false;
    // Beyond a break, the next span starts elsewhere.
    const end = a.cartesian.length - 3;
    for (let c = 0; c < 3; c++) if (Math.abs(a.cartesian[end + c] - b.cartesian[c]) > this.noise) return false;
    const sine = Math.max(a.sine, b.sine) + CLEARANCE;
    return (1 + dot(a.axis, b.axis)) / 2 > sine * sine;
  }

  /** Seeks a separating direction: across each chord towards the other piece and, in space, across both chords. */
  #hullsApart(a: BoundedPiece, b: BoundedPiece): boolean {
    if (a.min[2] === b.max[2] && a.max[2] === b.min[2]) return this.#besideFatLine(a, b) || this.#besideFatLine(b, a);
    const direction = this.#direction;
    const p = a.cartesian;
    const q = b.cartesian;
    for (let trial = 0; trial < 2; trial++) {
      const { axis } = trial === 0 ? a : b;
      for (let c = 0; c < 3; c++) direction[c] = q[q.length - 3 + c] + q[c] - p[p.length - 3 + c] - p[c];
      const along = dot(direction, axis);
      for (let c = 0; c < 3; c++) direction[c] -= along * axis[c];
      if (this.#apartAlong(p, q, direction)) return true;
    }
    return this.#apartAlong(p, q, cross(a.axis, b.axis));
  }

  /** In the plane: whether b is wholly to one side of a's fat line. With `#apartAlong`, a search takes 1.15 times as long. */
  #besideFatLine(a: BoundedPiece, { cartesian }: BoundedPiece): boolean {
    const x = -a.axis[1];
    const y = a.axis[0];
    const first = x * cartesian[0] + y * cartesian[1];
    const side = first > a.high ? 1 : -1;
    const edge = (side > 0 ? a.high : -a.low) + this.tolerance;
    for (let at = cartesian.length - 3; at > 0; at -= 3)
      if (side * (x * cartesian[at] + y * cartesian[at + 1]) <= edge) return false;
    return side * first > edge;
  }

  /** Whether two lists of control points are more than the tolerance apart along a direction of any length. */
  #apartAlong(a: Vector, b: Vector, direction: Vector): boolean {
    const ofA = rangeAlong(a, direction);
    const ofB = rangeAlong(b, direction);
    return Math.max(ofB.least - ofA.most, ofA.least - ofB.most) > this.tolerance * norm3(direction);
  }

  /** Whether the cones of tangents are apart. */
  #areTransversal(a: BoundedPiece, b: BoundedPiece): boolean {
    const cosine = Math.abs(dot(a.axis, b.axis));
    const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
    const conesCosine = a.cosine * b.cosine - a.sine * b.sine;
    const conesSine = a.sine * b.cosine + a.cosine * b.sine;
    const clearance = sine * conesCosine - cosine * conesSine;
    if (clearance < CLEARANCE) return false;
    // Under a wide tolerance, short pieces at a slight angle may overlap.
    return clearance > STEEP || clearance * Math.min(a.size, b.size) > 4 * this.tolerance;
  }

  /** Gauss-Newton steps, kept inside both pieces. Returns whether they ended at a contact. */
  #findCrossing(a: BoundedPiece, b: BoundedPiece): boolean {
    const { tolerance } = this;
    const p = this.derivatives[0];
    const q = this.derivatives[1];
    for (let step = 0, moved = 1, s = 0.5, t = 0.5; step < NEWTON_STEPS; step++) {
      a.evaluate(s, p);
      b.evaluate(t, q);
      const x = q[0] - p[0];
      const y = q[1] - p[1];
      const z = q[2] - p[2];
      const pp = dotAt(p, 4, p, 4);
      const qq = dotAt(q, 4, q, 4);
      const pq = dotAt(p, 4, q, 4);
      const determinant = pp * qq - pq * pq;
      const square = x * x + y * y + z * z;
      if (moved < LAST_STEP || square < (Number.EPSILON * Number.EPSILON) / 16) {
        const gap = Math.sqrt(square);
        if (gap > tolerance) return false;
        const point = vectorAt(p, 0);
        const best = { s: between(a.u0, a.u1, s), t: between(b.u0, b.u1, t), point, gap, atKnot: false };
        const sine = Math.max(Math.sqrt(Math.abs(determinant) / (pp * qq)), CLEARANCE);
        this.contacts.push({ from: best, to: best, best, rank: gap, radius: tolerance / sine });
        return true;
      }
      const alongP = x * p[4] + y * p[5] + z * p[6];
      const alongQ = x * q[4] + y * q[5] + z * q[6];
      let nextS = clampTo(s + (alongP * qq - alongQ * pq) / determinant, 0, 1);
      const nextT = clampTo(t + ((nextS - s) * pq - alongQ) / qq, 0, 1);
      if (nextT === 0 || nextT === 1) nextS = clampTo(s + ((nextT - t) * pq + alongP) / pp, 0, 1);
      moved = Math.abs(nextS - s) + Math.abs(nextT - t);
      s = nextS;
      t = nextT;
    }
    return false;
  }
}

/** It must also be so short a part of its span that the five samples of a gap profile cannot miss a wave of its polynomial. */
function isStraight({ sine, fraction, form }: BoundedPiece): boolean {
  return sine < STRAIGHT && fraction * (form.p - 1) <= 0.5;
}
