// A curve or surface as Bézier pieces that can be halved. Every bound in this folder rests on the
// fact that a piece with positive weights lies in the convex hull of its control points.
//
// A curve counts as a surface of degree 0 along v, so that one routine serves both.

import { controlBox, Net } from "../backend/net.js";
import { notFinite } from "../backend/ts/faults.js";
import { bezierForm } from "../edit/refine.js";
import { breakpoints, countOf, firstAbove, transpose, type Strip } from "../edit/strip.js";
import { checkPositive, wrongValue } from "../spline/check.js";

/** How a piece's numbers are laid out: v fastest, and each point's weight last. */
export interface Form {
  readonly p: number;
  readonly q: number;
  readonly width: number;
}

export interface Piece {
  /** Homogeneous. Plain arrays are several times cheaper to make than typed ones. */
  points: number[];
  u0: number;
  u1: number;
  v0: number;
  v1: number;
}

/** Coordinates about a model's centre, in a power of two near its size: far or tiny models then lose no digits. */
export interface Frame {
  readonly center: readonly number[];
  readonly unit: number;
  /** The control points' extent, in the user's units. */
  readonly diagonal: number;
  /** Their largest coordinate, which sets what rounding has done to them. */
  readonly magnitude: number;
}

export function frameOf(nets: readonly Net[]): Frame {
  const corners = nets.map(controlBox).flatMap(({ min, max }) => [...min, ...max]);
  const { min, max, diagonal } = controlBox({ points: Float64Array.from(corners), dimension: nets[0].dimension });
  if (diagonal === Infinity) throw new RangeError("the control points must lie less than 1e308 apart to be measured");
  return {
    center: min.map((x, c) => x / 2 + max[c] / 2),
    unit: diagonal > 0 ? 2 ** Math.floor(Math.log2(diagonal)) : 1,
    diagonal,
    magnitude: nets.reduce((most, { magnitude }) => Math.max(most, magnitude), 0),
  };
}

/** The same spline in a frame's coordinates. */
export function inFrame(net: Net, { center, unit }: Frame): Net {
  const { axes, dimension, points, weights } = net;
  return new Net(
    axes,
    dimension,
    points.map((x, i) => (x - center[i % dimension]) / unit),
    weights,
  );
}

/** `floor` is the least tolerance that rounding lets the operation keep. */
export function readTolerance(value: unknown, fallback: number, floor: number): number {
  if (value === undefined) return Math.max(fallback, 4 * floor) || 1;
  if (checkPositive("tolerance", value) >= floor) return value as number;
  throw wrongValue(
    "tolerance",
    `at least ${floor.toPrecision(2)}, below which rounding decides for a model of this size and place`,
    value,
  );
}

export function tooFine(tolerance: number, what: string, limit: number): RangeError {
  return wrongValue("tolerance", `large enough that the result has at most ${limit} ${what}`, tolerance);
}

export function formOf({ axes, dimension }: Net): Form {
  return { p: axes[0].degree, q: axes.length > 1 ? axes[1].degree : 0, width: dimension + 1 };
}

/** One piece for each span or patch, v fastest. */
export function spanPieces(net: Net, { center, unit }: Frame): Piece[] {
  const { axes, dimension, weights, weightScale, size } = net;
  const { p, q, width } = formOf(net);
  let points: Float64Array = new Float64Array(size * width);
  for (let i = 0, at = 0; i < size; i++) {
    const w = weights ? weights[i] * weightScale : 1;
    for (let c = 0; c < dimension; c++) points[at++] = ((net.points[i * dimension + c] - center[c]) / unit) * w;
    points[at++] = w;
  }
  const strips = axes.map(({ degree, knots, count }): Strip => {
    const strip = bezierForm({ degree, knots, periodic: false, width: points.length / count, points });
    points = transpose(strip.points, countOf(strip), strip.width / width);
    return strip;
  });
  const spansOf = (strip: Strip | undefined): [number, number, number][] => {
    if (!strip) return [[0, 0, 0]];
    const breaks = breakpoints(strip);
    return Array.from(breaks.subarray(1), (end, k) => [
      firstAbove(strip.knots, breaks[k]) - 1 - strip.degree,
      breaks[k],
      end,
    ]);
  };
  const [us, vs] = [spansOf(strips[0]), spansOf(strips.at(1))];
  const columns = axes.length > 1 ? countOf(strips[1]) : 1;
  return us.flatMap(([first, u0, u1]) =>
    vs.map(([left, v0, v1]) => {
      const own: number[] = [];
      for (let i = first; i <= first + p; i++) {
        for (let at = (i * columns + left) * width, end = at + (q + 1) * width; at < end; at++) own.push(points[at]);
      }
      return { points: own, u0, u1, v0, v1 };
    }),
  );
}

/** De Casteljau's subdivision at t: returns the first part, and leaves the second in `points`. */
export function cutOff(points: number[], { p, q, width }: Form, axis: number, t: number): number[] {
  const first = points.slice();
  const degree = axis === 0 ? p : q;
  const step = axis === 0 ? (q + 1) * width : width;
  const s = 1 - t;
  for (let start = 0; start < points.length; start += (degree + 1) * step) {
    for (let level = 1; level <= degree; level++) {
      for (let at = start, end = start + (degree + 1 - level) * step; at < end; at++)
        points[at] = s * points[at] + t * points[at + step];
      for (let c = 0; c < step; c++) first[start + level * step + c] = points[start + c];
    }
  }
  return first;
}

