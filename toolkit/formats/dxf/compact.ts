// A `Curve` of one line takes a kilobyte, of which its two points are 48 bytes, and a drawing may
// hold a million. So curves with equal knots share their axis and, if those are equal too, their weights.

import { Net } from "../../../bindings/backend/net.js";
import { Curve } from "../../../bindings/spline/curve.js";
import { Shape } from "../../../bindings/spline/definition.js";

/** The points of many curves are packed into one buffer of this many numbers. */
const BUFFER_LENGTH = 1024;
/** With more control points than this, the points take more memory than sharing could save. */
const MOST_POINTS = 32;

function same(a: Float64Array | undefined, b: Float64Array | undefined): boolean {
  return a?.length === b?.length && (!a || a.every((x, i) => x === b?.[i]));
}

export class Compactor {
  /** The latest shape with each degree and count of points. */
  readonly #latest = new Map<number, Shape>();
  #buffer = new Float64Array(0);
  #used = 0;

  /**
   * A new curve's arrays share a buffer with the temporary arrays of the steps that made it, and would keep those
   * alive.
   */
  #copy(values: Float64Array): Float64Array {
    if (this.#used + values.length > this.#buffer.length)
      [this.#buffer, this.#used] = [new Float64Array(BUFFER_LENGTH), 0];
    this.#buffer.set(values, this.#used);
    return this.#buffer.subarray(this.#used, (this.#used += values.length));
  }

  /** An equal curve that takes less memory. */
  compact(curve: Curve): Curve {
    const { net } = curve.shape;
    const [axis] = net.axes;
    if (net.size > MOST_POINTS || axis.periodic) return curve;
    const key = axis.degree * MOST_POINTS + net.size;
    const latest = this.#latest.get(key);
    const like = latest && same(latest.net.axes[0].knots, axis.knots) ? latest : curve.shape;
    const shared = like !== curve.shape && same(like.net.weights, net.weights);
    const weights = shared ? like.net.weights : net.weights && this.#copy(net.weights);
    const chosen = like.chosen[0].knots === curve.shape.chosen[0].knots ? like.chosen : curve.shape.chosen;
    const shape = new Shape(new Net(like.net.axes, net.dimension, this.#copy(net.points), weights), like.size, chosen);
    this.#latest.set(key, shape);
    return new Curve(shape as never);
  }
}
