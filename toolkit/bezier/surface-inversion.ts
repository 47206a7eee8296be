// Point inversion on a whole surface, for the points of an edge one after another: each search starts
// from where the last one ended. It knows the surface's seams, poles and creases, since a search must
// cross the first, and a point that lies on any of them must get exactly its parameter.

import type { Net } from "../../bindings/backend/net.js";
import { privateArray } from "../../bindings/backend/scratch.js";
import { clampTo } from "../math/interval.js";
import { dotAt, length3, type Vector } from "../math/vector.js";
import { hasSeam, SEAM_SLACK } from "../spline/closure.js";
import { firstAbove } from "../spline/knot-vector.js";
import { controlBoxOf } from "../spline/model-frame.js";
import { netTangents, TANGENTS } from "./derivatives.js";
import { invertOnSurface } from "./inversion.js";
import { bezierNetOf, domainRectangle, VERTEX, type BezierNet, type Rectangle } from "./net.js";
import { creasesOf, gapBetween, isCollapsed, sidePoints } from "./net-shape.js";

/** Over this fraction of a span, the tangent plane stands for the surface: a step errs by the same fraction of itself. */
const LINEAR = 1e-3;
/** A search ends within this fraction of the tolerance. */
const NEAR = 1e-4;
/** Samples along each axis, at most, from which a search may start. */
const MOST_SAMPLES = 64;
/** How many of the nearest samples it tries. */
const STARTS = 5;

const NO_LINES = /* @__PURE__ */ new Float64Array(0);

/** The point that is being inverted, the rectangle that its search may not leave, and the (u, v) that the last search reached. */
const target = [0.5, 0.5, 0.5];
const bounds = [0.5, 0.5, 0.5, 0.5];
const reached = /* @__PURE__ */ new Float64Array(2);
const sides = /* @__PURE__ */ new Float64Array(9);

export class SurfaceInverter {
  readonly net: BezierNet;
  readonly domain: Rectangle;
  /** How exact a point must be, in space. */
  readonly tolerance: number;
  /** The surface is a parallelogram under even parameters, so that inversion is linear. */
  readonly affine: boolean;
  /** For each axis, whether its two ends meet in a seam. */
  readonly closed = [false, false];
  /** For each side in the order of `domain`, the point that it collapses to, if it does. */
  readonly polePositions: (Vector | undefined)[] = [undefined, undefined, undefined, undefined];
  /** For each axis, the parameters of its creases. */
  readonly creases: Float64Array[] = [NO_LINES, NO_LINES];
  hasCreases = false;
  /** The farthest that any inverted point lay from the surface. */
  widestGap = 0;
  /** The last result of `tangentsAt`, followed by its u and v. */
  readonly #tangents = privateArray(TANGENTS + 2);
  #samples: { uvs: number[]; values: Float64Array } | undefined;
  /** A result this close to its point is taken, wherever the search began. */
  #acceptedGap = 0.5;
  /** As a fraction of the domain, a step that is too short to need a check. */
  #lastStep = 0.5;
  /** How far the last inverted point lay from the surface. */
  #gap = Number.MIN_VALUE;
  readonly #evaluate = (u: number, v: number): Float64Array =>
    u === this.#tangents[TANGENTS] && v === this.#tangents[TANGENTS + 1] ? this.#tangents : this.tangentsAt(u, v);

  /** A bilinear patch counts as a parallelogram if its fourth corner is off by at most `twist`. */
  constructor(source: Net, tolerance: number, twist = 1e-3 * tolerance) {
    const net = (this.net = bezierNetOf(source));
    const { points } = net;
    this.domain = domainRectangle(net);
    this.tolerance = tolerance;
    let miss = points.length === 16 && !source.weights ? 0 : Infinity;
    for (let c = 0; c < 3; c++) miss += Math.abs(points[c] - points[4 + c] - points[8 + c] + points[12 + c]);
    this.affine = miss <= twist;
    if (!this.affine) this.#findSingularities();
  }

