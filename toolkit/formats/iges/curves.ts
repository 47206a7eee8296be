// Every kind of curve, with an exact spline over the range of parameters that IGES gives it.

import type { Curve } from "../../../bindings/spline/curve.js";
import { arcNet, joined, lineBetween, wholeSpline, type Conic, type TrimmedCurve } from "../../brep/basis-curve.js";
import { offsetSpline } from "../../brep/offsets.js";
import { chainOver, curveFrom, pointOf, TURN } from "../../brep/splines.js";
import { transformBasisCurve } from "../../brep/transform.js";
import { transform } from "../../edit/transform.js";
import { clampTo } from "../../math/interval.js";
import { IDENTITY, isSimilarity, applyToPoints } from "../../math/matrix.js";
import { firstAbove } from "../../spline/knot-vector.js";
import { FormatError } from "../error.js";
import type { Entity, Matrix } from "./file.js";
import { unsupported } from "./kinds.js";
import { bSplineCurve, cubicCurve } from "./splines.js";

/** An arc whose ends are this many radians apart is a whole turn whose ends were rounded. */
const CLOSING_ANGLE = 1e-9;

export interface IgesCurve extends TrimmedCurve {
  /** IGES counts along an arc by its angle, and along a hyperbola by the t of (a sec t, b tan t). The spline agrees with that only at its knots. */
  parameter?: "angle" | "secant";
}

/** The parameter at an angle, on a chain of rational quadratic arcs whose knots are angles. */
function parameterAtAngle(knots: ArrayLike<number>, angle: number): number {
  const span = clampTo(firstAbove(knots, angle), 3, knots.length - 3);
  const [middle, half] = [(knots[span] + knots[span - 1]) / 2, (knots[span] - knots[span - 1]) / 2];
  if (Math.abs(angle - middle) >= half) return angle;
  return middle + (half * Math.tan((angle - middle) / 2)) / Math.tan(half / 2);
}

/** The spline's parameter for that of IGES, within its domain. */
function parameterOf({ spline, parameter }: IgesCurve, given: number): number {
  const { lo, hi, knots } = spline.shape.net.axes[0];
  const t = clampTo(given, lo, hi);
  if (parameter === "angle") return clampTo(parameterAtAngle(knots, t), lo, hi);
  if (parameter !== "secant") return t;
  // As for an arc, but with hyperbolic angles.
  const [from, at, to] = [lo, t, hi].map((angle) => Math.asinh(Math.tan(angle)));
  const fraction = Math.tanh((2 * at - from - to) / 4) / Math.tanh((to - from) / 4);
  return clampTo(lo + ((1 + fraction) / 2) * (hi - lo), lo, hi);
}

/** The parameters at the ends of a parabola or hyperbola. IGES gives it some only if it lies along the axes, about the origin. */
function rangeOfConic(coefficients: number[], [x0, y0, x1, y1]: number[], isParabola: boolean): number[] | undefined {
  const [A, B, C, D, E, F] = coefficients;
  const followsX = isParabola ? Math.abs(A) > Math.abs(C) : A * F > 0;
  const [square, linear] = followsX ? [A, D] : [C, E];
  if (Math.abs(B) > 1e-9 * Math.abs(square) || Math.abs(linear) > 1e-9 * Math.abs(square)) return undefined;
  const ends = (followsX ? [x0, x1] : [y0, y1]).map((x) => (isParabola ? x : Math.atan(x * Math.sqrt(square / F))));
  return ends[0] < ends[1] ? ends : ends[0] > ends[1] ? [-ends[0], -ends[1]] : undefined;
}

