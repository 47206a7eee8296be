// A trimmed face's surface as a map: its seams, poles and creases, and the way from space back to (u, v).

import type { Net } from "../../bindings/backend/net.js";
import { privateArray } from "../../bindings/backend/scratch.js";
import { netTangents, TANGENTS } from "../bezier/derivatives.js";
import { bezierNetOf, domainRectangle, VERTEX, type BezierNet, type Rectangle } from "../bezier/net.js";
import { hasSeam, SEAM_SLACK } from "../face/seam.js";
import { length3 } from "../math/vector.js";
import { firstAbove } from "../spline/knot-vector.js";
import { controlBoxOf } from "../spline/model-frame.js";
import type { MeshJob } from "./job.js";
import { creasesOf, gapBetween, isCollapsed, sidePoints } from "./net-shape.js";
import { NO_POINT } from "./points.js";

/** Newton's method has settled once a step moves this little, beside the tolerance. */
const SETTLED = 1e-4;
/** Over this share of a span, the tangents stand for the surface: a step errs by the same share of itself. */
const NEAR = 1e-3;
const MAX_STEPS = 24;
/** Samples along each axis, at most, from which a search may start. */
const MOST_SAMPLES = 64;
/** How many of the nearest samples it tries. */
const STARTS = 5;

const OPEN = [false, false];
const NO_POLES = [NO_POINT, NO_POINT, NO_POINT, NO_POINT];
const NO_LINES = /* @__PURE__ */ new Float64Array(0);
const NO_CREASES = [NO_LINES, NO_LINES];

/** The (u, v) that the last descent has reached. */
const reached = /* @__PURE__ */ new Float64Array(2);

interface Samples {
  uvs: number[];
  values: Float64Array;
}

export class Chart {
  readonly net: BezierNet;
  readonly domain: Rectangle;
  /** The surface is a parallelogram under even parameters, so that every triangle on it is exact. */
  readonly affine: boolean;
  /** For each axis, whether its two ends meet. */
  closed: readonly boolean[] = OPEN;
  /** For each side in the order of `domain`, the point that it collapses to, or `NO_POINT`. */
  poles: readonly number[] = NO_POLES;
  hasPoles = false;
  /** For each axis, the parameters of its creases. */
  creases: readonly Float64Array[] = NO_CREASES;
  hasCreases = false;
  /** The farthest that any point that was projected lay from the surface. */
  widestGap = 0;
  readonly #job: MeshJob;
  /** The last jet, followed by its u and v. The next point of an edge starts from it. */
  readonly #jet = privateArray(TANGENTS + 2);
  #samples: Samples | undefined;
  /** A point that is this close to the surface has found its place, wherever the search began. */
  #sure = 0.5;
  /** How far the last point that was projected lay from the surface. */
  #gap = Number.MIN_VALUE;

  constructor(job: MeshJob, source: Net) {
    const net = (this.net = bezierNetOf(source));
    const { points } = net;
    const { sewingTolerance: reach, chordalTolerance: limit } = job.tolerances;
    this.#job = job;
    this.domain = domainRectangle(net);
    let twist = points.length === 16 && !source.weights ? 0 : Infinity;
    for (let c = 0; c < 3; c++) twist += Math.abs(points[c] - points[4 + c] - points[8 + c] + points[12 + c]);
    this.affine = twist <= Math.min(reach, 1e-3 * limit);
    if (!this.affine) this.#survey();
  }

