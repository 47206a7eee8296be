// Point inversion on an edge's spline: chords find a start for Newton's method (Piegl and Tiller, 6.1).

import type { Curve } from "../../bindings/spline/curve.js";
import { invertOnCurve } from "../bezier/inversion.js";
import { distance, dot, minus, plusTimes, type Vector } from "../math/vector.js";
import { curvePoint } from "../spline/curve-point.js";
import { pointOf, sampleParameters } from "./splines.js";

/** A secant over this fraction of the range that is searched stands for the tangent. */
const SECANT = 1e-6;
/** Where a curve passes close to itself, the nearest chord may mislead, so this many are tried. */
const STARTS = 3;

const derivatives = /* @__PURE__ */ new Float64Array(7);

/** The parameter at which a spline is nearest to a point that lies on it, or near it. */
export function invertOnSpline(curve: Curve, point: Vector): number {
  const { net } = curve.shape;
  const ts = sampleParameters(curve, curve.degree + 1);
  const [fractions, gaps]: number[][] = [[], []];
  for (let i = 1, start = pointOf(curve, ts[0]); i < ts.length; i++) {
    const end = pointOf(curve, ts[i]);
    const chord = minus(end, start);
    fractions.push(Math.min(Math.max(dot(minus(point, start), chord) / dot(chord, chord) || 0, 0), 1));
    gaps.push(distance(plusTimes(start, chord, fractions[i - 1]), point));
    start = end;
  }
  let best = { t: ts[0], distance: Infinity };
  for (let tries = Math.min(gaps.length, STARTS); tries > 0; tries--) {
    let i = 0;
    for (let k = 1; k < gaps.length; k++) if (gaps[k] < gaps[i]) i = k;
    gaps[i] = Infinity;
    const [lo, hi] = [ts[Math.max(i - 1, 0)], ts[Math.min(i + 2, ts.length - 1)]];
    const evaluate = (t: number): Float64Array => {
      const step = (t - lo < hi - t ? SECANT : -SECANT) * (hi - lo);
      const ahead = curvePoint(net, t + step);
      curvePoint(net, t, derivatives);
      for (let c = 0; c < 3; c++) derivatives[4 + c] = (ahead[c] - derivatives[c]) / step;
      return derivatives;
    };
    const found = invertOnCurve(evaluate, point, Math.min(ts[i] + fractions[i] * (ts[i + 1] - ts[i]), hi), lo, hi);
    if (found.distance < best.distance) best = found;
  }
  return best.t;
}