/** Counter-clockwise between two points, on the ellipse whose first axis is turned by `tilt`. Its knots are angles. */
function ellipticArc(center: number[], radii: number[], tilt: number, ends: number[], matrix: Matrix): IgesCurve {
  const cos = Math.cos(tilt);
  const sin = Math.sin(tilt);
  const angleAt = (at: number): number => {
    const x = ends[at] - center[0];
    const y = ends[at + 1] - center[1];
    const angle = Math.atan2((y * cos - x * sin) * radii[0], (x * cos + y * sin) * radii[1]);
    return angle < -CLOSING_ANGLE ? angle + TURN : angle;
  };
  const from = angleAt(0);
  const apart = angleAt(2) - from;
  const sweep = Math.min(apart + (apart > CLOSING_ANGLE ? 0 : TURN), TURN);
  const frame = { origin: center, x: [cos, sin, 0], y: [-sin, cos, 0], z: [0, 0, 1] };
  const local: Conic = { kind: radii[0] === radii[1] ? "circle" : "ellipse", frame, a: radii[0], b: radii[1] };
  const { points, weights } = arcNet(local, from, sweep);
  const breaks: number[] = [];
  for (let i = 0; i < weights.length; i += 2) breaks.push(from + (sweep * i) / (weights.length - 1));
  const spline = curveFrom(chainOver(breaks, 2), applyToPoints(matrix, points), weights);
  if (matrix !== IDENTITY && !isSimilarity(matrix)) return { ...wholeSpline(spline), parameter: "angle" };
  const basis = matrix === IDENTITY ? local : transformBasisCurve(local, matrix);
  return { basis, from, to: from + sweep, spline, parameter: "angle" };
}

function circularArc(entity: Entity, matrix: Matrix): IgesCurve {
  const ends = entity.slice(4, 4);
  const center = [entity.at(2), entity.at(3), entity.at(1)];
  const radius = Math.hypot(ends[0] - center[0], ends[1] - center[1]);
  return ellipticArc(center, [radius, radius], 0, ends, matrix);
}

/** A x² + B x y + C y² + D x + E y + F = 0. Files leave the form at 0, so the coefficients say which conic it is. */
function conicArc(entity: Entity, matrix: Matrix): IgesCurve {
  const [A, B, C, D, E, F, z, ...ends] = entity.slice(1, 11);
  const valueAt = (x: number, y: number): number => (A * x + B * y + D) * x + (C * y + E) * y + F;
  const determinant = 4 * A * C - B * B;
  const isParabola = Math.abs(determinant) <= (entity.form === 3 ? 1e-4 : 1e-12) * (A + C) ** 2;
  if (determinant > 0 && !isParabola) {
    const [x, y] = [(B * E - 2 * C * D) / determinant, (B * D - 2 * A * E) / determinant];
    const tilt = B === 0 ? 0 : Math.atan(B / (A - C)) / 2;
    const spread = (A - C) * Math.cos(2 * tilt) + B * Math.sin(2 * tilt);
    const radii = [spread, -spread].map((term) => Math.sqrt((-2 * valueAt(x, y)) / (A + C + term)));
    if (!(radii[0] > 0)) throw new FormatError("its equation has no real points");
    return ellipticArc([x, y, z], radii, tilt, ends, matrix);
  }
  // One rational Bézier, whose apex is where the tangents at the ends meet.
  const [x0, y0, x1, y1] = ends;
  const gradientAt = (x: number, y: number): number[] => [2 * A * x + B * y + D, B * x + 2 * C * y + E];
  const [[p, q], [r, s]] = [gradientAt(x0, y0), gradientAt(x1, y1)];
  const step = (r * (x1 - x0) + s * (y1 - y0)) / (p * s - q * r);
  const [x, y] = [x0 - step * q, y0 + step * p];
  const rounding = (valueAt(x0, y0) + valueAt(x1, y1)) / 2;
  const weight = Math.sqrt((rounding - valueAt((x0 + x1) / 2, (y0 + y1) / 2)) / (valueAt(x, y) - rounding));
  if (!(weight > 0)) throw new FormatError("its ends do not lie on one branch of its conic");
  const points = applyToPoints(matrix, [x0, y0, z, x, y, z, x1, y1, z]);
  const range = rangeOfConic([A, B, C, D, E, F], ends, isParabola);
  const curve = curveFrom(chainOver(range ?? [0, 1], 2), points, determinant === 0 ? undefined : [1, weight, 1]);
  return { ...wholeSpline(curve), parameter: range && !isParabola ? "secant" : undefined };
}