  /** Finds the creases, poles and seams. */
  #survey(): void {
    const { net, domain } = this;
    const { points, tolerances } = this.#job;
    const { breaks, stride } = net;
    // A sloppy file's poles and seams are not exact. They count if the miss is small for the tolerance, and for the surface.
    const slack = Math.min(tolerances.chordalTolerance / 4, SEAM_SLACK * controlBoxOf([net.source]).diagonal);
    const window = [0, breaks[0].length - 1, 0, breaks[1].length - 1];
    const corners = [0, stride - 4, net.points.length - stride, net.points.length - 4];
    const poles = [NO_POINT, NO_POINT, NO_POINT, NO_POINT];
    const closed = [false, false];
    const creases = [NO_LINES, NO_LINES];
    for (let axis = 0; axis < 2; axis++) {
      const spans = creasesOf(net, axis);
      if (spans.length > 0) creases[axis] = Float64Array.from(spans, (span) => breaks[axis][span]);
      for (let end = 0; end < 2; end++) {
        const first = end * (2 - axis);
        if (gapBetween(net.points, corners[first], corners[first + 1 + axis]) > 2 * slack) continue;
        const own = sidePoints(net, window, axis === 0 ? 3 - 2 * end : 2 * end);
        if (isCollapsed(own, slack))
          poles[2 * axis + end] = points.add([own[0] / own[3], own[1] / own[3], own[2] / own[3]]);
      }
      closed[axis] =
        poles[2 * axis] === NO_POINT &&
        gapBetween(net.points, 0, corners[2 - axis]) <= slack &&
        hasSeam((u, v) => Array.from(this.jetAt(u, v).subarray(0, 3)), domain, axis, slack);
    }
    this.creases = creases;
    this.hasCreases = creases[0].length + creases[1].length > 0;
    this.poles = poles;
    this.hasPoles = Math.max(poles[0], poles[1], poles[2], poles[3]) !== NO_POINT;
    this.closed = closed;
    this.#sure = Math.min(tolerances.chordalTolerance / 1000, slack);
    this.jetAt(domain[0] / 2 + domain[1] / 2, domain[2] / 2 + domain[3] / 2);
  }

  period(axis: number): number {
    return this.domain[2 * axis + 1] - this.domain[2 * axis];
  }

  /** The parameter in the domain: wrapped on a closed axis, and clamped on any other. */
  inDomain(axis: number, u: number): number {
    const lo = this.domain[2 * axis];
    const hi = this.domain[2 * axis + 1];
    const turns = Math.floor((u - lo) / (hi - lo));
    return Math.min(Math.max(u - (this.closed[axis] && u !== hi ? turns : 0) * (hi - lo), lo), hi);
  }

  /** The border, seam or crease that is nearest to a parameter. */
  nearestLine(axis: number, u: number): number {
    const creases = this.creases[axis];
    const above = firstAbove(creases, u);
    const before = above > 0 ? creases[above - 1] : this.domain[2 * axis];
    const after = above < creases.length ? creases[above] : this.domain[2 * axis + 1];
    return u - before < after - u ? before : after;
  }

  /** See `netTangents`. The array is used again by the next call. */
  jetAt(u: number, v: number): Float64Array {
    const jet = this.#jet;
    return netTangents(
      this.net,
      (jet[TANGENTS] = this.inDomain(0, u)),
      (jet[TANGENTS + 1] = this.inDomain(1, v)),
      this.domain,
      jet,
    );
  }

  /** The length of the last jet's tangent along an axis. */
  speed(axis: number): number {
    const jet = this.#jet;
    return length3(jet[3 + 3 * axis], jet[4 + 3 * axis], jet[5 + 3 * axis]);
  }

  /** Gauss-Newton from (u, v) to the nearest place that it finds, which it leaves in `reached`. Returns the distance there. */
  #descend(point: number, u: number, v: number): number {
    const { points, tolerances } = this.#job;
    const { positions } = points;
    const jet = this.#jet;
    if (!(Math.abs(u - jet[TANGENTS]) <= NEAR * jet[9] && Math.abs(v - jet[TANGENTS + 1]) <= NEAR * jet[10]))
      this.jetAt(u, v);
    let best = points.distanceTo(point, jet);
    for (let step = 0, improved = true; improved && step < MAX_STEPS; step++) {
      u = reached[0] = jet[TANGENTS];
      v = reached[1] = jet[TANGENTS + 1];
      const x = positions[3 * point] - jet[0];
      const y = positions[3 * point + 1] - jet[1];
      const z = positions[3 * point + 2] - jet[2];
      const e = jet[3] * jet[3] + jet[4] * jet[4] + jet[5] * jet[5] + 1e-300;
      const f = jet[3] * jet[6] + jet[4] * jet[7] + jet[5] * jet[8];
      const g = jet[6] * jet[6] + jet[7] * jet[7] + jet[8] * jet[8] + 1e-300;
      const alongU = jet[3] * x + jet[4] * y + jet[5] * z;
      const alongV = jet[6] * x + jet[7] * y + jet[8] * z;
      const determinant = e * g - f * f * (1 - 1e-12);
      let du = (alongU * g - alongV * f) / determinant || 0;
      let dv = (alongV * e - alongU * f) / determinant || 0;
      // Against the border, the other parameter moves alone.
      const uStays = this.#isStopped(0, u, du);
      const vStays = this.#isStopped(1, v, dv);
      if (uStays || vStays) {
        du = uStays ? 0 : alongU / e;
        dv = uStays ? alongV / g : 0;
      }
      // Beside a pole a step may go many times round.
      du = Math.min(Math.max(du, -this.period(0) / 4), this.period(0) / 4);
      dv = Math.min(Math.max(dv, -this.period(1) / 4), this.period(1) / 4);
      const length = Math.sqrt(du * du * e + dv * dv * g);
      if (
        NEAR * length <= SETTLED * tolerances.chordalTolerance &&
        Math.abs(du) <= NEAR * jet[9] &&
        Math.abs(dv) <= NEAR * jet[10]
      ) {
        reached[0] = this.inDomain(0, u + du);
        reached[1] = this.inDomain(1, v + dv);
        if (!this.closed[0]) du = reached[0] - u;
        if (!this.closed[1]) dv = reached[1] - v;
        return length3(x - du * jet[3] - dv * jet[6], y - du * jet[4] - dv * jet[7], z - du * jet[5] - dv * jet[8]);
      }
      improved = false;
      for (let share = 1; share > 0.01 && !improved && length > SETTLED * tolerances.chordalTolerance; share /= 3) {
        const distance = points.distanceTo(point, this.jetAt(u + share * du, v + share * dv));
        improved = distance < best;
        if (!improved) continue;
        best = distance;
        reached[0] = jet[TANGENTS];
        reached[1] = jet[TANGENTS + 1];
      }
    }
    return best;
  }

  /** Whether a step leads out over the border that the parameter lies on. */
  #isStopped(axis: number, u: number, step: number): boolean {
    return u === this.domain[2 * axis + +(step > 0)] && step !== 0 && !this.closed[axis];
  }

  /** Parameters along an axis. They keep off the borders, where a pole would give no direction. */
  #samplesAlong(axis: number): number[] {
    const breaks = this.net.breaks[axis];
    const spans = breaks.length - 1;
    const count = Math.min(spans * ((axis === 0 ? this.net.p : this.net.q) + 1), MOST_SAMPLES);
    const samples: number[] = [];
    for (let i = 0; i < count; i++) {
      const place = ((i + 0.5) * spans) / count;
      const span = Math.floor(place);
      samples.push(breaks[span] + (place - span) * (breaks[span + 1] - breaks[span]));
    }
    return samples;
  }

  #sample(): Samples {
    const uvs: number[] = [];
    const vs = this.#samplesAlong(1);
    for (const u of this.#samplesAlong(0)) for (const v of vs) uvs.push(u, v);
    const values = privateArray((VERTEX * uvs.length) / 2);
    this.#job.evaluateRegular(this.net, uvs, 0, uvs.length >> 1, this.domain, values);
    return { uvs, values };
  }

  /** Descends from the samples that are nearest to a point. Writes to `out` a place that is nearer than `wanted`, and returns its distance. */
  #search(point: number, wanted: number, out: number[], slot: number): number {
    const { uvs, values } = (this.#samples ??= this.#sample());
    const { points, tolerances } = this.#job;
    let gap = Infinity;
    for (let tries = 0, above = -1; tries < STARTS && gap > tolerances.chordalTolerance / 200; tries++) {
      let least = Infinity;
      let start = -1;
      for (let k = 0; k < uvs.length; k += 2) {
        const distance = points.distanceTo(point, values, 3 * k);
        if (!(distance < least && distance > above)) continue;
        least = distance;
        start = k;
      }
      if (start < 0) break;
      above = least;
      const distance = this.#descend(point, uvs[start], uvs[start + 1]);
      if (!(distance < wanted)) continue;
      wanted = gap = distance;
      out[slot] = reached[0];
      out[slot + 1] = reached[1];
    }
    return gap;
  }

  /** On a parallelogram the nearest place is the solution of two linear equations. */
  #projectOnPlane(point: number, out: number[], slot: number): void {
    const { points: corners } = this.net;
    const { positions } = this.#job.points;
    let e = 0,
      f = 0,
      g = 0,
      alongU = 0,
      alongV = 0;
    for (let c = 0; c < 3; c++) {
      const offset = positions[3 * point + c] - corners[c];
      const du = corners[8 + c] - corners[c];
      const dv = corners[4 + c] - corners[c];
      e += du * du;
      f += du * dv;
      g += dv * dv;
      alongU += du * offset;
      alongV += dv * offset;
    }
    const determinant = e * g - f * f;
    const s = Math.min(Math.max((alongU * g - alongV * f) / determinant || 0, 0), 1);
    const t = Math.min(Math.max((alongV * e - alongU * f) / determinant || 0, 0), 1);
    out[slot] = this.inDomain(0, this.domain[0] + this.period(0) * s);
    out[slot + 1] = this.inDomain(1, this.domain[2] + this.period(1) * t);
    let square = 0;
    for (let c = 0; c < 3; c++) {
      const foot = corners[c] + s * (corners[8 + c] - corners[c]) + t * (corners[4 + c] - corners[c]);
      square += (positions[3 * point + c] - foot) ** 2;
    }
    if (square > this.widestGap * this.widestGap) this.widestGap = Math.sqrt(square);
  }

  /**
   * Writes the parameters of the place that is nearest to a point to `out`, from `slot` on. The search
   * starts from those at the same index of `near`, if that leads to one close enough.
   */
  project(point: number, near: readonly number[] | undefined, out: number[], slot: number): void {
    if (this.affine) return void this.#projectOnPlane(point, out, slot);
    const { chordalTolerance: limit } = this.#job.tolerances;
    // With nothing to go by, the place of the last point is as good a start as any, and costs nothing.
    const guesses = near === undefined && this.#samples === undefined;
    let gap = Infinity;
    if (near || guesses)
      gap = this.#descend(
        point,
        near ? near[slot] : this.#jet[TANGENTS],
        near ? near[slot + 1] : this.#jet[TANGENTS + 1],
      );
    out[slot] = gap < Infinity ? reached[0] : this.domain[0];
    out[slot + 1] = gap < Infinity ? reached[1] : this.domain[2];
    // An edge that lay off the surface at its last point is likely to at this one.
    if (gap > (near ? Math.min(Math.max(2 * this.#gap, limit / 100), limit) : this.#sure)) {
      // Where two sheets of the surface are about as near, the edge stays on the one that it is on.
      gap = Math.min(gap, this.#search(point, near ? gap / 2 : gap, out, slot));
    }
    this.#gap = gap;
    if (gap > this.widestGap) this.widestGap = gap;
    for (let axis = 0; axis < 2; axis++) {
      // A parameter moves onto a border, a seam or a crease that it all but meets.
      const line = this.nearestLine(axis, out[slot + axis]);
      const miss = Math.abs(out[slot + axis] - line);
      if (miss === 0 || miss > 1e-3 * this.period(axis)) continue;
      if (gap > this.#sure) this.jetAt(out[slot], out[slot + 1]);
      if (miss * this.speed(axis) <= Math.min(2 * gap, limit) + limit / 500) out[slot + axis] = line;
    }
  }

  /** The side of `domain` on whose pole a point lies, or -1. */
  poleAt(point: number): number {
    const { points, tolerances } = this.#job;
    for (let side = 0; side < 4; side++)
      if (this.poles[side] !== NO_POINT && points.distance(this.poles[side], point) <= tolerances.chordalTolerance / 50)
        return side;
    return -1;
  }
}
