// Follows the curve in which two patches cross, from one point of it to their borders or back to the start.
//
// Each step is predicted along the tangent, corrected by Newton's method, and kept only if the cubic
// to it stays near the curve. The tangent is the cross product of the normals, whose sign differs
// between neighbouring branches, so a step that jumps from one to the other is refused.

import { privateArray } from "../../../bindings/backend/scratch.js";
import { crossInto, distance, dot, dotAt, minus, norm3, plusTimes, vectorAt, type Vector } from "../../math/vector.js";
import type { Patch } from "./patch.js";
import { cubicAt, cubicBetween, lengthOf, type Station, type Strand } from "./strand.js";
import type { Window } from "./window.js";

/** In a frame's units. */
export interface Precision {
  tolerance: number;
  /** Newton's method stops at steps this short, and a point this far outside a patch is in it. */
  slack: number;
  /** What rounding has done to the control points. */
  noise: number;
}

export interface Crossing extends Station {
  /** Of each of the four parameters. */
  gradients: number[][];
}

/** Where a strand leaves a patch, and the sine of the angle at which it does. */
export interface Exit {
  point: number[];
  steepness: number;
}

/** Picks a point of the line in which the tangent planes meet, given the parameters at one and their rates along it. */
type Choice = (place: number[], rates: number[], point: number[], tangent: number[]) => number;

/** Below this sine of the angle between the patches, they are tangent: the square root of rounding tilts them as much. */
export const LEAST_SINE = 2e-7;
/** Rounding splits a line of contact into crossings, but at sines far below this. */
export const SHALLOW = 3e-5;
const LEAST_COSINE_OF_TURN = 0.9;
const MAX_STEPS = 100_000;

const anywhere: Choice = () => 0;

/**
 * Whether a strand may be only a point of contact, drawn out by rounding, as where the curve
 * grazes a border from outside, or fades into a line of contact.
 */
export function isCrumb(strand: Strand, { tolerance, slack }: Precision): boolean {
  const size = lengthOf(strand);
  const hugs = (k: number): boolean => strand.every(({ place }) => Math.min(place[k], 1 - place[k]) < 1e-7);
  const isFaint = strand.every(({ sine }) => sine < SHALLOW) && strand.some(({ sine }) => sine < 10 * LEAST_SINE);
  return (
    isFaint || size <= Math.min(8 * tolerance, 1e4 * slack) || (size <= 8 * Math.sqrt(slack) && [0, 1, 2, 3].some(hugs))
  );
}

export class Marcher {
  readonly exits: Exit[] = [];
  readonly #a: Patch;
  readonly #b: Patch;
  readonly #precision: Precision;
  readonly #spots = [0, 1, 2].map(() => privateArray(12));

  constructor(a: Patch, b: Patch, precision: Precision) {
    this.#a = a;
    this.#b = b;
    this.#precision = precision;
  }

