// A curve's tangent, curvature and torsion, with their limits where a derivative vanishes.

import type { Net } from "../../bindings/backend/net.js";
import { evaluateList } from "../../bindings/spline/batch.js";
import { cached } from "../math/cached.js";
import { cross, dot, minus, norm, perpendicular, reject, times, unit, type Vector } from "../math/vector.js";
import { frameOf, inFrame, noiseIn, type ModelFrame } from "../spline/model-frame.js";
import type { BackendOption } from "../spline/tolerance.js";
import { offsetSeries } from "./offset-series.js";

/** The Frenet apparatus at one parameter, in the frame's units. */
export interface Apparatus {
  tangent: Vector;
  normal: Vector;
  curvature: number;
  torsion: number;
}

/** A derivative this small, over a span and in a frame's units, has lost six digits. */
const LEAST_DERIVATIVE = 1e-6;

/** What c t^exponent tends to as t falls to 0. */
function limitOf(c: number, exponent: number): number {
  return exponent > 0 ? 0 : exponent < 0 ? Math.sign(c) * Infinity : c;
}

/** A curve in its model frame, with the size of its rounding, so that a derivative that is only rounding counts as zero. */
export class LocalCurve {
  readonly net: Net;
  /** How uncertain a control point is. */
  readonly noise: number;
  readonly frame: ModelFrame;
  #endsMeet: boolean | undefined;

  constructor(given: Net) {
    this.frame = frameOf([given]);
    this.net = inFrame(given, this.frame);
    this.noise = noiseIn(this.frame);
  }

  /** Whether the curve ends where it starts, to within 1e-9 of its size. */
  get endsMeet(): boolean {
    if (this.#endsMeet !== undefined) return this.#endsMeet;
    const { axes, dimension } = this.net;
    const ends = Array.from(evaluateList(this.net, [axes[0].lo, axes[0].hi], { backend: "ts" }));
    const gap = norm(minus(ends.slice(dimension), ends.slice(0, dimension))) * this.frame.unit;
    return (this.#endsMeet = gap <= 1e-9 * this.frame.diagonal + 1e-14 * this.frame.magnitude);
  }

  /**
   * The limit on one span, from the right or (`direction` -1) from the left. Near the point the curve is
   * (a t^k, b t^l, c t^m) in its Frenet frame, and the three exponents decide whether a limit is 0, finite or infinite.
   */
  #limitOn(first: number, u: number, direction: number): Apparatus | undefined {
    const { degree, knots } = this.net.axes[0];
    const step = direction * (knots[first + degree + 1] - knots[first + degree]);
    const termOf = offsetSeries(this.net, [{ first, u, step }], this.noise);
    const terms = Array.from({ length: degree + 1 }, (_, order) => termOf(order));
    const series = terms.map(({ value }) => value);
    const leading = (parts: Vector[], after: number, spread: number): number =>
      parts.findIndex((part, i) => i > after && norm(part) > terms[i].noise + spread * norm(series[i]));
    const k = leading(series, 0, 0);
    if (k < 0) return undefined;
    const a = norm(series[k]);
    const tangent = times(unit(series[k]), direction);
    const bends = series.map((term) => reject(term, tangent));
    // An error in the tangent's direction shows up as a bend in every later term.
    const tilt = Math.min(terms[k].noise / a, 0.01);
    const l = leading(bends, k, tilt);
    if (l < 0) return { tangent, normal: tangent.length > 1 ? perpendicular(tangent) : [0], curvature: 0, torsion: 0 };
    const b = norm(bends[l]);
    const normal = unit(reject(unit(bends[l]), tangent));
    const curvature = limitOf((2 * b) / (a * a), l - 2 * k);
    if (tangent.length !== 3) return { tangent, normal, curvature, torsion: 0 };
    const twists = series.map((term) => [direction * dot(term, cross(tangent, normal))]);
    const m = leading(twists, l, tilt + Math.min((terms[l].noise + tilt * norm(series[l])) / b, 0.01));
    const torsion = m < 0 ? 0 : limitOf((twists[m][0] * m * (m - k) * (m - l)) / (a * b * k * l * (l - k)), m - k - l);
    return { tangent, normal, curvature, torsion };
  }

  /** Where the curve is constant over a whole span, the limit is taken on the next span on which it moves, or else on the last. */
  limit(first: number, u: number, direction: number): Apparatus {
    const { degree, knots, firstSpan, lastSpan } = this.net.axes[0];
    let found = this.#limitOn(first, u, direction);
    for (const step of [direction, -direction]) {
      for (let span = first + step; !found && span >= firstSpan && span <= lastSpan; span += step) {
        const [lo, hi] = [knots[span + degree], knots[span + degree + 1]];
        if (lo < hi) found = this.#limitOn(span, step > 0 ? lo : hi, step);
      }
    }
    if (found) return found;
    throw new RangeError(
      "the curve has no tangent: it never moves; expected control points that differ, and a degree of at least 1",
    );
  }

  /** The least size of the kth derivative, over a span, that can be trusted. */
  #least(k: number): number {
    // Each derivative can multiply the rounding by the ratio of the weights.
    return Math.max(LEAST_DERIVATIVE, (256 * this.noise) / Math.max(this.net.weightRatio, 0) ** k);
  }

