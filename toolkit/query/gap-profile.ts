// Where two nearly straight pieces that run side by side are within a tolerance.
//
// Their hulls separate only once the pieces are as flat as the gap is narrow, which takes 30,000 pieces of each of
// two circles that are 1e-9 apart. But both are graphs over one axis, and the gap between them is a smooth
// function along it, whose differences shrink with the gap itself. So this samples that function.

import { between } from "../math/interval.js";
import { findRoot, RootSearch } from "../math/roots.js";
import { distance, dot, minus, norm3, type Vector } from "../math/vector.js";
import type { BoundedPiece } from "./bounded-piece.js";
import type { Contact, PointPair } from "./curve-contacts.js";

interface Sample extends PointPair {
  /** Along the axis. */
  position: number;
  /** The vector from the second piece to the first, and its derivative along the axis. */
  across: Vector;
  slope: Vector;
}

/** A slope that rounding alone could make. */
const LEVEL = 1e-13;

const root = /* @__PURE__ */ new RootSearch();

/** What a profile needs of the search that made it. */
interface ContactSearch {
  readonly tolerance: number;
  readonly noise: number;
  readonly contacts: Contact[];
  readonly derivatives: readonly [Float64Array, Float64Array];
  countStep(): void;
}

export class GapProfile {
  readonly #search: ContactSearch;
  readonly #a: BoundedPiece;
  readonly #b: BoundedPiece;
  readonly #axis: Vector;

  /** The axis is the chord of a or of b. */
  constructor(search: ContactSearch, a: BoundedPiece, b: BoundedPiece, axis: Vector) {
    this.#search = search;
    this.#a = a;
    this.#b = b;
    this.#axis = axis;
  }

  /** Adds the contacts along the part of the axis that both pieces cover. `point` is the piece that is only a point, if any. */
  findContacts(point?: BoundedPiece): void {
    if (point) return void this.#findContactAt(this.#end(point, 0));
    const a0 = this.#end(this.#a, 0);
    const a1 = this.#end(this.#a, 1);
    const b0 = this.#end(this.#b, 0);
    const b1 = this.#end(this.#b, 1);
    const lo = Math.max(Math.min(a0, a1), Math.min(b0, b1));
    const hi = Math.min(Math.max(a0, a1), Math.max(b0, b1));
    if (hi - lo <= this.#search.noise) return void this.#findContactAt((lo + hi) / 2);
    const from = this.#sampleAt(a0 < a1 ? lo : hi);
    const to = this.#sampleAt(a0 < a1 ? hi : lo);
    this.#scan(from, this.#midway(from, to), to);
  }

  #findContactAt(position: number): void {
    const sample = this.#sampleAt(position);
    this.#add(sample, sample, sample, sample.gap);
  }

