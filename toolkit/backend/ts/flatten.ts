// The fallback for assembly/geometry/flatten.ts: cuts each Bézier piece until its control points lie near its chord.

import type { BackendChoice } from "../../../bindings/backend/dispatch.js";
import type { Net } from "../../../bindings/backend/net.js";
import { grown } from "../../../bindings/backend/scratch.js";
import { evaluateList } from "../../../bindings/spline/batch.js";
import { innerFraction, squareToSegment, toCartesian } from "../../bezier/convex-hull.js";
import { splitBezier, formOf, positivePieces, type Form, type Piece } from "../../bezier/pieces.js";
import { multiplicity } from "../../spline/knot-vector.js";
import { frameOf } from "../../spline/model-frame.js";
import { MAX_VERTICES, type Closeness, type Polyline } from "../../spline/polyline.js";
import { tooFine } from "../../spline/tolerance.js";

/** The most equal parts that a piece is cut into at once. More would waste vertices where it bends unevenly. */
const MOST_PARTS = 8;

/** A bound on the distance between a Bézier and its chord. */
function sagOf(points: readonly number[], { p, width }: Form, cartesian: number[]): number {
  const dimension = width - 1;
  toCartesian(points, width, cartesian);
  let square = 0;
  let heaviest = 0;
  for (let i = 1; i < p; i++) {
    square = Math.max(square, squareToSegment(cartesian, dimension, i * dimension, 0, p * dimension));
    heaviest = Math.max(heaviest, points[i * width + dimension]);
  }
  const ratio = heaviest / Math.min(points[dimension], points[p * width + dimension]);
  return square === 0 ? 0 : Math.sqrt(square) * innerFraction(p, ratio);
}

/** The sag falls with the square of a part's length. */
function segmentsFor(pieces: readonly Piece[], form: Form, limit: number): number {
  const cartesian = toCartesian(pieces[0].points, form.width);
  return pieces.reduce((sum, { points }) => sum + Math.sqrt(sagOf(points, form, cartesian) / limit), 0);
}

/** About how many vertices `flattenCurve` would give. */
export function estimateVertices(net: Net, sag: number): number {
  const frame = frameOf([net]);
  return segmentsFor(positivePieces(net, frame), formOf(net), sag / frame.unit);
}

export function flattenCurve(net: Net, closeness: Closeness, backend: BackendChoice | undefined): Polyline {
  const { tolerance, rounding: noise } = closeness;
  const { dimension } = net;
  const frame = frameOf([net]);
  const limit = closeness.sag / frame.unit;
  const form = formOf(net);
  const pieces = positivePieces(net, frame);
  const cartesian = toCartesian(pieces[0].points, form.width);
  const estimate = segmentsFor(pieces, form, limit);
  if (estimate > MAX_VERTICES) throw tooFine(tolerance, "vertices", MAX_VERTICES);

  const us: number[] = [];
  let vertices = new Float64Array(Math.ceil(1.5 * estimate + pieces.length + 1) * dimension);
  const push = (u: number, from: number): void => {
    if (us.push(u) > MAX_VERTICES) throw tooFine(tolerance, "vertices", MAX_VERTICES);
    vertices = grown(vertices, us.length * dimension);
    for (let c = 0, at = (us.length - 1) * dimension; c < dimension; c++)
      vertices[at + c] = cartesian[from + c] * frame.unit + frame.center[c];
  };
  /** One array for each depth. */
  const parts: number[][] = [];
  const visit = (points: number[], from: number, to: number, depth: number): void => {
    const sag = sagOf(points, form, cartesian);
    if (sag <= limit) return void push(to, form.p * dimension);
    for (let left = Math.min(Math.ceil(1.05 * Math.sqrt(sag / limit)), MOST_PARTS); left > 1; left--) {
      const next = from + (to - from) / left;
      visit(splitBezier(points, form, 0, 1 / left, (parts[depth] ??= points.slice())), from, next, depth + 1);
      from = next;
    }
    visit(points, from, to, depth);
  };
  for (const { points, u0, u1 } of pieces) {
    toCartesian(points, form.width, cartesian);
    const last = (us.length - 1) * dimension;
    const apart = (x: number, c: number): boolean =>
      !(Math.abs(cartesian[c] * frame.unit + x - vertices[last + c]) <= noise);
    if (last < 0 || (multiplicity(net.axes[0].knots, u0) > form.p && frame.center.some(apart))) push(u0, 0);
    visit(points, u0, u1, 0);
  }

  // Evaluating the curve gives its ends and corners exactly. But before a gap, or where the curve moves far
  // between two neighbouring doubles, no parameter gives the vertex, so the one from subdivision stays.
  const parameters = new Float64Array(us);
  const points = evaluateList(net, parameters, { backend }) as Float64Array;
  const allowed = (tolerance - closeness.sag) / 2 / Math.sqrt(dimension);
  for (let i = 0; i < points.length; i++) if (Math.abs(points[i] - vertices[i]) > allowed) points[i] = vertices[i];
  return { points, parameters };
}