  /** Writes the unit tangents. */
  tangents(us: Float64Array, { backend }: BackendOption, out: Float64Array): Float64Array {
    const { dimension } = this.net;
    const [axis] = this.net.axes;
    const least = this.#least(1);
    evaluateList(this.net, us, { derivative: 1, backend, out });
    for (let i = 0, at = 0; i < us.length; i++, at += dimension) {
      let square = 0;
      for (let c = at; c < at + dimension; c++) square += out[c] * out[c];
      const speed = Math.sqrt(square);
      if (!(speed * axis.shortestSpan > least && speed < Infinity)) {
        const first = axis.locate(us[i]);
        const length = axis.knots[first + axis.degree + 1] - axis.knots[first + axis.degree];
        if (!(speed * length > least && speed < Infinity)) {
          out.set(this.limit(first, us[i], us[i] === axis.hi ? -1 : 1).tangent, at);
          continue;
        }
      }
      for (let c = at; c < at + dimension; c++) out[c] /= speed;
    }
    return out;
  }

  /** Visits each parameter. An `order` of 2 gives the curvature, and 3 the torsion too. */
  each(
    us: Float64Array,
    order: number,
    { backend }: BackendOption,
    visit: (apparatus: Apparatus, index: number) => void,
  ): void {
    const { dimension } = this.net;
    const [axis] = this.net.axes;
    const derivatives = [1, 2, 3]
      .slice(0, order)
      .map((derivative) => evaluateList(this.net, us, { derivative, backend }));
    const [leastSpeed, leastBend] = [this.#least(1), this.#least(2)];
    const [velocity, bend, jerk] = [0, 1, 2].map(() => Array.from({ length: dimension }, () => 0.5));
    const vectors = [velocity, bend, jerk];
    for (let i = 0; i < us.length; i++) {
      const u = us[i];
      const first = axis.locate(u);
      const length = axis.knots[first + axis.degree + 1] - axis.knots[first + axis.degree];
      for (let k = 0, scale = length; k < order; k++, scale *= length) {
        for (let c = 0; c < dimension; c++) vectors[k][c] = derivatives[k][i * dimension + c] * scale;
      }
      const speed = Math.sqrt(dot(velocity, velocity));
      const tangent = times(velocity, 1 / speed);
      // What is left of the acceleration without its part along the tangent.
      const along = dot(bend, tangent);
      for (let c = 0; c < dimension; c++) bend[c] -= along * tangent[c];
      const size = Math.sqrt(dot(bend, bend));
      // An error in the tangent's direction looks like a bend.
      if (speed > leastSpeed && size > leastBend * (1 + Math.abs(along) / speed)) {
        const normal = times(bend, 1 / size);
        const torsion = order > 2 ? dot(cross(tangent, normal), jerk) / (speed * size) : 0;
        visit({ tangent, normal, curvature: size / (speed * speed), torsion }, i);
      } else visit(this.limit(first, u, u === axis.hi ? -1 : 1), i);
    }
  }
}

const locals = /* @__PURE__ */ new WeakMap<Net, LocalCurve>();

/** Kept with the curve, so that a call for one parameter does not take time in proportion to its size. */
export function localCurveOf(net: Net): LocalCurve {
  return cached(locals, net, () => new LocalCurve(net));
}
