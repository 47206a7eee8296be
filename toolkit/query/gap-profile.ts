// Where two nearly straight pieces that run side by side are within a tolerance.
//
// Hulls part such pieces only once they are as flat as the gap is narrow: 30,000 pieces of each of two
// circles that are 1e-9 apart. But both are graphs over one axis, and the gap between them is a smooth
// function along it, whose differences shrink with the gap itself. So this searches that function.

import { apart, type Contact, type Place } from "./curve-contacts.js";
import { AXIS, DEGREE, POINTS, SHARE, START, type PiecePool } from "./piece-pool.js";

type Vector = [number, number, number];

interface Station extends Place {
  /** Along the axis. */
  position: number;
  /** From the second piece to the first, and its derivative along the axis. */
  across: Vector;
  slope: Vector;
}

const dot = (p: Vector, q: Vector): number => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
const minus = (p: Vector, q: Vector): Vector => [p[0] - q[0], p[1] - q[1], p[2] - q[2]];
const norm = (p: Vector): number => Math.sqrt(dot(p, p));
const differences = (list: Vector[]): Vector[] => list.slice(1).map((p, i) => minus(p, list[i]));

/** Bisection alone would reach the last digit within these. */
const MAX_STEPS = 64;
/** A slope that rounding alone could make. */
const LEVEL = 1e-13;

export interface ContactSearch {
  readonly pool: PiecePool;
  readonly tolerance: number;
  readonly noise: number;
  readonly contacts: Contact[];
  readonly jets: readonly [Float64Array, Float64Array];
  /** Throws when the work allowed is spent. */
  countStep(): void;
}

export class GapProfile {
  readonly #search: ContactSearch;
  readonly #a: number;
  readonly #b: number;
  readonly #axis: Vector;

  /** The axis is the chord of `guide`, which is a or b. */
  constructor(search: ContactSearch, a: number, b: number, guide: number) {
    const { data } = search.pool;
    this.#search = search;
    this.#a = a;
    this.#b = b;
    this.#axis = [data[guide + AXIS], data[guide + AXIS + 1], data[guide + AXIS + 2]];
  }

  /** Adds the contacts along the part of the axis that both pieces cover. */
  findContacts(): void {
    const [a0, a1, b0, b1] = [
      this.#end(this.#a, 0),
      this.#end(this.#a, 1),
      this.#end(this.#b, 0),
      this.#end(this.#b, 1),
    ];
    const lo = Math.max(Math.min(a0, a1), Math.min(b0, b1));
    const hi = Math.min(Math.max(a0, a1), Math.max(b0, b1));
    if (hi - lo <= this.#search.noise) return void this.touchAt((lo + hi) / 2);
    const [from, to] = a0 < a1 ? [this.#station(lo), this.#station(hi)] : [this.#station(hi), this.#station(lo)];
    this.#scan(from, this.#between(from, to), to);
  }

  /** The same, where one piece is no more than a point. */
  touchWith(speck: number): void {
    this.touchAt(this.#end(speck, 0));
  }

  touchAt(position: number): void {
    const station = this.#station(position);
    this.#add(station, station, station, station.gap);
  }

  #add(from: Station, to: Station, best: Station, rank: number): void {
    const { contacts, tolerance } = this.#search;
    if (best.gap <= tolerance) contacts.push({ from, to, best, rank, reach: 2 * tolerance });
  }

  #along(numbers: Float64Array, at: number): number {
    return numbers[at] * this.#axis[0] + numbers[at + 1] * this.#axis[1] + numbers[at + 2] * this.#axis[2];
  }

  #end(piece: number, end: number): number {
    const { data } = this.#search.pool;
    return this.#along(data, piece + POINTS + 4 * end * data[piece + DEGREE]);
  }

