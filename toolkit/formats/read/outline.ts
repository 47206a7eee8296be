import type { Curve } from "../../../bindings/spline/curve.js";
import { minus, norm, plus, plusTimes, times, type Vector } from "../../common/vector.js";
import { piecewiseBezier } from "../../construct/piecewise.js";

interface Segment {
  /** Its control points, the first included. */
  points: Vector[];
  /** Of the middle point of a conic. */
  weight: number;
}

/** One degree higher. The ends stay as they are, bit for bit. */
function elevated(points: readonly Vector[], weights: readonly number[]): [Vector[], number[]] {
  const order = points.length;
  const raised = weights.slice(1).map((w, i) => [((i + 1) * weights[i]) / order, ((order - 1 - i) * w) / order]);
  return [
    [
      points[0],
      ...raised.map(([a, b], i) => plusTimes(points[i], minus(points[i + 1], points[i]), b / (a + b))),
      points[order - 1],
    ],
    [1, ...raised.map(([a, b], i) => (weights[i] === weights[i + 1] ? weights[i] : a + b)), 1],
  ];
}

/** A pen that draws lines, Béziers and exact arcs, as one curve with a unit of parameter for each segment. */
export class Outline {
  readonly start: Vector;
  readonly #segments: Segment[] = [];

  constructor(start: Vector) {
    this.start = start;
  }

  get end(): Vector {
    return this.#segments.at(-1)?.points.at(-1) ?? this.start;
  }

  /** A line, or a Bézier through these control points. One that goes nowhere is left out. */
  to(...points: Vector[]): this {
    const { end } = this;
    if (points.some((point) => point.some((x, c) => x !== end[c])))
      this.#segments.push({ points: [end, ...points], weight: 1 });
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
    /** The point at an angle from the arc's middle, or where the tangents `reach` to each side of it meet. */
    const at = (angle: number, reach: number): Vector => {
      const height =
        2 * Math.sin((halfAngle + angle) / 2) * Math.sin((halfAngle - angle) / 2) +
        2 * Math.cos(halfAngle) * Math.sin(reach / 2) ** 2;
      const scale = Math.sin(halfAngle) * Math.cos(reach);
      return plusTimes(plusTimes(middle, half, Math.sin(angle) / scale), side, height / scale);
    };
    for (let k = 1; k <= parts; k++) {
      const angle = (2 * k - 1 - parts) * step;
      this.#segments.push({
        points: [this.end, at(angle, step), k === parts ? end : at(angle + step, 0)],
        weight: Math.cos(step),
      });
    }
    return this;
  }

  /** Relative steps return to the start only up to rounding, which must not become a segment. */
  close(): this {
    const last = this.#segments.at(-1)?.points;
    if (!last || norm(minus(this.end, this.start)) > 1e-13 * (norm(this.start) + norm(last[0])))
      return this.to(this.start);
    last[last.length - 1] = this.start;
    return this;
  }

  /** Undefined if nothing was drawn. */
  toCurve(): Curve | undefined {
    const segments = this.#segments;
    if (segments.length === 0) return undefined;
    const degree = segments.reduce((most, { points }) => Math.max(most, points.length - 1), 1);
    const [points, weights] = [[...this.start], [1]];
    for (const segment of segments) {
      let own: [Vector[], number[]] = [
        segment.points,
        segment.points.map((_, i, all) => (i === 1 && all.length === 3 ? segment.weight : 1)),
      ];
      while (own[0].length <= degree) own = elevated(...own);
      for (let i = 1; i <= degree; i++) {
        points.push(...own[0][i]);
        weights.push(own[1][i]);
      }
    }
    return piecewiseBezier(points, {
      degree,
      dimension: this.start.length,
      breaks: Array.from({ length: segments.length + 1 }, (_, i) => i),
      weights: weights.some((w) => w !== 1) ? weights : undefined,
    });
  }
}
