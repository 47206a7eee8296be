// A face's trims as exact curves in space. A Bézier arc of degree d, put into a patch of degrees p and
// q, is a Bézier curve of degree d (p + q) (DeRose, 1988).

import { Curve } from "../../bindings/spline/curve.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import { binomials } from "../bezier/bernstein.js";
import { formOf, spanPieces, type Form, type Piece } from "../bezier/pieces.js";
import { budgetFor, buildOrderedTree, searchPairs } from "../math/box-tree.js";
import { across, cutAtEach, highEnd, lowEnd, ownPoints, placeAt, type MonotoneArc } from "../region/arcs.js";
import type { TrimmedDomain } from "../region/trimmed-domain.js";
import { frameOf } from "../spline/model-frame.js";
import { trimmedDomainOf } from "./domain.js";
import type { Face } from "./face.js";

export interface TrimInSpace {
  /** Over [0, 1]. */
  curve: Curve;
  /** The same in (u, v), with the same parameter: homogeneous Bézier points. */
  path: number[];
  /** The patch that it lies in. */
  patch: Piece;
}

/** Arcs that are this close, as a share of the domain, lie on each other. */
const COINCIDENT = 1e-11;

function slacksOf({ domain }: TrimmedDomain): number[] {
  return [0, 2].map((at) => COINCIDENT * (domain[at + 1] - domain[at]) + 64 * Number.EPSILON * Math.abs(domain[at]));
}

/** The axis along which an arc goes further. */
function longAxis({ from, to }: MonotoneArc, slacks: number[]): number {
  return +(Math.abs(to[1] - from[1]) / slacks[1] > Math.abs(to[0] - from[0]) / slacks[0]);
}

/** Cuts each arc where another ends on it, so that two which run together do so from end to end. */
function cutAtJunctions(arcs: readonly MonotoneArc[], slacks: number[]): MonotoneArc[] {
  if (arcs.length === 0) return [];
  const cuts = arcs.map((): number[] => []);
  const note = (own: number, { from, to }: MonotoneArc): void => {
    const arc = arcs[own];
    const axis = longAxis(arc, slacks);
    for (const end of [from, to]) {
      const between = end[axis] > lowEnd(arc, axis) + slacks[axis] && end[axis] < highEnd(arc, axis) - slacks[axis];
      if (between && Math.abs(across(arc, axis, end[axis]) - end[1 - axis]) <= slacks[1 - axis])
        cuts[own].push(end[axis]);
    }
  };
  const inSlacks = (end: typeof lowEnd, i: number): number[] => [
    end(arcs[i], 0) / slacks[0],
    end(arcs[i], 1) / slacks[1],
  ];
  const tree = buildOrderedTree([...arcs.keys()], (i) => ({ min: inSlacks(lowEnd, i), max: inSlacks(highEnd, i) }));
  const notePair = (a: number, b: number): void => {
    if (a === b) return;
    note(a, arcs[b]);
    note(b, arcs[a]);
  };
  searchPairs(tree, tree, 2, notePair, budgetFor(tree));
  const parts: MonotoneArc[] = [];
  arcs.forEach(
    (arc, i) =>
      void cutAtEach(
        arc,
        longAxis(arc, slacks),
        cuts[i].sort((a, b) => a - b),
        parts,
      ),
  );
  return parts;
}

/** A place in the face right beside an arc. There is none where a hole runs along the outer loop, which cancels both. */
function placeBeside(
  region: TrimmedDomain,
  { points, t0, t1, from, to }: MonotoneArc,
  slacks: number[],
): number[] | undefined {
  const middle = placeAt(points, (t0 + t1) / 2);
  // This diagonal leaves a monotone arc on both sides, whatever its slope.
  const steps = [slacks[0], to[0] > from[0] === to[1] > from[1] ? -slacks[1] : slacks[1]];
  return [1, -1]
    .map((sign) => middle.map((x, axis) => x + sign * steps[axis]))
    .find(
      (place) =>
        place.every((x, axis) => x >= region.domain[2 * axis] && x <= region.domain[2 * axis + 1]) &&
        region.contains(place[0], place[1]),
    );
}

