// A face's trims as exact curves in space, by composing each with the surface. A Bézier curve of degree d in (u, v),
// put into a patch of degrees p and q, is a Bézier curve of degree d (p + q) (DeRose, 1988).

import { Curve } from "../../bindings/spline/curve.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import { binomials, convolve } from "../bezier/bernstein.js";
import { highEnd, lowEnd, pointAt, type MonotoneArc } from "../bezier/monotone.js";
import { bezierBetween, pieceOf, spanPieces, type Piece } from "../bezier/pieces.js";
import { budgetFor, buildOrderedTree, searchPairs } from "../math/box-tree.js";
import { cached } from "../math/cached.js";
import { clampTo } from "../math/interval.js";
import { plusTimes } from "../math/vector.js";
import { cutAtEach, otherCoordinate } from "../region/arcs.js";
import type { TrimmedDomain } from "../region/trimmed-domain.js";
import { frameOf } from "../spline/model-frame.js";
import { trimmedDomainOf } from "./domain.js";
import type { Face } from "./face.js";

export interface TrimInSpace {
  /** Over [0, 1]. */
  curve: Curve;
  /** The same in (u, v), with the same parameter. */
  pcurve: Piece;
  /** The patch that it lies in. */
  patch: Piece;
}

/** Arcs that are this close, as a fraction of the domain, lie on each other. */
const COINCIDENT = 1e-11;

/** How near counts as coincident, along u and along v. */
function tolerancesOf({ bounds }: TrimmedDomain): number[] {
  return [0, 2].map((at) => COINCIDENT * (bounds[at + 1] - bounds[at]) + 64 * Number.EPSILON * Math.abs(bounds[at]));
}

/** The axis along which an arc goes further. */
function longAxis({ from, to }: MonotoneArc, tolerances: number[]): number {
  return +(Math.abs(to[1] - from[1]) / tolerances[1] > Math.abs(to[0] - from[0]) / tolerances[0]);
}

/** Cuts each arc where another ends on it, so that two which run together do so from end to end. */
function cutAtJunctions(arcs: readonly MonotoneArc[], tolerances: number[]): MonotoneArc[] {
  if (arcs.length === 0) return [];
  const cuts = arcs.map((): number[] => []);
  const noteEndsOn = (index: number, { from, to }: MonotoneArc): void => {
    const arc = arcs[index];
    const axis = longAxis(arc, tolerances);
    for (const end of [from, to]) {
      const between =
        end[axis] > lowEnd(arc, axis) + tolerances[axis] && end[axis] < highEnd(arc, axis) - tolerances[axis];
      if (between && Math.abs(otherCoordinate(arc, axis, end[axis]) - end[1 - axis]) <= tolerances[1 - axis])
        cuts[index].push(end[axis]);
    }
  };
  const scaledEnd = (end: typeof lowEnd, i: number): number[] => tolerances.map((x, axis) => end(arcs[i], axis) / x);
  const tree = buildOrderedTree([...arcs.keys()], (i) => ({ min: scaledEnd(lowEnd, i), max: scaledEnd(highEnd, i) }));
  const notePair = (a: number, b: number): void => {
    if (a === b) return;
    noteEndsOn(a, arcs[b]);
    noteEndsOn(b, arcs[a]);
  };
  searchPairs(tree, tree, 2, notePair, budgetFor(tree));
  const parts: MonotoneArc[] = [];
  for (const values of cuts) values.sort((a, b) => a - b);
  arcs.forEach((arc, i) => void cutAtEach(arc, longAxis(arc, tolerances), cuts[i], parts));
  return parts;
}

/** A point in the face right beside an arc. There is none where a hole runs along the outer loop, which cancels both. */
function pointBeside(domain: TrimmedDomain, arc: MonotoneArc, tolerances: number[]): number[] | undefined {
  const { piece, t0, t1, from, to } = arc;
  const middle = pointAt(piece, (t0 + t1) / 2);
  // This diagonal leaves a monotone arc on both sides, whatever its slope.
  const steps = [tolerances[0], to[0] > from[0] === to[1] > from[1] ? -tolerances[1] : tolerances[1]];
  const isInside = (point: number[]): boolean =>
    point.every((x, axis) => x >= domain.bounds[2 * axis] && x <= domain.bounds[2 * axis + 1]) &&
    domain.contains(point[0], point[1]);
  return [1, -1].map((sign) => plusTimes(middle, steps, sign)).find(isInside);
}

