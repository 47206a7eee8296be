// The paths of SVG and the polylines of DXF, each as one spline. Its segments are elevated to the highest degree among
// them, and joined by knots of full multiplicity.

import { Axis } from "../../../bindings/backend/axis.js";
import { Net } from "../../../bindings/backend/net.js";
import { privateArray } from "../../../bindings/backend/scratch.js";
import { checkEachFinite } from "../../../bindings/spline/check.js";
import { checkNetSize } from "../../../bindings/spline/control-points.js";
import { Curve } from "../../../bindings/spline/curve.js";
import { Shape } from "../../../bindings/spline/definition.js";
import { minus, norm, plus, plusTimes, times, type Vector } from "../../math/vector.js";

/** Degree elevation of a rational Bézier whose end weights are 1. The end points stay as they are, bit for bit. */
function elevated(points: readonly Vector[], weights: readonly number[]): [Vector[], number[]] {
  const order = points.length;
  const raised = weights.slice(1).map((w, i) => [((i + 1) * weights[i]) / order, ((order - 1 - i) * w) / order]);
  const inner = raised.map(([a, b], i) => plusTimes(points[i], minus(points[i + 1], points[i]), b / (a + b)));
  const innerWeights = raised.map(([a, b], i) => (weights[i] === weights[i + 1] ? weights[i] : a + b));
  return [
    [points[0], ...inner, points[order - 1]],
    [1, ...innerWeights, 1],
  ];
}

/** Builds one curve from lines, Béziers and exact arcs. Each segment takes a parameter interval of length 1. */
export class PathBuilder {
  readonly start: Vector;
  /** The current point, which only the methods move. */
  end: Vector;
  // Flat lists, since an object for each segment would take ten times the memory.
  /** Every control point after the start. */
  readonly #coordinates: number[] = [];
  /** The degree of each segment. */
  readonly #degrees: number[] = [];
  /** The weight of the middle control point of each segment of degree 2. */
  readonly #weights: number[] = [];
  /** Where the last segment starts. */
  #before: Vector;

  constructor(start: Vector) {
    this.start = this.end = this.#before = start;
  }

  /** Whether it has come back to its start, up to rounding. */
  get isAtStart(): boolean {
    const { start } = this;
    return this.#degrees.length > 0 && norm(minus(this.end, start)) <= 1e-13 * (norm(start) + norm(this.#before));
  }

  #add(points: Vector[], weight: number): void {
    for (const point of points) this.#coordinates.push(...point);
    this.#degrees.push(points.length);
    if (points.length === 2) this.#weights.push(weight);
    this.#before = this.end;
    this.end = points[points.length - 1];
  }

  /** Adds a line, or a Bézier with these further control points, unless all of them are the current point. */
  to(...points: Vector[]): this {
    if (points.some((point) => point.some((x, c) => x !== this.end[c]))) this.#add(points, 1);
    return this;
  }

  /**
   * An arc of twice `halfAngle`. `side` points to where it bulges, and is half the chord turned by
   * a quarter, in the space where the ellipse is a circle. The centre is never computed: for a
   * shallow arc it lies so far off that the arc would lose its digits.
   */
  arcTo(end: Vector, halfAngle: number, side: Vector): this {
    const half = times(minus(end, this.end), 0.5);
    if (norm(half) === 0 || halfAngle < 1e-14) return this.to(end);
    const middle = plus(this.end, half);
    const parts = Math.max(Math.ceil(halfAngle / (Math.PI / 4) - 1e-9), 1);
    const step = halfAngle / parts;
    /** Where the tangents meet at `angle` ± `spread` from the arc's middle. With no spread, a point on the arc. */
    const at = (angle: number, spread: number): Vector => {
      const height =
        2 * Math.sin((halfAngle + angle) / 2) * Math.sin((halfAngle - angle) / 2) +
        2 * Math.cos(halfAngle) * Math.sin(spread / 2) ** 2;
      const scale = Math.sin(halfAngle) * Math.cos(spread);
      return plusTimes(plusTimes(middle, half, Math.sin(angle) / scale), side, height / scale);
    };
    for (let k = 1; k <= parts; k++) {
      const angle = (2 * k - 1 - parts) * step;
      this.#add([at(angle, step), k === parts ? end : at(angle + step, 0)], Math.cos(step));
    }
    return this;
  }

  /** Relative steps return to the start only up to rounding, which must not become a segment. */
  close(): this {
    if (!this.isAtStart) return this.to(this.start);
    this.#coordinates.splice(-this.start.length, this.start.length, ...this.start);
    this.end = this.start;
    return this;
  }

  /** Undefined if nothing was drawn. */
  toCurve(): Curve | undefined {
    if (this.#degrees.length === 0) return undefined;
    const degree = this.#degrees.reduce((a, b) => Math.max(a, b));
    const [count, dimension] = [this.#degrees.length * degree + 1, this.start.length];
    checkNetSize(count, dimension);
    const points = privateArray(count * dimension);
    const weights = this.#weights.some((w) => w !== 1) ? privateArray(count).fill(1) : undefined;
    const knots = privateArray(count + degree + 1).fill(this.#degrees.length, count);
    points.set(this.start);
    let [last, at, conics, index] = [this.start, 0, 0, 1];
    for (const given of this.#degrees) {
      const controls = [last];
      while (controls.length <= given) controls.push((last = this.#coordinates.slice(at, (at += dimension))));
      const controlWeights = given === 2 ? [1, this.#weights[conics++], 1] : controls.map(() => 1);
      let segment: [Vector[], number[]] = [controls, controlWeights];
      while (segment[0].length <= degree) segment = elevated(...segment);
      for (let i = 1; i <= degree; i++, index++) {
        points.set(segment[0][i], index * dimension);
        if (weights) weights[index] = segment[1][i];
        knots[index] = Math.floor((index - 1) / degree);
      }
    }
    if (!points.every(Number.isFinite)) checkEachFinite("points", points);
    // The curve takes these arrays as they are. Its public constructor would copy them, and a polyline may be most of a file.
    const net = new Net([new Axis(degree, knots, false)], dimension, points, weights);
    return new Curve(new Shape(net, [count], [{ degree: true, knots: true }]) as never);
  }
}
