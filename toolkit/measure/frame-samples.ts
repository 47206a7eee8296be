// Carries a normal along a curve in space without twisting it, by double reflection (Wang, Jüttler,
// Zheng and Liu).
//
// Samples are placed by how the tangent turns, however short a bend is beside the whole curve: a polyline within
// a tolerance would step over a bend of size 1 at the end of a line of length 1e5.

import type { Net } from "../../bindings/backend/net.js";
import { grown } from "../../bindings/backend/scratch.js";
import { toCartesian } from "../bezier/convex-hull.js";
import { splitBezier, formOf, positivePieces, type Form } from "../bezier/pieces.js";
import type { LocalCurve } from "./local-curve.js";

// A sample's numbers.
export const POINT = 0;
export const TANGENT = 3;
export const NORMAL = 6;
/** From the curve's start, along the chords. */
export const LENGTH = 9;
export const SAMPLE = 10;

/** Between samples, each leg of the control polygon stays this close to the chord: a tenth of a radian. */
const LEAST_COSINE = 0.995;
/** In radians: how far one step may differ from two of half the length, each of which errs a thirtieth as much. */
const STEP_ERROR = 1e-7;
/** A chord shorter than this, in a frame's units, has a direction that is mostly rounding. */
const SHORT = 1e-11;
/** After this many halvings, what is left round a cusp is smaller than rounding. */
const MAX_DEPTH = 40;
const MAX_SAMPLES_PER_PIECE = 8192;

/**
 * One step of double reflection: sets the normal and the length of the sample at `b[to]` from the one at `a[from]`.
 * Its point and tangent must be there.
 */
export function transport(a: Float64Array, from: number, b: Float64Array, to: number): void {
  const tx = a[from + TANGENT];
  const ty = a[from + TANGENT + 1];
  const tz = a[from + TANGENT + 2];
  let x = b[to] - a[from];
  let y = b[to + 1] - a[from + 1];
  let z = b[to + 2] - a[from + 2];
  let square = x * x + y * y + z * z;
  let along = x * tx + y * ty + z * tz;
  b[to + LENGTH] = a[from + LENGTH] + Math.sqrt(square);
  // The first mirror is at right angles to the chord. At a corner, a gap or a cusp the chord says nothing of the
  // curve, so the tangent takes its place, and the two reflections make the least rotation between the tangents.
  if (!(along > SHORT && along * along > 0.81 * square)) {
    x = tx;
    y = ty;
    z = tz;
    square = along = 1;
  }
  let nx = a[from + NORMAL];
  let ny = a[from + NORMAL + 1];
  let nz = a[from + NORMAL + 2];
  let factor = (2 * (nx * x + ny * y + nz * z)) / square;
  nx -= factor * x;
  ny -= factor * y;
  nz -= factor * z;
  // The second mirror takes the mirrored tangent to the new one.
  const ux = b[to + TANGENT];
  const uy = b[to + TANGENT + 1];
  const uz = b[to + TANGENT + 2];
  factor = (2 * along) / square;
  x = ux - (tx - factor * x);
  y = uy - (ty - factor * y);
  z = uz - (tz - factor * z);
  square = x * x + y * y + z * z;
  factor = square > 1e-20 ? (2 * (nx * x + ny * y + nz * z)) / square : 0;
  nx -= factor * x;
  ny -= factor * y;
  nz -= factor * z;
  // Rounding must not add up over a million samples.
  factor = nx * ux + ny * uy + nz * uz;
  nx -= factor * ux;
  ny -= factor * uy;
  nz -= factor * uz;
  factor = 1 / Math.sqrt(nx * nx + ny * ny + nz * nz);
  b[to + NORMAL] = nx * factor;
  b[to + NORMAL + 1] = ny * factor;
  b[to + NORMAL + 2] = nz * factor;
}

/** Whether every leg of the control polygon that is longer than the noise runs nearly along the chord. The tangents then do too. */
function turnsLittle(points: readonly number[], noise: number): boolean {
  const last = points.length - 3;
  const x = points[last] - points[0];
  const y = points[last + 1] - points[1];
  const z = points[last + 2] - points[2];
  const chord = Math.sqrt(x * x + y * y + z * z);
  for (let at = 0; at < last; at += 3) {
    const dx = points[at + 3] - points[at];
    const dy = points[at + 4] - points[at + 1];
    const dz = points[at + 5] - points[at + 2];
    const leg = Math.sqrt(dx * dx + dy * dy + dz * dz);
    if (leg > 64 * noise && !(dx * x + dy * y + dz * z > LEAST_COSINE * leg * chord)) return false;
  }
  return true;
}

