// The marching method: follows the curve in which two patches cross, from a seed point to their borders or back to the seed.
//
// Each step is predicted along the tangent, corrected by Newton's method, and kept only if the cubic
// to it stays near the curve. The tangent is the cross product of the normals, whose sign differs
// between neighbouring branches, so a step that jumps from one to the other is refused.

import { privateArray } from "../../../bindings/backend/scratch.js";
import type { Piece } from "../../bezier/pieces.js";
import { clampTo } from "../../math/interval.js";
import { crossInto, distance, dot, dotAt, minus, norm3, plusTimes, vectorAt, type Vector } from "../../math/vector.js";
import { cubicAt, cubicBetween, hermiteCubic, lengthOf, type Branch, type BranchPoint } from "./branch.js";
import { writeTangentPlane } from "./patch.js";
import type { Subpatch } from "./subpatch.js";

/** In a frame's units. */
export interface Precision {
  tolerance: number;
  /** Newton's method stops at steps this short, and a point this far outside a patch is in it. */
  slack: number;
  /** What rounding has done to the control points. */
  noise: number;
}

/** A point of a branch, as the marcher needs it. */
interface Crossing extends BranchPoint {
  /** Of each of the four parameters. */
  gradients: number[][];
}

/** Where a branch leaves a patch, and the sine of the angle at which it does. */
export interface Exit {
  point: number[];
  steepness: number;
}

/**
 * Two patches fix a point only up to a shift along their intersection. This picks that shift, along the line in which
 * the tangent planes meet. It is given a point of the line, the four parameters there, and their rates along it.
 */
type Choice = (uvs: number[], rates: number[], point: number[], tangent: number[]) => number;

/**
 * Below this sine of the angle between the patches, they count as tangent: rounding alone can make tangent patches
 * cross at about this angle.
 */
export const LEAST_SINE = 2e-7;
/** A crossing whose sine is above this is real. Those that rounding makes of a line of tangency are far shallower. */
export const SHALLOW = 3e-5;
const LEAST_COSINE_OF_TURN = 0.9;
const MAX_STEPS = 100_000;

const anywhere: Choice = () => 0;

/**
 * Whether a branch may be only a point of contact that rounding has given some length. That happens where the curve
 * grazes a border from outside, or runs into a line of tangency.
 */
export function isSpurious(branch: Branch, { tolerance, slack }: Precision): boolean {
  const size = lengthOf(branch);
  const staysOnBorder = (k: number): boolean => branch.every(({ uvs }) => Math.min(uvs[k], 1 - uvs[k]) < 1e-7);
  const isNearlyTangent =
    branch.every(({ sine }) => sine < SHALLOW) && branch.some(({ sine }) => sine < 10 * LEAST_SINE);
  return (
    isNearlyTangent ||
    size <= Math.min(8 * tolerance, 1e4 * slack) ||
    (size <= 8 * Math.sqrt(slack) && [0, 1, 2, 3].some(staysOnBorder))
  );
}

export class Marcher {
  readonly exits: Exit[] = [];
  readonly #a: Piece;
  readonly #b: Piece;
  readonly #precision: Precision;
  readonly #scratch = [0, 1, 2].map(() => privateArray(12));

  constructor(a: Piece, b: Piece, precision: Precision) {
    this.#a = a;
    this.#b = b;
    this.#precision = precision;
  }

  /** The corrector: Newton's method from four parameters onto the curve. A step under `near` times the sine ends it early. */
  #correct(start: readonly number[], choose = anywhere, near = 0): Crossing | undefined {
    const a = this.#scratch[0];
    const b = this.#scratch[1];
    // The tangent, and the steps from each patch's point to the new one.
    const work = this.#scratch[2];
    const uvs = [start[0], start[1], start[2], start[3]];
    const rates = [0.5, 0.5, 0.5, 0.5];
    const point = [0.5, 0.5, 0.5];
    for (let round = 0; round < 10; round++) {
      writeTangentPlane(this.#a, uvs[0], uvs[1], a);
      writeTangentPlane(this.#b, uvs[2], uvs[3], b);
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
        uvs[k] += dotAt(k < 2 ? a : b, 6 + 3 * (k & 1), work, k < 2 ? 3 : 6);
        rates[k] = dotAt(k < 2 ? a : b, 6 + 3 * (k & 1), work, 0);
      }
      const tangent = vectorAt(work, 0);
      const shift = choose(uvs, rates, point, tangent);
      for (let c = 0; c < 3; c++) point[c] += shift * work[c];
      for (let k = 0; k < 4; k++) uvs[k] += shift * rates[k];
      const moved = 2 * Math.abs(shift) + Math.sqrt(dotAt(work, 3, work, 3)) + Math.sqrt(dotAt(work, 6, work, 6));
      // The shallower the crossing, the further rounding moves it.
      if (moved <= this.#precision.slack + near * sine + (4 * Number.EPSILON) / sine) {
        const gradients = [vectorAt(a, 6), vectorAt(a, 9), vectorAt(b, 6), vectorAt(b, 9)];
        return { point, tangent, uvs, gradients, sine };
      }
      for (let k = 0; k < 4; k++) uvs[k] = clampTo(uvs[k], -0.5, 1.5);
    }
    return undefined;
  }

  /** The point of the curve whose normal plane holds `target`, from parameters nearby. */
  nearest(start: readonly number[], target: Vector, near = 0): Crossing | undefined {
    return this.#correct(start, (_uvs, _rates, point, tangent) => dot(minus(target, point), tangent), near);
  }

