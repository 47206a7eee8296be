// A trimmed face's surface as a map: its seams, poles and creases, and the way from space back to (u, v).

import type { Net } from "../../bindings/backend/net.js";
import { privateArray } from "../../bindings/backend/scratch.js";
import { surfaceJet } from "../backend/ts/surface-jet.js";
import { bezierNetOf, domainRectangle, VERTEX, type BezierNet, type Rectangle } from "../common/bezier-net.js";
import { firstAbove } from "../common/knot-vector.js";
import { controlBoxOf } from "../common/model-frame.js";
import { hasSeam, SEAM_SLACK } from "../face/seam.js";
import type { MeshJob } from "./job.js";
import { creasesOf, isCollapsed, sidePoints } from "./net-shape.js";
import { NO_POINT } from "./points.js";

/** Newton's method has settled once a step moves this little, beside the tolerance. */
const SETTLED = 1e-4;
const MAX_STEPS = 24;
/** Samples along each axis, at most, from which a search may start. */
const MOST_SAMPLES = 64;
/** How many of the nearest samples it tries. */
const STARTS = 5;

const OPEN = [false, false];
const NO_POLES = [NO_POINT, NO_POINT, NO_POINT, NO_POINT];
const NO_CREASES = [[], []];

const jet = /* @__PURE__ */ new Float64Array(11);

