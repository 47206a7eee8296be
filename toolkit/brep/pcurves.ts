// The pcurve of an edge: its course in the (u, v) of a face's spline, found by point inversion.
//
// On a plane it is exact. Elsewhere it is a straight line where the edge keeps one parameter constant, as
// the circles and rulings of a cylinder do, and otherwise cubics. It is cut wherever it crosses a seam or
// a pole, so that each piece is continuous and lies in the domain. The pieces are coedges in the plane z = 0.

import type { Curve } from "../../bindings/spline/curve.js";
import type { SurfaceInverter } from "../bezier/surface-inversion.js";
import { cached } from "../math/cached.js";
import { findRoot } from "../math/roots.js";
import { distance, type Vector } from "../math/vector.js";
import { firstAbove } from "../spline/knot-vector.js";
import { approximate, curveOnSurface } from "./approximate.js";
import { wholeSpline } from "./basis-curve.js";
import { invertOnSpline } from "./curve-inversion.js";
import type { Spend } from "./limits.js";
import { curveFrom, layoutOf, pointOf, sampleParameters, sizeOf } from "./splines.js";
import { coedgeOf, reversedLoop, straightCoedge, type Coedge, type Loop } from "./topology.js";

/** Samples are at most this fraction of a period apart, so that it is clear which way round the edge went between them. */
const LONGEST_STEP = 1 / 8;
/** A step that is still too long after this many halvings is a jump, as where the edge passes a pole closely. */
const MOST_HALVINGS = 16;
const MOST_PIECES = 256;

/** `uv` is continued across seams, so it may lie outside the domain. */
interface Sample {
  t: number;
  uv: number[];
}

/** The inversion of a plane is linear, so it takes control points to control points. */
function onPlane(inverter: SurfaceInverter, spline: Curve): Coedge {
  const { net, size } = spline.shape;
  const points: number[] = [];
  for (let i = 0; i < size[0]; i++) points.push(...inverter.invertOnPlane(net.points, 3 * i), 0);
  const weights = net.weights && Array.from(net.weights.subarray(0, size[0]));
  return coedgeOf(wholeSpline(curveFrom(layoutOf(spline), points, weights)));
}

class PcurveFitter {
  readonly #inverter: SurfaceInverter;
  readonly #spline: Curve;

  constructor(inverter: SurfaceInverter, spline: Curve) {
    this.#inverter = inverter;
    this.#spline = spline;
  }

  /** Moves `uv` by whole periods into the copy of the domain that is nearest to `near`. */
  #unwrap(uv: number[], near: Vector): void {
    for (let axis = 0; axis < 2; axis++) {
      const period = this.#inverter.period(axis);
      if (this.#inverter.closed[axis]) uv[axis] += period * Math.round((near[axis] - uv[axis]) / period);
    }
  }