  /** A point of the curve in or near two subpatches, and in both patches. */
  seed(a: Subpatch, b: Subpatch): Crossing | undefined {
    const [ofA, ofB] = [a.surroundings(), b.surroundings()];
    const [lows, highs] = [0, 1].map((side) => [...ofA[side], ...ofB[side]]);
    const size = Math.min(a.size, b.size);
    let round = 0;
    const found = this.#correct([...a.uvAt(), ...b.uvAt()], (uvs, rates) => {
      let [from, to] = [-Infinity, Infinity];
      rates.forEach((rate, k) => {
        if (Math.abs(rate) * size < 1e-6 * (highs[k] - lows[k])) return;
        const ends = [(lows[k] - uvs[k]) / rate, (highs[k] - uvs[k]) / rate];
        [from, to] = [Math.max(from, Math.min(...ends)), Math.min(to, Math.max(...ends))];
      });
      return round++ > 1 && from <= 0 && to >= 0 ? 0 : (from + to) / 2 || 0;
    });
    if (!found || this.#isOutside(found.uvs, found.gradients)) return undefined;
    return [a, b].some((near) => near.excludes(found.point, near.size + this.#precision.slack)) ? undefined : found;
  }

  /** The whole branch through a point. It is that point alone if the patches have no more in common. */
  trace(seed: Crossing, step: number): Branch {
    const ahead = this.#march(seed, 1, step);
    if (ahead.length > 1 && ahead.at(-1) === seed) return ahead;
    return [...this.#march(seed, -1, step).reverse(), ...ahead.slice(1)];
  }

  #isOutside(uvs: readonly number[], gradients: readonly Vector[]): boolean {
    for (let k = 0; k < 4; k++) {
      const beyond = Math.max(-uvs[k], uvs[k] - 1);
      if (beyond > 0 && beyond > this.#precision.slack * norm3(gradients[k])) return true;
    }
    return false;
  }

  #march(seed: Crossing, sign: number, step: number): Crossing[] {
    const { slack, tolerance } = this.#precision;
    const points = [seed];
    for (let tries = 0, here = seed; step > slack; tries++) {
      if (tries > MAX_STEPS) throw new RangeError("the intersection is too intricate to follow at this tolerance");
      const rates = here.gradients.map((gradient) => sign * dot(gradient, here.tangent));
      // The first border that the tangent crosses. One that it runs along does not count.
      let [border, stride] = [-1, step];
      rates.forEach((rate, k) => {
        const toBorder = (+(rate > 0) - here.uvs[k]) / rate;
        const isAcross = Math.abs(rate) > 1e-6 * norm3(here.gradients[k]);
        if (isAcross && toBorder < stride) [border, stride] = [k, toBorder];
      });
      const steepness = border < 0 ? 0 : Math.abs(rates[border]) / norm3(here.gradients[border]);
      if (stride <= slack) {
        this.exits.push({ point: here.point, steepness });
        return points;
      }
      const toSeed = minus(seed.point, here.point);
      const closes =
        points.length > 2 && norm3(toSeed) <= stride && sign * dot(toSeed, here.tangent) > 0.9 * norm3(toSeed);
      const guess = plusTimes(here.uvs, rates, stride);
      const onBorder: Choice = (uvs, slopes) => (+(rates[border] > 0) - uvs[border]) / slopes[border];
      let next = closes ? seed : border < 0 ? undefined : this.#correct(guess, onBorder);
      let error = next ? this.#errorOf(here, next, sign) : Infinity;
      if (error > 1) {
        // The curve may turn away before the border, so a plain step goes half way there.
        if (border >= 0) step = stride / 2;
        next = this.#correct(plusTimes(here.uvs, rates, step), anywhere, tolerance);
        error = next ? this.#errorOf(here, next, sign) : Infinity;
      }
      if (next && error <= 1) {
        points.push(next);
        if (next === seed) return points;
        here = next;
      }
      // The cubic's error goes as the fourth power of the step.
      step = Math.min(step * Math.min(Math.max(0.85 / error ** 0.25, 0.4), 3), 4);
    }
    this.exits.push({ point: points[points.length - 1].point, steepness: 0 });
    return points;
  }

  /** How far the cubic between two points strays from the curve, as a fraction of what is allowed. */
  #errorOf(here: Crossing, next: Crossing, sign: number): number {
    const [from, to] = sign > 0 ? [here, next] : [next, here];
    const chord = minus(to.point, from.point);
    const span = norm3(chord);
    const [ahead, behind] = [dot(chord, from.tangent) / span, dot(chord, to.tangent) / span];
    const turn = Math.min(dot(from.tangent, to.tangent), ahead, behind);
    if (!(turn > LEAST_COSINE_OF_TURN) || this.#isOutside(next.uvs, next.gradients)) return Infinity;
    const cubic = cubicBetween(from, to);
    const rates = ({ gradients, tangent }: Crossing): number[] => gradients.map((gradient) => dot(gradient, tangent));
    const inParameters = hermiteCubic(from.uvs, rates(from), to.uvs, rates(to), span / 3);
    const allowed = Math.min(this.#precision.tolerance / 2, span / 100);
    // The error after a step of Newton's method is about the step's square over the span, so one step is mostly enough.
    const near = Math.sqrt(allowed * span) / 16;
    let error = 0;
    // An error shaped like an arch or an S is at most 1.5 times what it is at one of these parameters.
    for (const t of [0.3, 0.7]) {
      const target = cubicAt(cubic, t);
      const found = this.nearest(cubicAt(inParameters, t), target, near);
      if (!found || dot(found.tangent, chord) <= 0 || this.#isOutside(found.uvs, found.gradients)) return Infinity;
      error = Math.max(error, distance(found.point, target) / allowed);
      if (error > 1) break;
    }
    return error;
  }
}