  /** Newton's method from some parameters. It may stop at a step as long as `near`. */
  #settle(start: readonly number[], choose = anywhere, near = 0): Crossing | undefined {
    const a = this.#spots[0];
    const b = this.#spots[1];
    // The tangent, and the steps from each patch's point to the new one.
    const work = this.#spots[2];
    const place = [start[0], start[1], start[2], start[3]];
    const rates = [0.5, 0.5, 0.5, 0.5];
    const point = [0.5, 0.5, 0.5];
    for (let round = 0; round < 10; round++) {
      this.#a.writeSpot(place[0], place[1], a);
      this.#b.writeSpot(place[2], place[3], b);
      crossInto(a, 3, b, 3, 1, work, 0);
      const sine = Math.sqrt(dotAt(work, 0, work, 0));
      if (!(sine > LEAST_SINE)) return undefined;
      for (let c = 0; c < 3; c++) {
        work[c] /= sine;
        work[6 + c] = b[c] - a[c];
      }
      crossInto(work, 0, a, 3, dotAt(b, 3, work, 6) / sine, work, 3);
      for (let c = 0; c < 3; c++) {
        point[c] = a[c] + work[3 + c];
        work[6 + c] = work[3 + c] - work[6 + c];
      }
      for (let k = 0; k < 4; k++) {
        place[k] += dotAt(k < 2 ? a : b, 6 + 3 * (k & 1), work, k < 2 ? 3 : 6);
        rates[k] = dotAt(k < 2 ? a : b, 6 + 3 * (k & 1), work, 0);
      }
      const tangent = vectorAt(work, 0);
      const shift = choose(place, rates, point, tangent);
      for (let c = 0; c < 3; c++) point[c] += shift * work[c];
      for (let k = 0; k < 4; k++) place[k] += shift * rates[k];
      const moved = 2 * Math.abs(shift) + Math.sqrt(dotAt(work, 3, work, 3)) + Math.sqrt(dotAt(work, 6, work, 6));
      // The shallower the crossing, the further rounding moves it.
      if (moved <= this.#precision.slack + near * sine + (4 * Number.EPSILON) / sine) {
        const gradients = [vectorAt(a, 6), vectorAt(a, 9), vectorAt(b, 6), vectorAt(b, 9)];
        return { point, tangent, place, gradients, sine };
      }
      for (let k = 0; k < 4; k++) place[k] = Math.min(Math.max(place[k], -0.5), 1.5);
    }
    return undefined;
  }

  /** The point of the curve that is level with `target`, from parameters nearby. */
  nearest(start: readonly number[], target: Vector, near = 0): Crossing | undefined {
    return this.#settle(start, (_place, _rates, point, tangent) => dot(minus(target, point), tangent), near);
  }

  /** A point of the curve in or near two windows, and in both patches. */
  seed(a: Window, b: Window): Crossing | undefined {
    const lows = [...a.place(-0.25, -0.25), ...b.place(-0.25, -0.25)].map((x) => Math.max(x, 0));
    const highs = [...a.place(1.25, 1.25), ...b.place(1.25, 1.25)].map((x) => Math.min(x, 1));
    const size = Math.min(a.size, b.size);
    let round = 0;
    const found = this.#settle([...a.place(), ...b.place()], (place, rates) => {
      let [from, to] = [-Infinity, Infinity];
      rates.forEach((rate, k) => {
        if (Math.abs(rate) * size < 1e-6 * (highs[k] - lows[k])) return;
        const ends = [(lows[k] - place[k]) / rate, (highs[k] - place[k]) / rate];
        [from, to] = [Math.max(from, Math.min(...ends)), Math.min(to, Math.max(...ends))];
      });
      return round++ > 1 && from <= 0 && to >= 0 ? 0 : (from + to) / 2 || 0;
    });
    if (!found || this.#isOutside(found.place, found.gradients)) return undefined;
    return a.excludes(found.point, a.size + this.#precision.slack) ||
      b.excludes(found.point, b.size + this.#precision.slack)
      ? undefined
      : found;
  }

  /** The whole strand through a point. It is that point alone if the patches share no more. */
  trace(seed: Crossing, step: number): Strand {
    const ahead = this.#march(seed, 1, step);
    if (ahead.length > 1 && ahead.at(-1) === seed) return ahead;
    return [...this.#march(seed, -1, step).reverse(), ...ahead.slice(1)];
  }

  #isOutside(place: readonly number[], gradients: readonly Vector[]): boolean {
    for (let k = 0; k < 4; k++) {
      const beyond = Math.max(-place[k], place[k] - 1);
      if (beyond > 0 && beyond > this.#precision.slack * norm3(gradients[k])) return true;
    }
    return false;
  }

  #march(seed: Crossing, sign: number, step: number): Crossing[] {
    const { slack, tolerance } = this.#precision;
    const stations = [seed];
    for (let tries = 0, here = seed; step > slack; tries++) {
      if (tries > MAX_STEPS) throw new RangeError("the intersection is too intricate to follow at this tolerance");
      const rates = here.gradients.map((gradient) => sign * dot(gradient, here.tangent));
      // The first border that the tangent crosses. One that it runs along does not count.
      let [border, reach] = [-1, step];
      rates.forEach((rate, k) => {
        const room = (+(rate > 0) - here.place[k]) / rate;
        const isAcross = Math.abs(rate) > 1e-6 * norm3(here.gradients[k]);
        if (isAcross && room < reach) [border, reach] = [k, room];
      });
      const steepness = border < 0 ? 0 : Math.abs(rates[border]) / norm3(here.gradients[border]);
      if (reach <= slack) {
        this.exits.push({ point: here.point, steepness });
        return stations;
      }
      const home = minus(seed.point, here.point);
      const closes = stations.length > 2 && norm3(home) <= reach && sign * dot(home, here.tangent) > 0.9 * norm3(home);
      const guess = plusTimes(here.place, rates, reach);
      const onBorder: Choice = (place, own) => (+(rates[border] > 0) - place[border]) / own[border];
      let next = closes ? seed : border < 0 ? undefined : this.#settle(guess, onBorder);
      let error = next ? this.#errorOf(here, next, sign) : Infinity;
      if (error > 1) {
        // The curve may turn away before the border, so a plain step goes half way there.
        if (border >= 0) step = reach / 2;
        next = this.#settle(plusTimes(here.place, rates, step), anywhere, tolerance);
        error = next ? this.#errorOf(here, next, sign) : Infinity;
      }
      if (next && error <= 1) {
        stations.push(next);
        if (next === seed) return stations;
        here = next;
      }
      // The cubic's error goes as the fourth power of the step.
      step = Math.min(step * Math.min(Math.max(0.85 / error ** 0.25, 0.4), 3), 4);
    }
    this.exits.push({ point: stations[stations.length - 1].point, steepness: 0 });
    return stations;
  }

  /** How far the cubic between two points strays, as a share of what it may. */
  #errorOf(here: Crossing, next: Crossing, sign: number): number {
    const [from, to] = sign > 0 ? [here, next] : [next, here];
    const chord = minus(to.point, from.point);
    const span = norm3(chord);
    const turn = Math.min(
      dot(from.tangent, to.tangent),
      dot(chord, from.tangent) / span,
      dot(chord, to.tangent) / span,
    );
    if (!(turn > LEAST_COSINE_OF_TURN) || this.#isOutside(next.place, next.gradients)) return Infinity;
    const cubic = cubicBetween(from, to);
    const handle = ({ place, gradients, tangent }: Crossing, reach: number): number[] =>
      place.map((x, k) => x + reach * dot(gradients[k], tangent));
    const places = [from.place, handle(from, span / 3), handle(to, -span / 3), to.place];
    const allowed = Math.min(this.#precision.tolerance / 2, span / 100);
    // What a step of Newton's method leaves is about its square over the span, so one is mostly enough.
    const near = Math.sqrt(allowed * span) / 16;
    let error = 0;
    // An error shaped like an arch or an S is at most 1.5 times what it is at one of these.
    for (const t of [0.3, 0.7]) {
      const target = cubicAt(cubic, t);
      const found = this.nearest(cubicAt(places, t), target, near);
      if (!found || dot(found.tangent, chord) <= 0 || this.#isOutside(found.place, found.gradients)) return Infinity;
      error = Math.max(error, distance(found.point, target) / allowed);
      if (error > 1) break;
    }
    return error;
  }
}
