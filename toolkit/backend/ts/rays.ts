// The fallback for assembly/geometry/rays.ts: where rays first meet surfaces.
//
// Seen along a ray, a patch is a map to the plane, and a hit is a zero of it. A piece is dropped if
// a line separates its control points from the origin, solved by Newton's method once the map is one to
// one on it, and halved otherwise.

import { toCartesian } from "../../bezier/convex-hull.js";
import { patchDerivatives, Order } from "../../bezier/derivatives.js";
import { halve, type Piece } from "../../bezier/pieces.js";
import type { RayAnswers, Rays, SpatialIndex } from "../../bezier/spatial-index.js";
import { SubdivisionBudget, RAY_HALVINGS } from "../../bezier/subdivision-budget.js";
import { searchNearestFirst } from "../../math/box-tree.js";
import { between, clampTo } from "../../math/interval.js";
import { cross, dot, norm, perpendicular } from "../../math/vector.js";
import { entryDepth, isOneToOne, lengthsOf } from "./ray-hull.js";

/** Fifty halvings along each axis use up the digits of a parameter, and uneven weights take some more. */
const MAX_DEPTH = 200;
/** The tighter bound on the depth is used from this many halvings on. An ordinary hit is solved before. */
const CLOSE_DEPTH = 8;
const NEWTON_STEPS = 8;
/** At a fold the zero is double, and a step only quarters the miss. */
const LAST_RESORT_STEPS = 32;
/**
 * An axis counts for at most this many times its length across the ray. Halving one that runs along
 * the ray, as a cylinder's does, doubles the pieces and shows nothing new.
 */
const ALONG_RATIO = 16;

/** Moves one parameter so that the miss (x, y) is least, given the slope (dx, dy). */
function slide(t: number, x: number, y: number, dx: number, dy: number): number {
  const square = dx * dx + dy * dy;
  return square > 0 ? clampTo(t - (x * dx + y * dy) / square, 0, 1) : t;
}

/** One ray's search. The pieces' coordinates are across the ray, twice, and along it. */
class Ray {
  /** The distance of the nearest hit so far, and its parameters. */
  cutoff = Infinity;
  u = NaN;
  v = NaN;
  /** Hits on the present piece count from here on. */
  #from = 0;
  readonly #slack: number;
  readonly #noise: number;
  readonly #budget: SubdivisionBudget;

  constructor(slack: number, noise: number, budget: SubdivisionBudget) {
    this.#slack = Math.max(slack, 8 * noise);
    this.#noise = noise;
    this.#budget = budget;
  }