const best = [0.5, 0.5];
const start = [0.5, 0.5];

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
  readonly closed: readonly boolean[] = OPEN;
  /** For each side in the order of `domain`, the point that it collapses to, or `NO_POINT`. */
  readonly poles: readonly number[] = NO_POLES;
  readonly hasPoles: boolean = false;
  /** For each axis, the parameters of its creases. */
  readonly creases: readonly number[][] = NO_CREASES;
  readonly #job: MeshJob;
  #samples: Samples | undefined;
  /** How far the last point that was projected lay from the surface. */
  #gap = 0;

  constructor(job: MeshJob, source: Net) {
    const net = (this.net = bezierNetOf(source));
    const { points } = net;
    const { reach } = job.tolerances;
    this.#job = job;
    this.domain = domainRectangle(net);
    const twist = (c: number): number => Math.abs(points[c] - points[4 + c] - points[8 + c] + points[12 + c]);
    this.affine =
      points.length === 16 &&
      !source.weights &&
      twist(0) + twist(1) + twist(2) <= Math.min(reach, 1e-3 * job.tolerances.limit);
    if (this.affine) return;
    this.creases = [0, 1].map((axis) => creasesOf(net, axis).map((span) => net.breaks[axis][span]));
    const window = [0, net.breaks[0].length - 1, 0, net.breaks[1].length - 1];
    // A sloppy file's poles and seams are not exact. They count if the miss is small for the tolerance, and for the surface.
    const slack = Math.min(job.tolerances.limit / 4, SEAM_SLACK * controlBoxOf([source]).diagonal);
    const sides = [3, 1, 0, 2].map((side) => sidePoints(net, window, side));
    this.poles = sides.map((own) =>
      isCollapsed(own, slack) ? job.points.add([own[0] / own[3], own[1] / own[3], own[2] / own[3]]) : NO_POINT,
    );
    this.hasPoles = this.poles.some((pole) => pole !== NO_POINT);
    const pointAt = (u: number, v: number): number[] => [this.jetAt(u, v)[0], jet[1], jet[2]];
    this.closed = [0, 1].map((axis) => {
      const first = sides[2 * axis];
      const second = sides[2 * axis + 1];
      const cornersMeet = [0, 1, 2].every((c) => Math.abs(first[c] / first[3] - second[c] / second[3]) <= slack);
      return cornersMeet && this.poles[2 * axis] === NO_POINT && hasSeam(pointAt, this.domain, axis, slack);
    });
  }

  period(axis: number): number {
    return this.domain[2 * axis + 1] - this.domain[2 * axis];
  }

  /** The parameter in the domain: wrapped on a closed axis, and clamped on any other. */
  inDomain(axis: number, u: number): number {
    const lo = this.domain[2 * axis];
    const hi = this.domain[2 * axis + 1];
    if (u >= lo && u <= hi) return u;
    if (this.closed[axis]) u -= Math.floor((u - lo) / (hi - lo)) * (hi - lo);
    return u < lo ? lo : u > hi ? hi : u;
  }

  /** See `surfaceJet`. The array is used again by the next call. */
  jetAt(u: number, v: number, out: Float64Array = jet): Float64Array {
    return surfaceJet(this.net, this.inDomain(0, u), this.inDomain(1, v), this.domain, out);
  }

  /** Gauss-Newton from `uv`, which it moves to the nearest place that it finds. Returns the distance there. */
  #descend(point: number, uv: number[]): number {
    const { points, tolerances } = this.#job;
    const { positions } = points;
    let best = points.distanceTo(point, this.jetAt(uv[0], uv[1]));
    for (let step = 0; step < MAX_STEPS; step++) {
      let e = 1e-300;
      let f = 0;
      let g = 1e-300;
      let alongU = 0;
      let alongV = 0;
      for (let c = 0; c < 3; c++) {
        const offset = positions[3 * point + c] - jet[c];
        e += jet[3 + c] * jet[3 + c];
        f += jet[3 + c] * jet[6 + c];
        g += jet[6 + c] * jet[6 + c];
        alongU += jet[3 + c] * offset;
        alongV += jet[6 + c] * offset;
      }
      const determinant = e * g - f * f * (1 - 1e-12);
      let du = (alongU * g - alongV * f) / determinant || 0;
      let dv = (alongV * e - alongU * f) / determinant || 0;
      // Against the border, the other parameter moves alone.
      if (!this.closed[0] && du !== 0 && this.inDomain(0, uv[0] + du) === uv[0]) {
        du = 0;
        dv = alongV / g;
      } else if (!this.closed[1] && dv !== 0 && this.inDomain(1, uv[1] + dv) === uv[1]) {
        du = alongU / e;
        dv = 0;
      }
      // Beside a pole a step may go many times round.
      du = Math.min(Math.max(du, -this.period(0) / 4), this.period(0) / 4);
      dv = Math.min(Math.max(dv, -this.period(1) / 4), this.period(1) / 4);
      if (du * du * e + dv * dv * g <= (SETTLED * tolerances.limit) ** 2) break;
      let improved = false;
      for (let share = 1; share > 0.01 && !improved; share /= 3) {
        const u = this.inDomain(0, uv[0] + share * du);
        const v = this.inDomain(1, uv[1] + share * dv);
        const distance = points.distanceTo(point, this.jetAt(u, v));
        improved = distance < best;
        if (!improved) continue;
        best = distance;
        uv[0] = u;
        uv[1] = v;
      }
      if (!improved) break;
    }
    return best;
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
    this.#job.evaluatePlainly(this.net, uvs, 0, uvs.length / 2, this.domain, values);
    return { uvs, values };
  }

  /** Writes to `uv` the sample that is nearest to a point, of those whose squared distance passes `above`. Returns its own. */
  #nextStart(point: number, above: number, uv: number[]): number {
    const { uvs, values } = (this.#samples ??= this.#sample());
    const { positions } = this.#job.points;
    const x = positions[3 * point];
    const y = positions[3 * point + 1];
    const z = positions[3 * point + 2];
    let least = Infinity;
    for (let at = 0, k = 0; at < values.length; at += VERTEX, k += 2) {
      const dx = values[at] - x;
      const dy = values[at + 1] - y;
      const dz = values[at + 2] - z;
      const square = dx * dx + dy * dy + dz * dz;
      if (!(square < least && square > above)) continue;
      least = square;
      uv[0] = uvs[k];
      uv[1] = uvs[k + 1];
    }
    return least;
  }

  /** Moves a parameter onto a border, a seam or a crease that it misses by less than `within`, in space. */
  #snap(uv: number[], within: number): void {
    for (let axis = 0; axis < 2; axis++) {
      const creases = this.creases[axis];
      const above = creases.length > 0 ? firstAbove(creases, uv[axis]) : 0;
      const before = above > 0 ? creases[above - 1] : this.domain[2 * axis];
      const after = above < creases.length ? creases[above] : this.domain[2 * axis + 1];
      const nearer = uv[axis] - before < after - uv[axis] ? before : after;
      const miss = Math.abs(uv[axis] - nearer);
      if (miss === 0 || miss > 1e-3 * this.period(axis)) continue;
      this.jetAt(uv[0], uv[1]);
      if (miss * Math.hypot(jet[3 + 3 * axis], jet[4 + 3 * axis], jet[5 + 3 * axis]) <= within) uv[axis] = nearer;
    }
  }

  /** On a parallelogram the nearest place is the solution of two linear equations. */
  #projectOnPlane(point: number, out: number[]): void {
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
    out.push(
      this.inDomain(0, this.domain[0] + this.period(0) * ((alongU * g - alongV * f) / determinant || 0)),
      this.inDomain(1, this.domain[2] + this.period(1) * ((alongV * e - alongU * f) / determinant || 0)),
    );
  }

  /**
   * Adds to `out` the parameters of the place that is nearest to a point. The search starts from those
   * at the same index of `near`, if that leads to one close enough.
   */
  project(point: number, near: readonly number[] | undefined, out: number[]): void {
    if (this.affine) return void this.#projectOnPlane(point, out);
    const { limit } = this.#job.tolerances;
    best[0] = near ? near[out.length] : this.domain[0];
    best[1] = near ? near[out.length + 1] : this.domain[2];
    let gap = near ? this.#descend(point, best) : Infinity;
    // An edge that lay off the surface at its last point is likely to at this one.
    const expected = Math.min(Math.max(2 * this.#gap, limit / 100), limit);
    // Where two sheets of the surface are about as near, the edge stays on the one that it is on.
    let wanted = gap / 2;
    for (let tries = gap > expected ? STARTS : 0, above = -1; tries > 0 && gap > limit / 200; tries--) {
      above = this.#nextStart(point, above, start);
      const distance = above < Infinity ? this.#descend(point, start) : Infinity;
      if (!(distance < wanted)) continue;
      wanted = gap = distance;
      best[0] = start[0];
      best[1] = start[1];
    }
    this.#gap = gap;
    this.#snap(best, Math.min(2 * gap, limit) + limit / 500);
    out.push(best[0], best[1]);
  }

  /** The side of `domain` on whose pole a point lies, or -1. */
  poleAt(point: number): number {
    const { points, tolerances } = this.#job;
    for (let side = 0; side < 4; side++)
      if (this.poles[side] !== NO_POINT && points.distance(this.poles[side], point) <= tolerances.limit / 50)
        return side;
    return -1;
  }
}