  #findSingularities(): void {
    const { net, domain, tolerance, creases, polePositions: poles } = this;
    const { breaks, stride } = net;
    const { diagonal } = controlBoxOf([net.source]);
    // A file's poles and seams are not exact. They count if the miss is small both for the tolerance and for the surface.
    const slack = Math.min(tolerance / 4, SEAM_SLACK * diagonal);
    const allSpans = [0, breaks[0].length - 1, 0, breaks[1].length - 1];
    const corners = [0, stride - 4, net.points.length - stride, net.points.length - 4];
    for (let axis = 0; axis < 2; axis++) {
      const spans = creasesOf(net, axis);
      if (spans.length > 0) creases[axis] = Float64Array.from(spans, (span) => breaks[axis][span]);
      for (let end = 0; end < 2; end++) {
        const first = end * (2 - axis);
        if (gapBetween(net.points, corners[first], corners[first + 1 + axis]) > 2 * slack) continue;
        const side = sidePoints(net, allSpans, axis === 0 ? 3 - 2 * end : 2 * end);
        if (isCollapsed(side, slack)) poles[2 * axis + end] = [side[0] / side[3], side[1] / side[3], side[2] / side[3]];
      }
      this.closed[axis] =
        !poles[2 * axis] &&
        gapBetween(net.points, 0, corners[2 - axis]) <= slack &&
        hasSeam((u, v) => this.pointAt(u, v), domain, axis, slack);
    }
    this.hasCreases = creases[0].length + creases[1].length > 0;
    this.#acceptedGap = Math.min(tolerance / 1000, slack);
    this.#lastStep = Math.min(LINEAR / Math.max(allSpans[1], allSpans[3]), (0.1 * tolerance) / diagonal);
    this.tangentsAt(domain[0] / 2 + domain[1] / 2, domain[2] / 2 + domain[3] / 2);
  }

  /** The length of the domain along an axis, which is the period if that is closed. */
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
  tangentsAt(u: number, v: number): Float64Array {
    const out = this.#tangents;
    out[TANGENTS] = this.inDomain(0, u);
    out[TANGENTS + 1] = this.inDomain(1, v);
    return netTangents(this.net, out[TANGENTS], out[TANGENTS + 1], this.domain, out);
  }

  pointAt(u: number, v: number): Vector {
    const out = this.tangentsAt(u, v);
    return [out[0], out[1], out[2]];
  }

  /** The length of the last tangent along an axis. */
  speed(axis: number): number {
    const out = this.#tangents;
    return length3(out[3 + 3 * axis], out[4 + 3 * axis], out[5 + 3 * axis]);
  }

  /** Newton's method from (u, v). It leaves its result in `reached`, and returns the distance there. */
  #descend(u: number, v: number): number {
    const last = this.#tangents;
    // The last evaluation is as good a start as one close to it, and costs nothing.
    const isClose =
      Math.abs(u - last[TANGENTS]) <= LINEAR * last[9] && Math.abs(v - last[TANGENTS + 1]) <= LINEAR * last[10];
    for (let axis = 0; axis < 2; axis++) {
      const start = (reached[axis] = isClose ? last[TANGENTS + axis] : this.inDomain(axis, axis ? v : u));
      // Beside a pole, a step that is not bounded may go many times round.
      bounds[2 * axis] = this.closed[axis] ? start - this.period(axis) / 2 : this.domain[2 * axis];
      bounds[2 * axis + 1] = this.closed[axis] ? start + this.period(axis) / 2 : this.domain[2 * axis + 1];
    }
    const { 0: s, 1: t } = reached;
    const found = invertOnSurface(
      this.#evaluate,
      target,
      s,
      t,
      bounds,
      this.#lastStep,
      Infinity,
      NEAR * this.tolerance,
    );
    reached[0] = this.inDomain(0, found.u);
    reached[1] = this.inDomain(1, found.v);
    return found.distance;
  }

  /** Parameters along an axis. They keep off the borders, where a pole would give Newton's method no direction. */
  #samplesAlong(axis: number): number[] {
    const breaks = this.net.breaks[axis];
    const spans = breaks.length - 1;
    const count = Math.min(spans * ((axis === 0 ? this.net.p : this.net.q) + 1), MOST_SAMPLES);
    const samples: number[] = [];
    for (let i = 0; i < count; i++) {
      const position = ((i + 0.5) * spans) / count;
      const span = Math.floor(position);
      samples.push(breaks[span] + (position - span) * (breaks[span + 1] - breaks[span]));
    }
    return samples;
  }

  /** Writes the point at each (u, v), `VERTEX` numbers apart. The mesher does this on its kernel. */
  protected evaluateSamples(uvs: readonly number[], out: Float64Array): void {
    for (let k = 0; k < uvs.length; k += 2) out.set(this.pointAt(uvs[k], uvs[k + 1]), (VERTEX * k) / 2);
  }

  /** Descends from the samples that are nearest to the target. If that gets nearer than `wanted`, it writes the result, and returns its distance. */
  #search(wanted: number, out: number[], slot: number): number {
    if (!this.#samples) {
      const uvs: number[] = [];
      const vs = this.#samplesAlong(1);
      for (const u of this.#samplesAlong(0)) for (const v of vs) uvs.push(u, v);
      this.#samples = { uvs, values: privateArray((VERTEX * uvs.length) / 2) };
      this.evaluateSamples(uvs, this.#samples.values);
    }
    const { uvs, values } = this.#samples;
    let gap = Infinity;
    for (let tries = 0, above = -1; tries < STARTS && gap > this.tolerance / 200; tries++) {
      let least = Infinity;
      let start = -1;
      for (let k = 0, at = 0; k < uvs.length; k += 2, at += VERTEX) {
        const distance = length3(values[at] - target[0], values[at + 1] - target[1], values[at + 2] - target[2]);
        if (!(distance < least && distance > above)) continue;
        least = distance;
        start = k;
      }
      if (start < 0) break;
      above = least;
      const distance = this.#descend(uvs[start], uvs[start + 1]);
      if (!(distance < wanted)) continue;
      wanted = gap = distance;
      out[slot] = reached[0];
      out[slot + 1] = reached[1];
    }
    return gap;
  }

  /** On a parallelogram, (u, v) solves two linear equations. It may lie outside the domain. The array is used again by the next call. */
  invertOnPlane(points: ArrayLike<number>, at: number): Float64Array {
    const { points: corners } = this.net;
    // The point and the two sides, each from the first corner.
    for (let c = 0; c < 3; c++) {
      sides[c] = points[at + c] - corners[c];
      sides[3 + c] = corners[8 + c] - corners[c];
      sides[6 + c] = corners[4 + c] - corners[c];
    }
    const e = dotAt(sides, 3, sides, 3);
    const f = dotAt(sides, 3, sides, 6);
    const g = dotAt(sides, 6, sides, 6);
    const alongU = dotAt(sides, 0, sides, 3);
    const alongV = dotAt(sides, 0, sides, 6);
    const determinant = e * g - f * f;
    reached[0] = this.domain[0] + this.period(0) * ((alongU * g - alongV * f) / determinant || 0);
    reached[1] = this.domain[2] + this.period(1) * ((alongV * e - alongU * f) / determinant || 0);
    return reached;
  }

  #invertWithinPlane(points: ArrayLike<number>, at: number, out: number[], slot: number): void {
    const { domain, net } = this;
    this.invertOnPlane(points, at);
    const s = ((out[slot] = clampTo(reached[0], domain[0], domain[1])) - domain[0]) / this.period(0);
    const t = ((out[slot + 1] = clampTo(reached[1], domain[2], domain[3])) - domain[2]) / this.period(1);
    let square = 0;
    for (let c = 0, corners = net.points; c < 3; c++) {
      const foot = corners[c] + s * (corners[8 + c] - corners[c]) + t * (corners[4 + c] - corners[c]);
      square += (points[at + c] - foot) ** 2;
    }
    if (square > this.widestGap * this.widestGap) this.widestGap = Math.sqrt(square);
  }

  /**
   * Writes to `out`, from `slot` on, the (u, v) nearest to the point that starts at `at`. The search starts from the
   * same slot of `near`, and from samples of the whole surface only if that does not lead close enough.
   */
  invert(points: ArrayLike<number>, at: number, near: Vector | undefined, out: number[], slot: number): void {
    if (this.affine) return void this.#invertWithinPlane(points, at, out, slot);
    const { tolerance } = this;
    for (let c = 0; c < 3; c++) target[c] = points[at + c];
    let gap = Infinity;
    // Before there are samples, the last evaluation is worth a try, since it may save making them.
    if (near) gap = this.#descend(near[slot], near[slot + 1]);
    else if (!this.#samples) gap = this.#descend(this.#tangents[TANGENTS], this.#tangents[TANGENTS + 1]);
    out[slot] = gap < Infinity ? reached[0] : this.domain[0];
    out[slot + 1] = gap < Infinity ? reached[1] : this.domain[2];
    // An edge that lay off the surface at its last point is likely to at this one, so a like gap is no sign of a wrong result.
    if (gap > (near ? Math.min(Math.max(2 * this.#gap, tolerance / 100), tolerance) : this.#acceptedGap)) {
      // Where two sheets of the surface are about as near, the edge stays on the one that it is on.
      gap = Math.min(gap, this.#search(near ? gap / 2 : gap, out, slot));
    }
    this.#gap = gap;
    if (gap > this.widestGap) this.widestGap = gap;
    for (let axis = 0; axis < 2; axis++) {
      // A parameter snaps to a border, a seam or a crease that it misses by little more than the point misses the surface.
      const line = this.nearestLine(axis, out[slot + axis]);
      const miss = Math.abs(out[slot + axis] - line);
      if (miss === 0 || miss > 1e-3 * this.period(axis)) continue;
      if (gap > this.#acceptedGap) this.tangentsAt(out[slot], out[slot + 1]);
      if (miss * this.speed(axis) <= Math.min(2 * gap, tolerance) + tolerance / 500) out[slot + axis] = line;
    }
  }
}