  include(piece: Piece, from: number): void {
    const hull = toCartesian(piece.points, 4);
    this.#from = from;
    this.#budget.reset(this.#slack);
    if (this.#matters(entryDepth(hull, piece.form, from, this.#noise, false))) this.#trace(piece, hull, 0);
  }

  #matters(depth: number): boolean {
    return Math.max(depth, this.#from) < this.cutoff - this.#slack / 2;
  }

  #offer({ u0, u1, v0, v1 }: Piece, depth: number, s: number, t: number): void {
    if (!(depth >= this.#from - this.#noise && depth < this.cutoff)) return;
    this.cutoff = Math.max(depth, this.#from);
    this.u = between(u0, u1, s);
    this.v = between(v0, v1, t);
  }

  /** Offers the zero in the piece, if Newton's method comes within `radius` of one. */
  #solve(piece: Piece, steps: number, radius: number): boolean {
    for (let s = 0.5, t = 0.5; steps > 0; steps--) {
      const derivatives = patchDerivatives(piece.points, piece.form, s, t);
      const { 0: x, 1: y, 2: depth, 3: w } = derivatives;
      if (Math.abs(x) + Math.abs(y) <= radius * w) {
        this.#offer(piece, depth / w, s, t);
        return true;
      }
      const [xu, yu] = [derivatives[4 * Order.u], derivatives[4 * Order.u + 1]];
      const [xv, yv] = [derivatives[4 * Order.v], derivatives[4 * Order.v + 1]];
      const area = xu * yv - yu * xv;
      const regular = Math.abs(area) > this.#noise * w * (Math.abs(xu) + Math.abs(yu) + Math.abs(xv) + Math.abs(yv));
      let nextS = regular ? s - (x * yv - y * xv) / area : s;
      let nextT = regular ? t - (y * xu - x * yu) / area : t;
      if (!(regular && nextS >= 0 && nextS <= 1 && nextT >= 0 && nextT <= 1)) {
        // On a border, or where the patch is seen as a curve, the step is that of least squares.
        const ds = clampTo(nextS, 0, 1) - s;
        nextT = slide(t, x + xu * ds, y + yu * ds, xv, yv);
        nextS = slide(s, x + xv * (nextT - t), y + yv * (nextT - t), xu, yu);
        if (nextS === s && nextT === t) break;
      }
      [s, t] = [nextS, nextT];
    }
    return false;
  }

  #trace(piece: Piece, hull: number[], depth: number): void {
    const { form } = piece;
    const noise = this.#noise;
    if (isOneToOne(piece.points, form, noise) && this.#solve(piece, NEWTON_STEPS, noise)) return;
    const [us, vs] = [lengthsOf(hull, form, 0), lengthsOf(hull, form, 1)];
    if (us.whole + vs.whole <= this.#slack / 4)
      return void this.#offer(piece, Math.max((hull[2] + hull[hull.length - 1]) / 2, this.#from), 0.5, 0.5);
    if (depth === MAX_DEPTH || !(us.whole + vs.whole > this.#budget.relaxedTolerance))
      return void this.#solve(piece, LAST_RESORT_STEPS, 2 * noise);
    const alongV =
      us.across + vs.across > noise
        ? Math.min(vs.whole, ALONG_RATIO * vs.across) > Math.min(us.whole, ALONG_RATIO * us.across)
        : vs.whole > us.whole;
    this.#budget.countHalving();
    const halves = halve(piece, +alongV).map((half) => {
      const points = toCartesian(half.points, 4);
      return { half, points, near: entryDepth(points, form, this.#from, noise, depth + 1 >= CLOSE_DEPTH) };
    });
    if (halves[1].near < halves[0].near) halves.reverse();
    for (const { half, points, near } of halves) if (this.#matters(near)) this.#trace(half, points, depth + 1);
  }
}

/** The distance at which a ray enters a box, or Infinity. */
function boxEntry(origin: number[], direction: number[], min: number[], max: number[], noise: number): number {
  let [near, far] = [0, Infinity];
  for (let c = 0; c < 3; c++) {
    const [a, b] = [(min[c] - noise - origin[c]) / direction[c], (max[c] + noise - origin[c]) / direction[c]];
    // Written so that the NaN of 0 / 0 changes nothing.
    if (Math.min(a, b) > near) near = Math.min(a, b);
    if (Math.max(a, b) < far) far = Math.max(a, b);
  }
  return near <= far ? near : Infinity;
}

/** The piece in the ray's coordinates. Each row of `view` gives one of them. */
function inView({ points, form, u0, u1, v0, v1 }: Piece, view: number[][]): Piece {
  const seen = points.slice();
  for (let at = 0; at < points.length; at += 4) {
    const [x, y, z, w] = [points[at], points[at + 1], points[at + 2], points[at + 3]];
    for (let c = 0; c < 3; c++) seen[at + c] = view[c][0] * x + view[c][1] * y + view[c][2] * z + view[c][3] * w;
  }
  return { points: seen, form, u0, u1, v0, v1 };
}

/** Leaves the entries of a miss as they are. Returns the number of halvings. */
export function raysInFallback(index: SpatialIndex, rays: Rays, hits: RayAnswers): number {
  const { origins, directions, tolerance, starts } = rays;
  const { tree, frame } = index;
  const budget = new SubdivisionBudget(RAY_HALVINGS);
  for (let i = 0; i < hits.splines.length; i++) {
    const direction = [directions[3 * i], directions[3 * i + 1], directions[3 * i + 2]];
    const origin = frame.center.map((center, c) => (origins[3 * i + c] - center) / frame.unit);
    const across = perpendicular(direction);
    const view = [across, cross(direction, across), direction].map((axis) => [...axis, -dot(axis, origin)]);
    const noise = 8 * Number.EPSILON * (1 + norm(origin));
    const ray = new Ray(tolerance / frame.unit, noise, budget);
    const lowerBound = (min: number[], max: number[]): number => boxEntry(origin, direction, min, max, noise);
    searchNearestFirst(tree, lowerBound, ray, ({ piece, spline }) => {
      const before = ray.cutoff;
      ray.include(inView(piece, view), (starts?.get(spline) ?? 0) / frame.unit);
      if (!(ray.cutoff < before)) return;
      index.record(hits, i, spline, ray.u, ray.v, piece.u1, piece.v1);
      hits.distances[i] = ray.cutoff * frame.unit;
    });
  }
  return budget.halvings;
}