export function halve(piece: Piece, form: Form, axis: number): [Piece, Piece] {
  const { u0, u1, v0, v1 } = piece;
  const second = piece.points.slice();
  const first = cutOff(second, form, axis, 0.5);
  const [u, v] = [u0 / 2 + u1 / 2, v0 / 2 + v1 / 2];
  return axis === 0
    ? [
        { points: first, u0, u1: u, v0, v1 },
        { points: second, u0: u, u1, v0, v1 },
      ]
    : [
        { points: first, u0, u1, v0, v1: v },
        { points: second, u0, u1, v0: v, v1 },
      ];
}

/** The indices of the corners, in the order (u0, v0), (u1, v0), (u1, v1), (u0, v1). */
export function cornersOf({ p, q }: Form): number[] {
  return [0, p * (q + 1), p * (q + 1) + q, q];
}

/** The parameters of one of `cornersOf`. */
export function cornerParameters({ u0, u1, v0, v1 }: Piece, corner: number): [number, number] {
  return [corner === 1 || corner === 2 ? u1 : u0, corner > 1 ? v1 : v0];
}

/** Halving this often parts any two doubles that a parameter can tell apart, and any two weights. */
const MAX_DEPTH = 2200;

/** The axis to halve so that the weights even out, or -1 if the least is above `share` of the greatest. */
export function unevenAxis({ points }: Piece, { q, width }: Form, share: number): number {
  let [least, most] = [Infinity, -Infinity];
  for (let at = width - 1; at < points.length; at += width) {
    least = Math.min(least, points[at]);
    most = Math.max(most, points[at]);
  }
  if (least > share * most && least > 0) return -1;
  const row = (q + 1) * width;
  const jumps = [0, 0];
  for (let at = width - 1; at < points.length; at += width) {
    const jump = (other: number): number =>
      Math.abs(points[at] - other) / (Math.abs(points[at]) + Math.abs(other) || 1);
    if (at >= row) jumps[0] += jump(points[at - row]);
    if (at % row >= width) jumps[1] += jump(points[at - width]);
  }
  return +(jumps[1] > jumps[0]);
}

/** A corner lies on the spline, so a weight there that is not positive means that w passes through zero. */
export function checkDenominator(piece: Piece, form: Form, rank: number, place = (at: number[]): number[] => at): void {
  const corner = cornersOf(form).findIndex((index) => !(piece.points[(index + 1) * form.width - 1] > 0));
  if (corner >= 0) throw notFinite(0, place(cornerParameters(piece, corner)), rank);
}

/** Pieces whose weights are all positive, and each above `share` of the greatest. */
export function positivePieces(net: Net, frame: Frame, share = 0): Piece[] {
  const spans = spanPieces(net, frame);
  if (net.weightRatio > share) return spans;
  const form = formOf(net);
  const pieces: Piece[] = [];
  const visit = (piece: Piece, depth: number): void => {
    const axis = unevenAxis(piece, form, share);
    if (axis < 0) return void pieces.push(piece);
    checkDenominator(piece, form, net.axes.length);
    if (depth > MAX_DEPTH || pieces.length > 64 * spans.length + 100_000)
      throw notFinite(0, [piece.u0, piece.v0], net.axes.length);
    for (const half of halve(piece, form, axis)) visit(half, depth + 1);
  };
  for (const span of spans) {
    // Beyond a break, or with mixed signs elsewhere, a whole span may be negative.
    if (span.points[form.width - 1] < 0) span.points = span.points.map((x) => -x);
    visit(span, 0);
  }
  return pieces;
}

/** Writes a piece's control points, without their weights, to `out`. */
export function toCartesian(points: readonly number[], width: number, out: number[] = []): number[] {
  for (let at = 0, to = 0; at < points.length; at += width) {
    const reciprocal = 1 / points[at + width - 1];
    for (let c = at; c < at + width - 1; c++) out[to++] = points[c] * reciprocal;
  }
  return out;
}

/** The squared distance from one point of a list to the segment between two others. All are offsets. */
export function squareToSegment(
  points: readonly number[],
  dimension: number,
  point: number,
  a: number,
  b: number,
): number {
  let along = 0;
  let length = 0;
  for (let c = 0; c < dimension; c++) {
    const chord = points[b + c] - points[a + c];
    along += chord * (points[point + c] - points[a + c]);
    length += chord * chord;
  }
  const t = along <= 0 ? 0 : along >= length ? 1 : along / length;
  let square = 0;
  for (let c = 0; c < dimension; c++) {
    const offset = points[point + c] - points[a + c] - t * (points[b + c] - points[a + c]);
    square += offset * offset;
  }
  return square;
}

/**
 * The most that the inner control points of a Bézier can count for together, if their weights are
 * up to `ratio` times those of its ends. It makes a bound by the hull up to twice as tight.
 */
export function innerShare(degree: number, ratio: number): number {
  const ends = 2 / (1 << Math.min(degree, 30));
  return degree > 30 ? 1 : (ratio * (1 - ends)) / (ratio * (1 - ends) + ends);
}

/** The parameter just short of the end of a span, which still evaluates on that span. */
export function justBefore(u: number): number {
  return u - Math.max(Math.abs(u) * 0.6 * Number.EPSILON, Number.MIN_VALUE);
}
