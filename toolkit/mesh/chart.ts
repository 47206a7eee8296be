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
const SETTLED = 1e-5;
const MAX_STEPS = 24;
/** Samples along each axis, at most, from which a search may start. */
const MOST_SAMPLES = 96;
/** How many of the nearest samples it tries. */
const STARTS = 5;

const jet = /* @__PURE__ */ new Float64Array(11);

export class Chart {
  readonly net: BezierNet;
  readonly domain: Rectangle;
  /** The surface is a parallelogram under even parameters, so that every triangle on it is exact. */
  readonly affine: boolean;
  /** For each axis, whether its two ends meet. */
  readonly closed: boolean[];
  /** For each side in the order of `domain`, the point that it collapses to, or `NO_POINT`. */
  readonly poles: number[];
  /** For each axis, the parameters of its creases. */
  readonly creases: number[][];
  readonly #job: MeshJob;
  #samples: { uvs: number[]; values: Float64Array } | undefined;
  /** How far the last point that was projected lay from the surface. */
  gap = 0;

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
    this.creases = [0, 1].map((axis) => creasesOf(net, axis).map((span) => net.breaks[axis][span]));
    const window = [0, net.breaks[0].length - 1, 0, net.breaks[1].length - 1];
    // A sloppy file's poles and seams are not exact. They count if the miss is small for the tolerance, and for the surface.
    const slack = this.affine ? 0 : Math.min(job.tolerances.limit / 4, SEAM_SLACK * controlBoxOf([source]).diagonal);
    this.poles = [3, 1, 0, 2].map((side) => {
      const own = this.affine ? [] : sidePoints(net, window, side);
      return !this.affine && isCollapsed(own, slack)
        ? job.points.add(own.slice(0, 3).map((x) => x / own[3]))
        : NO_POINT;
    });
    const pointAt = (u: number, v: number): number[] => Array.from(this.jetAt(u, v).subarray(0, 3));
    this.closed = [0, 1].map(
      (axis) => !this.affine && this.poles[2 * axis] === NO_POINT && hasSeam(pointAt, this.domain, axis, slack),
    );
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
      if (!this.closed[0] && du !== 0 && this.inDomain(0, uv[0] + du) === uv[0]) [du, dv] = [0, alongV / g];
      else if (!this.closed[1] && dv !== 0 && this.inDomain(1, uv[1] + dv) === uv[1]) [du, dv] = [alongU / e, 0];
      // Beside a pole a step may go many times round.
      if (!this.affine) du = Math.min(Math.max(du, -this.period(0) / 4), this.period(0) / 4);
      if (!this.affine) dv = Math.min(Math.max(dv, -this.period(1) / 4), this.period(1) / 4);
      if (du * du * e + dv * dv * g <= (SETTLED * tolerances.limit) ** 2) break;
      let improved = false;
      for (let share = 1; share > 0.01 && !improved; share /= 3) {
        const u = this.inDomain(0, uv[0] + share * du);
        const v = this.inDomain(1, uv[1] + share * dv);
        const distance = points.distanceTo(point, this.jetAt(u, v));
        improved = distance < best;
        if (improved) [best, uv[0], uv[1]] = [distance, u, v];
      }
      if (!improved) break;
    }
    return best;
  }

  /** The samples that lie nearest to a point. They keep off the borders, where a pole would give no direction. */
  #startsFor(point: number): number[][] {
    if (!this.#samples) {
      const [us, vs] = this.net.breaks.map((breaks, axis) => {
        const spans = breaks.length - 1;
        const count = Math.min(spans * ((axis === 0 ? this.net.p : this.net.q) + 1), MOST_SAMPLES);
        return Array.from({ length: count }, (_, i) => {
          const place = ((i + 0.5) * spans) / count;
          return breaks[Math.floor(place)] + (place % 1) * (breaks[Math.floor(place) + 1] - breaks[Math.floor(place)]);
        });
      });
      const uvs = us.flatMap((u) => vs.flatMap((v) => [u, v]));
      this.#samples = { uvs, values: privateArray((VERTEX * uvs.length) / 2) };
      this.#job.evaluate(this.net, uvs, 0, uvs.length / 2, this.domain, this.#samples.values);
    }
    const { uvs, values } = this.#samples;
    const nearest: { distance: number; index: number }[] = [];
    for (let index = 0; 2 * index < uvs.length; index++) {
      const distance = this.#job.points.distanceTo(point, values, VERTEX * index);
      if (nearest.length === STARTS && !(distance < nearest[STARTS - 1].distance)) continue;
      nearest[Math.min(nearest.length, STARTS - 1)] = { distance, index };
      nearest.sort((a, b) => a.distance - b.distance);
    }
    return nearest.map(({ index }) => [uvs[2 * index], uvs[2 * index + 1]]);
  }

  /** Moves a parameter onto a border, a seam or a crease that it misses by less than `within`, in space. */
  #snap(uv: number[], within: number): void {
    this.jetAt(uv[0], uv[1]);
    for (let axis = 0; axis < 2; axis++) {
      const speed = Math.hypot(jet[3 + 3 * axis], jet[4 + 3 * axis], jet[5 + 3 * axis]);
      const reach = Math.min(within / speed, 1e-3 * this.period(axis));
      const creases = this.creases[axis];
      const above = firstAbove(creases, uv[axis]);
      const [before, after] = [
        above > 0 ? creases[above - 1] : this.domain[2 * axis],
        creases.at(above) ?? this.domain[2 * axis + 1],
      ];
      const nearer = uv[axis] - before < after - uv[axis] ? before : after;
      if (Math.abs(uv[axis] - nearer) <= reach) uv[axis] = nearer;
    }
  }

  /** The parameters of the place that is nearest to a point. The search starts from `near`, if that leads to one close enough. */
  project(point: number, near: number[] | undefined): number[] {
    const { limit } = this.#job.tolerances;
    let best = near ?? [this.domain[0], this.domain[2]];
    let gap = near || this.affine ? this.#descend(point, best) : Infinity;
    if (this.affine) return best;
    // An edge that lay off the surface at its last point is likely to at this one.
    const expected = Math.min(Math.max(2 * this.gap, limit / 100), limit);
    for (const start of gap > expected ? this.#startsFor(point) : []) {
      const distance = this.#descend(point, start);
      // Where two sheets of the surface are about as near, the edge stays on the one that it is on.
      if (distance < (best === near ? gap / 2 : gap)) [best, gap] = [start, distance];
      if (gap <= limit / 1000) break;
    }
    this.gap = gap;
    this.#snap(best, Math.min(2 * gap, limit) + limit / 500);
    return best;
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