/**
 * The Bernstein polynomials of a degree, composed with one coordinate of a pcurve that is mapped from [lo, hi] to [0, 1].
 * Each is the numerator of that, in the scaled form of bezier/bernstein.ts.
 */
function basisAlong({ points, form }: Piece, axis: number, lo: number, hi: number, degree: number): number[][] {
  const factors = binomials(form.p);
  const rising = factors.map(
    (factor, i) =>
      (factor * (points[3 * i + axis] / points[3 * i + 2] - lo) * points[3 * i + 2]) / (hi - lo) / points[2],
  );
  const falling = factors.map((factor, i) => (factor * points[3 * i + 2]) / points[2] - rising[i]);
  let basis = [[1]];
  for (let level = 0; level < degree; level++) {
    const next = basis.map((polynomial) => convolve(polynomial, falling));
    next.push(next[0].map(() => 0));
    basis.forEach((polynomial, i) => convolve(polynomial, rising, next[i + 1]));
    basis = next;
  }
  return basis;
}

/** The patch composed with the pcurve, as homogeneous Bézier points, a list for each coordinate. */
function compose({ points, form, u0, u1, v0, v1 }: Piece, pcurve: Piece): number[][] {
  const { p, q, width } = form;
  const degree = pcurve.form.p * (p + q);
  if (degree > MAX_DEGREE)
    throw new RangeError(
      `a trim's degree times the sum of its surface's degrees must be at most ${MAX_DEGREE} to be measured, but it is ${degree}`,
    );
  const [us, vs] = [basisAlong(pcurve, 0, u0, u1, p), basisAlong(pcurve, 1, v0, v1, q)];
  const factors = binomials(degree);
  const coordinates: number[][] = [];
  for (let c = 0; c < width; c++) {
    const sum = factors.map(() => 0);
    for (let i = 0; i <= p; i++) {
      const row = vs[0].map(() => 0);
      for (let j = 0; j <= q; j++)
        for (let k = 0; k < row.length; k++) row[k] += vs[j][k] * points[(i * (q + 1) + j) * width + c];
      convolve(us[i], row, sum);
    }
    coordinates.push(sum.map((x, k) => x / factors[k]));
  }
  return coordinates;
}

function composeTrims(face: Face): TrimInSpace[] {
  const domain = trimmedDomainOf(face);
  const { net } = face.surface.shape;
  const { dimension } = net;
  const [frame, tolerances] = [frameOf([net]), tolerancesOf(domain)];
  const patches = spanPieces(net, frame);
  return cutAtJunctions(domain.arcs, tolerances).flatMap((arc) => {
    const isPoint = tolerances.every((tolerance, axis) => Math.abs(arc.to[axis] - arc.from[axis]) < tolerance / 1000);
    const beside = isPoint ? undefined : pointBeside(domain, arc, tolerances);
    if (!beside) return [];
    const [i, j] = domain.spansAt(beside);
    const patch = patches[i * (domain.breaks[1].length - 1) + j];
    const pcurve = pieceOf(bezierBetween(arc.piece.points, arc.piece.form, 0, arc.t0, arc.t1));
    const coordinates = compose(patch, pcurve);
    const weights = coordinates[dimension];
    const points: number[] = [];
    weights.forEach((w, k) => {
      for (let c = 0; c < dimension; c++) points.push(frame.center[c] + (coordinates[c][k] / w) * frame.unit);
    });
    const rational = weights.some((w) => w !== weights[0]);
    const curve = new Curve({ degree: weights.length - 1, dimension, points, weights: rational ? weights : undefined });
    return { curve, pcurve, patch };
  });
}

const known = /* @__PURE__ */ new WeakMap<Face, TrimInSpace[]>();

/** The parts of the loops that have the face beside them. The face must have loops. */
export function trimsInSpace(face: Face): TrimInSpace[] {
  return cached(known, face, composeTrims);
}

/** The surface's (u, v) at a trim's parameter t. */
export function surfaceParametersAt({ pcurve, patch }: TrimInSpace, t: number): number[] {
  const [u, v] = pointAt(pcurve, t);
  return [clampTo(u, patch.u0, patch.u1), clampTo(v, patch.v0, patch.v1)];
}