  #sampleAt(t: number, near: Sample | undefined): Sample {
    const uv = [NaN, NaN, 0];
    this.#inverter.invert(pointOf(this.#spline, t), 0, near?.uv, uv, 0);
    if (near) this.#unwrap(uv, near.uv);
    return { t, uv };
  }

  /** At a pole one parameter has no value, so it gets its limit along the edge. */
  #endSampleAt(t: number, near: Sample): Sample {
    const point = pointOf(this.#spline, t);
    const side = this.#inverter.polePositions.findIndex(
      (pole) => pole && distance(pole, point) <= this.#inverter.tolerance,
    );
    if (side < 0) return this.#sampleAt(t, near);
    const { uv } = this.#sampleAt(t + (near.t - t) / 16, near);
    uv[side >> 1] = this.#inverter.domain[side];
    return { t, uv };
  }

  /** The ends of the edge, and between them the parameters at which it passes over a pole. */
  #cutsAtPoles(): number[] {
    const spline = this.#spline;
    const { lo, hi } = spline.shape.net.axes[0];
    const cuts = this.#inverter.polePositions.flatMap((pole) => {
      const isAtPole = (t: number): boolean =>
        pole !== undefined && distance(pointOf(spline, t), pole) <= this.#inverter.tolerance;
      if (!pole || isAtPole(lo) || isAtPole(hi)) return [];
      return [invertOnSpline(spline, pole)].filter(isAtPole);
    });
    return [lo, ...new Set(cuts.sort((a, b) => a - b)), hi];
  }

  /** Adds a sample after the last, and before it those that keep the steps short and that lie on seams. */
  #extend(samples: Sample[], next: Sample, halvings: number): void {
    const inverter = this.#inverter;
    const last = samples[samples.length - 1];
    this.#unwrap(next.uv, last.uv);
    for (let axis = 0; axis < 2 && halvings < MOST_HALVINGS; axis++) {
      if (!inverter.closed[axis]) continue;
      const [lo, period] = [inverter.domain[2 * axis], inverter.period(axis)];
      const [low, high] = [Math.min(last.uv[axis], next.uv[axis]), Math.max(last.uv[axis], next.uv[axis])];
      const seam = lo + period * Math.ceil((low - lo) / period + 1e-9);
      const isLong = high - low > LONGEST_STEP * period;
      if (!isLong && seam >= high - 1e-9 * period) continue;
      const miss = (t: number): number => this.#sampleAt(t, last).uv[axis] - seam;
      const t = isLong
        ? last.t / 2 + next.t / 2
        : findRoot(miss, last.t, next.t, last.uv[axis] - seam, next.uv[axis] - seam, 1e-10 * period);
      if (!(t > last.t && t < next.t)) break;
      const between = this.#sampleAt(t, last);
      if (!isLong) between.uv[axis] = seam;
      this.#extend(samples, between, halvings + 1);
      return void this.#extend(samples, next, halvings + 1);
    }
    samples.push(next);
  }

  #samplesBetween(from: number, to: number): Sample[] {
    const { degree, spans } = this.#spline.shape.net.axes[0];
    const within = (perSpan: number): number[] =>
      sampleParameters(this.#spline, perSpan).filter((t) => t > from && t < to);
    const inner = within(Math.max(degree + 1, Math.ceil(8 / spans)));
    const ts = inner.length > 0 ? inner : [from / 2 + to / 2];
    // An end may lie at a pole or on a seam, where only a sample further in tells its parameters.
    const samples = [this.#endSampleAt(from, this.#sampleAt(ts[0], undefined))];
    for (const t of ts) this.#extend(samples, this.#sampleAt(t, samples[samples.length - 1]), 0);
    this.#extend(samples, this.#endSampleAt(to, samples[samples.length - 1]), 0);
    return samples;
  }

  /** For each axis, how many periods a step between two samples lies beyond the domain. */
  #turnsOf(a: Sample, b: Sample): number[] {
    const inverter = this.#inverter;
    return [0, 1].map((axis) => {
      const middle = (a.uv[axis] / 2 + b.uv[axis] / 2 - inverter.domain[2 * axis]) / inverter.period(axis);
      return inverter.closed[axis] ? Math.floor(middle + 1e-12) : 0;
    });
  }

  #areNear(a: Vector, b: Vector): boolean {
    const inverter = this.#inverter;
    return distance(inverter.pointAt(a[0], a[1]), inverter.pointAt(b[0], b[1])) <= inverter.tolerance / 2;
  }

  /** One piece through samples that cross no seam, moved back into the domain by `turns`. */
  #fit(samples: readonly Sample[], turns: Vector): Coedge {
    const inverter = this.#inverter;
    const { domain } = inverter;
    const inDomain = ({ uv }: Sample): number[] =>
      uv.map((x, axis) => {
        if (axis === 2) return 0;
        const moved = x - turns[axis] * inverter.period(axis);
        // Shifting by a period rounds, and a point on a seam must stay exactly on it.
        const side = [0, 1].find(
          (end) => (end ? 1 : -1) * (moved - domain[2 * axis + end]) > -1e-9 * inverter.period(axis),
        );
        return side === undefined ? moved : domain[2 * axis + side];
      });
    const uvs = samples.map(inDomain);
    for (let axis = 0; axis < 2; axis++) {
      const level = uvs[uvs.length >> 1][axis];
      const levelled = uvs.map((uv) => uv.with(axis, level));
      if (uvs.every((uv, k) => this.#areNear(uv, levelled[k])))
        return straightCoedge(levelled[0], levelled[uvs.length - 1]);
    }
    const ts = samples.map(({ t }) => t);
    const known = new Map(ts.map((t, k) => [t, uvs[k]]));
    const uvAt = (t: number): Vector =>
      cached(known, t, () => inDomain(this.#sampleAt(t, samples[firstAbove(ts, t) - 1])));
    const [from, to] = [ts[0], ts[ts.length - 1]];
    const breaks = [from, ...sampleParameters(this.#spline, 1).filter((t) => t > from && t < to), to];
    const { spline } = approximate([breaks], uvAt, { error: (a, b) => this.#areNear(a, b), mostPieces: MOST_PIECES });
    return coedgeOf(wholeSpline(spline as Curve));
  }

  pieces(): Coedge[] {
    const pieces: Coedge[] = [];
    const cuts = this.#cutsAtPoles();
    for (let cut = 1; cut < cuts.length; cut++) {
      const samples = this.#samplesBetween(cuts[cut - 1], cuts[cut]);
      const turns = samples.slice(1).map((sample, k) => this.#turnsOf(samples[k], sample));
      for (let first = 0, end = 1; end <= turns.length; end++) {
        if (turns.at(end)?.every((turn, axis) => turn === turns[first][axis])) continue;
        pieces.push(this.#fit(samples.slice(first, end + 1), turns[first]));
        first = end;
      }
    }
    return pieces;
  }
}

/** In the direction of the edge, and within the inverter's tolerance of the nearest points of the surface. */
export function fitPcurve(inverter: SurfaceInverter, spline: Curve): Coedge[] {
  return inverter.affine ? [onPlane(inverter, spline)] : new PcurveFitter(inverter, spline).pieces();
}

/** The other way: edges in space for the pcurves that a file gives, one for each span. Along a pole there is none. */
export function edgesOfPcurves(pcurves: Loop, pointAt: (u: number, v: number) => Vector, spend: Spend): Coedge[] {
  return pcurves.flatMap(({ edge: { spline }, reversed }) => {
    const breaks = sampleParameters(spline, 1);
    const coedges = breaks
      .slice(1)
      .map((to, span) => curveOnSurface(spline, pointAt, (points) => void spend(8 * points), [breaks[span], to]))
      .filter((curve) => sizeOf(curve) > 1e-12 * curve.shape.net.magnitude)
      .map((curve) => coedgeOf(wholeSpline(curve)));
    return reversed ? reversedLoop(coedges) : coedges;
  });
}