  /** Evaluates a piece at a position, or at its nearer end. Returns whether that is an end of its span. */
  #locate(piece: number, position: number, jet: Float64Array): boolean {
    const { pool, noise } = this.#search;
    const start = this.#end(piece, 0);
    const length = this.#end(piece, 1) - start;
    const share = (position - start) / length;
    const margin = noise / 4 / Math.abs(length);
    jet[6] = !(share > margin) ? 0 : share >= 1 - margin ? 1 : share;
    pool.evaluate(piece, jet);
    if (jet[6] === 0) return pool.data[piece + START] === 0;
    if (jet[6] === 1) return pool.data[piece + START] + pool.data[piece + SHARE] === 1;
    for (let step = 0, lo = 0, hi = 1; step < MAX_STEPS; step++) {
      const miss = this.#along(jet, 0) - position;
      if (Math.abs(miss) <= 2 * Number.EPSILON) break;
      if (miss * length > 0) hi = jet[6];
      else lo = jet[6];
      const next = jet[6] - miss / this.#along(jet, 3);
      jet[6] = next > lo && next < hi ? next : (lo + hi) / 2;
      pool.evaluate(piece, jet);
    }
    return false;
  }

  #station(position: number): Station {
    const { pool, jets } = this.#search;
    const [p, q] = jets;
    const knots = +this.#locate(this.#a, position, p) + +this.#locate(this.#b, position, q);
    const [dp, dq] = [this.#along(p, 3), this.#along(q, 3)];
    const across: Vector = [p[0] - q[0], p[1] - q[1], p[2] - q[2]];
    return {
      s: pool.parameterAt(this.#a, p[6]),
      t: pool.parameterAt(this.#b, q[6]),
      x: p[0],
      y: p[1],
      z: p[2],
      gap: norm(across),
      atKnot: knots > 0,
      position,
      across,
      slope: [p[3] / dp - q[3] / dq, p[4] / dp - q[4] / dq, p[5] / dp - q[5] / dq],
    };
  }

  #between(from: Station, to: Station): Station {
    return this.#station((from.position + to.position) / 2);
  }

  /** Where the gap or its slope passes through zero, by the Illinois method; or else the end at which it is least. */
  #zero(from: Station, to: Station, field: "across" | "slope"): Station {
    const direction = minus(to[field], from[field]);
    let [before, after] = [dot(from[field], direction), dot(to[field], direction)];
    for (let step = 0; step < MAX_STEPS && before * after < 0; step++) {
      const position = from.position + ((to.position - from.position) * before) / (before - after);
      if (Math.abs(position - to.position) <= Number.EPSILON) break;
      const next = this.#station(position);
      const value = dot(next[field], direction);
      if (value * after < 0) [from, before] = [to, after];
      else before /= 2;
      [to, after] = [next, value];
    }
    return norm(from[field]) < norm(to[field]) ? from : to;
  }

  #scan(from: Station, middle: Station, to: Station): void {
    const { tolerance, noise } = this.#search;
    this.#search.countStep();
    const stations = [from, this.#between(from, middle), middle, this.#between(middle, to), to];
    if (stations.every(({ gap }) => gap <= tolerance)) return void this.#addStretch(from, to);

    const gaps = stations.map(({ across }) => across);
    const steps = differences(gaps);
    // Between stations, the gap strays from a straight line by an eighth of its second difference.
    const bend = Math.max(...differences(steps).map(norm));
    if (gaps.every((gap) => dot(gap, middle.across) > (tolerance + bend / 2) * middle.gap)) return;

    const straight = steps.every((step) => norm(step) > 2 * bend);
    if (straight || bend <= noise || apart(from, to) <= tolerance) {
      const best = this.#zero(from, to, "across");
      return void this.#add(from.gap <= tolerance ? from : best, to.gap <= tolerance ? to : best, best, best.gap);
    }
    this.#scan(from, stations[1], middle);
    this.#scan(middle, stations[3], to);
  }

  /** A tangency is where the slope vanishes: the gap itself is lost in rounding for 1e-8 to either side. */
  #addStretch(from: Station, to: Station): void {
    const { tolerance, noise } = this.#search;
    const coincide = Math.max(from.gap, to.gap) <= noise;
    const level = coincide ? from : this.#zero(from, to, "slope");
    const tangent = norm(level.slope) <= LEVEL || (level !== from && level !== to);
    if (tangent && level.gap <= tolerance) return void this.#add(from, to, level, level.gap - tolerance);
    const best = coincide ? from : this.#zero(from, to, "across");
    this.#add(from, to, best, best.gap);
  }
}
