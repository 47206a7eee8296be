// The motion of a profile along a rail: rotation-minimising frames, twisted, scaled and mitred.
//
// At a corner the frame jumps. Shearing the frames on its two sides along their tangents, by the
// tangent of half the turn, brings both into the plane that halves the corner. The shear changes
// evenly from one corner to the next, so along a straight run the profile only slides on its tube.

import type { Curve } from "../../bindings/spline/curve.js";
import { clamp } from "../edit/knots.js";
import { dot, norm, plusTimes, times, vectorAt, type Vector } from "../math/vector.js";
import { lengthTableOf, type LengthTable } from "../measure/length-table.js";
import { localCurveOf } from "../measure/local-curve.js";
import { rotationMinimizingFrames } from "../measure/rotation-minimizing.js";
import { inSpace } from "../spline/dimension.js";
import { breakpoints, firstAbove } from "../spline/knot-vector.js";
import { onUnitCircle } from "./conics.js";

/** A pose's numbers: a point of the rail, then what the first tangent, normal and binormal have become. */
export const POSE = 12;

/** A scale or an angle, from the fraction of the rail's length that lies behind. */
export type Law = (fraction: number) => number;

interface Corner {
  u: number;
  /** The length up to it. */
  length: number;
  /** Towards the normal and the binormal, on leaving. On arriving it is the opposite. */
  shear: Vector;
}

/** A turn of fewer radians is rounding. */
const LEAST_TURN = 1e-9;
/** With 1 + cosine below this, a mitre would be over a thousand times as long as the profile is wide. */
const REVERSAL = 1e-6;

export class Rail {
  /** Clamped, and in space. */
  readonly curve: Curve;
  readonly endsMeet: boolean;
  /** Both ends are among them. */
  readonly #corners: Corner[] = [];
  readonly #cornerParameters: number[];
  readonly #lengths: LengthTable;

  constructor(given: Curve) {
    this.curve = clamp(inSpace("rail", given));
    const { net } = this.curve.shape;
    const [axis] = net.axes;
    const local = localCurveOf(net);
    const breaks = breakpoints(axis);
    const { tangents, normals, binormals } = rotationMinimizingFrames(this.curve, breaks);
    this.endsMeet = local.endsMeet;
    this.#lengths = lengthTableOf(net, {});
    const shearAt = (k: number, u: number): Vector | undefined => {
      const arriving = local.limit(firstAbove(axis.knots, u, true) - axis.degree - 1, u, -1).tangent;
      const [t, n, b] = [tangents, normals, binormals].map((all) => dot(arriving, vectorAt(all, 3 * k)));
      return 1 + t > REVERSAL ? [n / (1 + t), b / (1 + t)] : undefined;
    };
    const seam = (this.endsMeet ? shearAt(0, axis.hi) : undefined) ?? [0, 0];
    breaks.forEach((u, k) => {
      const inner = k > 0 && k < breaks.length - 1;
      const shear = inner ? shearAt(k, u) : seam;
      if (!shear) throw new RangeError(`the rail must not turn back on itself, but it does at ${u}`);
      if (!inner || norm(shear) > LEAST_TURN) this.#corners.push({ u, length: this.#lengths.lengthAt(u), shear });
    });
    this.#cornerParameters = this.#corners.map(({ u }) => u);
  }

  hasCornerAt(u: number): boolean {
    const corner = this.#corners[firstAbove(this.#cornerParameters, u) - 1];
    return corner.u === u && norm(corner.shear) > LEAST_TURN;
  }

  #shear(u: number, length: number): Vector {
    const next = Math.min(firstAbove(this.#cornerParameters, u), this.#cornerParameters.length - 1);
    const [from, to] = [this.#corners[next - 1], this.#corners[next]];
    // A rail that rests at a corner has that corner twice, with no length between.
    const run = to.length - from.length;
    const fraction = run > 1e-12 * this.#lengths.total ? (length - from.length) / run : 0;
    return plusTimes(times(from.shear, 1 - fraction), to.shear, -fraction);
  }

  /** `POSE` numbers for each parameter. */
  poses(us: Float64Array, scale: Law, twist: Law): Float64Array {
    const points = this.curve.evaluate(us);
    const { tangents, normals, binormals } = rotationMinimizingFrames(this.curve, us);
    const poses = new Float64Array(POSE * us.length);
    us.forEach((u, i) => {
      const length = this.#lengths.lengthAt(u);
      const fraction = Math.min(Math.max(length / this.#lengths.total, 0), 1);
      const [size, [cos, sin], [x, y]] = [scale(fraction), onUnitCircle(twist(fraction)), this.#shear(u, length)];
      for (let c = 0; c < 3; c++) {
        const [t, n, b] = [tangents[3 * i + c], normals[3 * i + c], binormals[3 * i + c]];
        const at = POSE * i + c;
        poses[at] = points[3 * i + c];
        poses[at + 3] = size * (t + x * n + y * b);
        poses[at + 6] = size * (cos * (n - x * t) + sin * (b - y * t));
        poses[at + 9] = size * (cos * (b - y * t) - sin * (n - x * t));
      }
    });
    return poses;
  }
}