/** "Copious data": pairs at one height, triples, or triples that each have a vector. */
function polyline(entity: Entity, matrix: Matrix): Curve {
  const [layout, count] = [entity.at(1), entity.count(2)];
  const width = layout === 1 ? 2 : layout === 2 ? 3 : 6;
  const given = entity.slice(layout === 1 ? 4 : 3, width * count);
  const points: number[] = [];
  for (let at = 0; at < given.length; at += width)
    points.push(given[at], given[at + 1], layout === 1 ? entity.at(3) : given[at + 2]);
  const isOpen = points.slice(-3).some((x, c) => x !== points[c]);
  if (isOpen && entity.form === 63) points.push(...points.slice(0, 3));
  const breaks = Array.from({ length: points.length / 3 }, (_, i) => i);
  return curveFrom(chainOver(breaks, 1), applyToPoints(matrix, points));
}

/** The offset of each piece of its basis, between the two parameters that the entity gives, or else whole. */
function offsetsOf(entity: Entity, matrix: Matrix): IgesCurve[] {
  const pieces = curvesOf(entity.child(1), IDENTITY);
  let start = entity.child(1).type === 102 ? 0 : pieces[0].spline.domain[0];
  const within = pieces.flatMap((piece) => {
    const [lo, hi] = piece.spline.domain;
    const range = entity.slice(13, 2).map((t) => parameterOf(piece, t + lo - start));
    start += hi - lo;
    return range[0] < range[1] ? [{ piece, range }] : [];
  });
  return (within.length > 0 ? within : pieces.map((piece) => ({ piece, range: undefined }))).map(({ piece, range }) => {
    const curve = offsetSpline(piece.spline, entity.slice(10, 3), entity.at(6), entity.file.spend, range);
    return wholeSpline(matrix === IDENTITY ? curve : transform(curve, matrix));
  });
}

function simpleCurve(entity: Entity, matrix: Matrix): IgesCurve {
  switch (entity.type) {
    case 100:
      return circularArc(entity, matrix);
    case 104:
      return conicArc(entity, matrix);
    case 106:
      return wholeSpline(polyline(entity, matrix));
    case 110:
      return lineBetween(applyToPoints(matrix, entity.slice(1, 3)), applyToPoints(matrix, entity.slice(4, 3)));
    case 112:
      return wholeSpline(cubicCurve(entity, matrix));
    case 126:
      return wholeSpline(bSplineCurve(entity, matrix));
    default:
      throw unsupported(entity, "a curve");
  }
}

/** One curve, or the pieces of a composite one, added to `curves`. */
export function curvesOf(entity: Entity, outer: Matrix, curves: IgesCurve[] = []): IgesCurve[] {
  const { file, type } = entity;
  file.within(entity, () => {
    const matrix = entity.placedIn(outer);
    if (type === 142) curvesOf(entity.child(4), matrix, curves);
    else if (type === 130 && entity.at(2, 1) === 1) for (const curve of offsetsOf(entity, matrix)) curves.push(curve);
    else if (type === 102) {
      for (let k = 0, count = entity.count(1); k < count; k++) {
        const piece = entity.child(2 + k);
        // It may hold points, which add nothing.
        if (piece.type !== 116 && piece.type !== 132) curvesOf(piece, matrix, curves);
      }
    } else {
      const curve = simpleCurve(entity, matrix);
      file.spend(16 + curve.spline.shape.net.size);
      curves.push(curve);
    }
  });
  return curves;
}

/** The point at a parameter of IGES, counted from the curve's start. It runs on from each piece of a composite curve into the next. */
export function pointOnPieces(pieces: readonly IgesCurve[], parameter: number): number[] {
  const domainOf = (k: number): readonly number[] => pieces[k].spline.domain;
  let t = parameter + domainOf(0)[0];
  let k = 0;
  for (; k + 1 < pieces.length && t > domainOf(k)[1]; k++) t += domainOf(k + 1)[0] - domainOf(k)[1];
  return pointOf(pieces[k].spline, parameterOf(pieces[k], t));
}

/** The pieces of a composite curve as one. A single piece keeps its kind. */
export function asOneCurve(pieces: readonly IgesCurve[]): TrimmedCurve {
  return pieces.length === 1 ? pieces[0] : wholeSpline(joined(pieces.map(({ spline }) => spline)));
}