export class FrameSamples {
  /** Ascending. A corner has a sample for each side. */
  readonly parameters: number[] = [];
  values = new Float64Array(64 * SAMPLE);
  readonly #form: Form;
  readonly #noise: number;
  readonly #trial = new Float64Array(SAMPLE);
  /** Scratch buffers for a first half at each depth, and for points without their weights. */
  readonly #halves: number[][] = [];
  readonly #cartesian: number[] = [];
  readonly #half: number[] = [];
  #limit = 0;

  /** `start` is the first sample, with any normal. */
  constructor(net: Net, local: LocalCurve, start: readonly number[]) {
    this.#form = formOf(net);
    this.#noise = local.noise;
    this.values.set(start);
    this.parameters.push(net.axes[0].lo);
    for (const piece of positivePieces(net, local.frame, 1 / 16)) {
      this.#limit = this.parameters.length + MAX_SAMPLES_PER_PIECE;
      this.#add(toCartesian(piece.points, 4), 0, piece.u0);
      this.#visit(piece.points, piece.u0, piece.u1, 0, false);
    }
  }

  /** Where the last sample's numbers start. */
  get last(): number {
    return SAMPLE * (this.parameters.length - 1);
  }

  /** Adds a sample at the start (0) or the end (1) of a Bézier. If the Bézier is a single point, the tangent stays as it was. */
  #add(points: readonly number[], end: 0 | 1, u: number): void {
    const from = this.last;
    const to = from + SAMPLE;
    const values = (this.values = grown(this.values, to + SAMPLE));
    const tip = end ? points.length - 3 : 0;
    const step = end ? -3 : 3;
    for (let c = 0; c < 3; c++) {
      values[to + POINT + c] = points[tip + c];
      values[to + TANGENT + c] = values[from + TANGENT + c];
    }
    for (let at = tip + step; at >= 0 && at < points.length; at += step) {
      const x = points[at] - points[tip];
      const y = points[at + 1] - points[tip + 1];
      const z = points[at + 2] - points[tip + 2];
      const length = Math.sqrt(x * x + y * y + z * z);
      if (length <= 64 * this.#noise) continue;
      for (let c = 0; c < 3; c++)
        values[to + TANGENT + c] = (points[at + c] - points[tip + c]) / (end ? -length : length);
      break;
    }
    transport(values, from, values, to);
    this.parameters.push(u);
  }

  /** Adds the samples after the start of a Bézier, whose homogeneous points it overwrites. */
  #visit(points: number[], from: number, to: number, depth: number, straight: boolean): void {
    const first = (this.#halves[depth] ??= points.slice());
    const cartesian = toCartesian(points, 4, this.#cartesian);
    if (this.#form.p < 2 || depth === MAX_DEPTH || this.parameters.length > this.#limit)
      return void this.#add(cartesian, 1, to);
    const middle = from / 2 + to / 2;
    straight ||= turnsLittle(cartesian, this.#noise);
    splitBezier(points, this.#form, 0, 0.5, first);
    if (straight) {
      const start = this.last;
      this.#add(toCartesian(first, 4, this.#half), 1, middle);
      this.#add(cartesian, 1, to);
      if (this.#converges(start, this.last)) return;
      this.parameters.length -= 2;
    }
    this.#visit(first, from, middle, depth + 1, straight);
    this.#visit(points, middle, to, depth + 1, straight);
  }

  /** Whether one step agrees with the two that were taken. If so, their difference corrects the two (Richardson extrapolation). */
  #converges(from: number, to: number): boolean {
    const { values } = this;
    const trial = this.#trial;
    for (let c = 0; c < NORMAL; c++) trial[c] = values[to + c];
    transport(values, from, trial, 0);
    let miss = 0;
    for (let c = NORMAL; c < LENGTH; c++) miss += Math.abs(trial[c] - values[to + c]);
    // Rounding tilts a short chord, and that twists a frame by a fraction of its turn.
    if (miss > STEP_ERROR + this.#noise / (values[to + LENGTH] - values[from + LENGTH])) return false;
    if (miss <= STEP_ERROR) for (let c = NORMAL; c < LENGTH; c++) values[to + c] += (values[to + c] - trial[c]) / 15;
    return true;
  }
}
