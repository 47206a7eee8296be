import { checkInteger, checkList, checkOptions, checkPositive, wrongValue } from "../../bindings/spline/check.js";
import { bezier, type Curve } from "../../bindings/spline/curve.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import { netOf } from "../../bindings/spline/spline.js";
import { norm, times } from "../math/vector.js";
import { taylorAtEnd } from "../spline/taylor.js";
import { readData, rowsOf, type Points } from "./data-points.js";
import { leadingPoints } from "./hermite.js";

export interface ContinueBezierOptions {
  /** The r of Cr, by default 1; or "G1", which keeps only the direction. */
  continuity?: number | "G1";
  /** For "G1": the new speed over the old. By default 1. */
  speed?: number;
  /** The length of the new domain. By default that of the curve's last span. */
  length?: number;
}

/** The Bézier that goes on from a curve's end. The continuity fixes its first control points, and `points` are the rest. */
export function continueBezier(curve: Curve, points: Points, options: ContinueBezierOptions = {}): Curve {
  const net = netOf("curve", curve, [1]);
  const { continuity = 1, speed } = checkOptions(options, ["continuity", "speed", "length"]);
  if (speed !== undefined && continuity !== "G1") throw wrongValue("continuity", '"G1" with a speed', continuity);
  const order = continuity === "G1" ? 1 : checkInteger("continuity", continuity, 0, MAX_DEGREE);
  const rest = checkList("points", points).length > 0 ? rowsOf(readData(points, net.dimension)) : [];
  const { hi, knots, lastSpan, degree } = net.axes[0];
  const span = hi - knots[lastSpan + degree];
  const length = checkPositive("length", options.length ?? span);
  const series = taylorAtEnd(net, 1, continuity === "G1" ? Math.max(degree, 1) : order, span);
  let factorial = 1;
  let derivatives = series.map((term, k) => times(term, (factorial *= Math.max(k, 1))));
  if (continuity === "G1") {
    // Where the curve stops, it arrives along its first derivative that does not vanish.
    const moving = series.findIndex((term, i) => i > 0 && norm(term) > 1e-12 * net.magnitude);
    const k = Math.max(moving, 1);
    derivatives = [series[0], times(series[k], (k % 2 ? 1 : -1) * checkPositive("speed", speed ?? 1))];
  }
  const leading = leadingPoints([curve.point(hi), ...derivatives.slice(1)], order + rest.length, length / span);
  return bezier([...leading, ...rest], { domain: [hi, hi + length] });
}