/** Polynomials here are in Bézier form with the binomials multiplied in, so that a product is a convolution. */
function product(
  a: readonly number[],
  b: readonly number[],
  sum = new Array<number>(a.length + b.length - 1).fill(0),
): number[] {
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) sum[i + j] += a[i] * b[j];
  return sum;
}

/** The Bernstein polynomials of a degree, of one coordinate of a path that is mapped from [lo, hi] to [0, 1]. */
function basisAlong(path: readonly number[], axis: number, lo: number, hi: number, degree: number): number[][] {
  const factors = binomials(path.length / 3 - 1);
  const rising = factors.map(
    (factor, i) => (factor * (path[3 * i + axis] / path[3 * i + 2] - lo) * path[3 * i + 2]) / (hi - lo) / path[2],
  );
  const falling = factors.map((factor, i) => (factor * path[3 * i + 2]) / path[2] - rising[i]);
  let basis = [[1]];
  for (let level = 0; level < degree; level++) {
    const next = basis.map((own) => product(own, falling));
    next.push(next[0].map(() => 0));
    basis.forEach((own, i) => product(own, rising, next[i + 1]));
    basis = next;
  }
  return basis;
}

/** The path on the patch, as homogeneous Bézier points, a list for each coordinate. */
function compose({ points, u0, u1, v0, v1 }: Piece, { p, q, width }: Form, path: readonly number[]): number[][] {
  const degree = (path.length / 3 - 1) * (p + q);
  if (degree > MAX_DEGREE)
    throw new RangeError(
      `a trim's degree times the sum of its surface's degrees must be at most ${MAX_DEGREE} to be measured, but it is ${degree}`,
    );
  const [us, vs] = [basisAlong(path, 0, u0, u1, p), basisAlong(path, 1, v0, v1, q)];
  const factors = binomials(degree);
  const coordinates: number[][] = [];
  for (let c = 0; c < width; c++) {
    const sum = factors.map(() => 0);
    for (let i = 0; i <= p; i++) {
      const row = vs[0].map(() => 0);
      for (let j = 0; j <= q; j++)
        for (let k = 0; k < row.length; k++) row[k] += vs[j][k] * points[(i * (q + 1) + j) * width + c];
      product(us[i], row, sum);
    }
    coordinates.push(sum.map((x, k) => x / factors[k]));
  }
  return coordinates;
}

function findRim(face: Face): TrimInSpace[] {
  const region = trimmedDomainOf(face);
  const { net } = face.surface.shape;
  const { dimension } = net;
  const [frame, form, slacks] = [frameOf([net]), formOf(net), slacksOf(region)];
  const patches = spanPieces(net, frame);
  return cutAtJunctions(region.arcs, slacks).flatMap((arc) => {
    const isPoint = slacks.every((slack, axis) => Math.abs(arc.to[axis] - arc.from[axis]) < slack / 1000);
    const beside = isPoint ? undefined : placeBeside(region, arc, slacks);
    if (!beside) return [];
    const [i, j] = region.spansAt(beside);
    const patch = patches[i * (region.breaks[1].length - 1) + j];
    const path = ownPoints(arc);
    const coordinates = compose(patch, form, path);
    const weights = coordinates[dimension];
    const points: number[] = [];
    weights.forEach((w, k) => {
      for (let c = 0; c < dimension; c++) points.push(frame.center[c] + (coordinates[c][k] / w) * frame.unit);
    });
    return {
      curve: new Curve({
        degree: weights.length - 1,
        dimension,
        points,
        weights: weights.some((w) => w !== weights[0]) ? weights : undefined,
      }),
      path,
      patch,
    };
  });
}

const rims = /* @__PURE__ */ new WeakMap<Face, TrimInSpace[]>();

/** The parts of the loops that have the face beside them. The face has loops. */
export function trimsInSpace(face: Face): TrimInSpace[] {
  let rim = rims.get(face);
  if (!rim) rims.set(face, (rim = findRim(face)));
  return rim;
}

/** The surface's parameters at a place along a trim. */
export function surfaceParametersAt({ path, patch }: TrimInSpace, t: number): number[] {
  const [u, v] = placeAt(path, t);
  return [Math.min(Math.max(u, patch.u0), patch.u1), Math.min(Math.max(v, patch.v0), patch.v1)];
}