  #add(from: Sample, to: Sample, best: Sample, rank: number): void {
    const { contacts, tolerance } = this.#search;
    if (best.gap <= tolerance) contacts.push({ from, to, best, rank, radius: 2 * tolerance });
  }

  /** The component along the axis of the vector that starts at index `at`. */
  #along(numbers: Vector | Float64Array, at: number): number {
    return numbers[at] * this.#axis[0] + numbers[at + 1] * this.#axis[1] + numbers[at + 2] * this.#axis[2];
  }

  /** The position of a piece's start (0) or end (1). */
  #end({ cartesian }: BoundedPiece, end: 0 | 1): number {
    return this.#along(cartesian, end * (cartesian.length - 3));
  }

  /** Evaluates a piece at a position, or at its nearer end if it does not reach that. Returns the piece's parameter. */
  #evaluateAt(piece: BoundedPiece, position: number, out: Float64Array): number {
    const { noise } = this.#search;
    const start = this.#end(piece, 0);
    const length = this.#end(piece, 1) - start;
    const fraction = (position - start) / length;
    const margin = noise / 4 / Math.abs(length);
    let t = !(fraction > margin) ? 0 : fraction >= 1 - margin ? 1 : fraction;
    piece.evaluate(t, out);
    if (t === 0 || t === 1) return t;
    root.begin(0, 1, -length, length, 2 * Number.EPSILON, 0, t);
    while (root.step(this.#along(out, 0) - position, this.#along(out, 4))) piece.evaluate((t = root.x), out);
    return t;
  }

  #sampleAt(position: number): Sample {
    const a = this.#a;
    const b = this.#b;
    const { 0: p, 1: q } = this.#search.derivatives;
    const s = this.#evaluateAt(a, position, p);
    const t = this.#evaluateAt(b, position, q);
    const dp = this.#along(p, 4);
    const dq = this.#along(q, 4);
    const across = [p[0] - q[0], p[1] - q[1], p[2] - q[2]];
    return {
      s: between(a.u0, a.u1, s),
      t: between(b.u0, b.u1, t),
      point: [p[0], p[1], p[2]],
      gap: norm3(across),
      atKnot: endsSpan(a, s) || endsSpan(b, t),
      position,
      across,
      slope: [p[4] / dp - q[4] / dq, p[5] / dp - q[5] / dq, p[6] / dp - q[6] / dq],
    };
  }

  #midway(from: Sample, to: Sample): Sample {
    return this.#sampleAt((from.position + to.position) / 2);
  }

  /** Where the gap or its slope passes through zero; or else the end at which it is least. */
  #zeroOf(field: "across" | "slope", from: Sample, to: Sample): Sample {
    const direction = minus(to[field], from[field]);
    const before = dot(from[field], direction);
    const after = dot(to[field], direction);
    let least = norm3(from[field]) < norm3(to[field]) ? from : to;
    const valueAt = (position: number): number => {
      const sample = this.#sampleAt(position);
      if (norm3(sample[field]) <= norm3(least[field])) least = sample;
      return dot(sample[field], direction);
    };
    if (before * after < 0) findRoot(valueAt, from.position, to.position, before, after, 0, Number.EPSILON);
    return least;
  }

  /** Adds the contacts between two samples, judging by five, and halves the range where those do not decide. */
  #scan(from: Sample, middle: Sample, to: Sample): void {
    const { tolerance, noise } = this.#search;
    this.#search.countStep();
    const samples = [from, this.#midway(from, middle), middle, this.#midway(middle, to), to];
    if (samples.every(({ gap }) => gap <= tolerance)) return void this.#addStretch(from, to);

    // The least first difference of the gap, and the greatest second one.
    let leastStep = Infinity;
    let bend = 0;
    for (let i = 1, before: Vector | undefined; i < samples.length; i++) {
      const step = minus(samples[i].across, samples[i - 1].across);
      leastStep = Math.min(leastStep, norm3(step));
      if (before) bend = Math.max(bend, distance(step, before));
      before = step;
    }
    // Between samples, the gap strays from a straight line by an eighth of its second difference.
    if (samples.every(({ across }) => dot(across, middle.across) > (tolerance + bend / 2) * middle.gap)) return;

    if (leastStep > 2 * bend || bend <= noise || distance(from.point, to.point) <= tolerance) {
      const best = this.#zeroOf("across", from, to);
      return void this.#add(from.gap <= tolerance ? from : best, to.gap <= tolerance ? to : best, best, best.gap);
    }
    this.#scan(from, samples[1], middle);
    this.#scan(middle, samples[3], to);
  }

  /**
   * Adds a range that is within the tolerance throughout. A tangency in it is found where the slope vanishes, since
   * the gap itself is lost in rounding for 1e-8 to either side.
   */
  #addStretch(from: Sample, to: Sample): void {
    const { tolerance, noise } = this.#search;
    const coincide = Math.max(from.gap, to.gap) <= noise;
    const level = coincide ? from : this.#zeroOf("slope", from, to);
    const tangent = norm3(level.slope) <= LEVEL || (level !== from && level !== to);
    if (tangent && level.gap <= tolerance) return void this.#add(from, to, level, level.gap - tolerance);
    const best = coincide ? from : this.#zeroOf("across", from, to);
    this.#add(from, to, best, best.gap);
  }
}

/** Whether a piece's parameter t is at an end of the span that it was cut from. */
function endsSpan({ start, fraction }: BoundedPiece, t: number): boolean {
  return t === 0 ? start === 0 : t === 1 && start + fraction === 1;
}
