// Cuts branches down to what lies in a face. The cuts are where the face's trims meet the other
// surface. Intersecting the trims with the branch would be less reliable, since it only approximates the true curve.

import type { Piece } from "../../bezier/pieces.js";
import { trimmedDomainOf } from "../../face/domain.js";
import type { Face } from "../../face/face.js";
import { trimsInSpace } from "../../face/trims-in-space.js";
import { distance, minus, norm3, plusTimes, times, type Vector } from "../../math/vector.js";
import type { ModelFrame } from "../../spline/model-frame.js";
import { cubicAt, cubicBetween, lengthOf, locateOn, type Branch, type BranchPoint } from "./branch.js";
import type { Touch } from "./branch-search.js";
import { curveHits } from "./curve-hits.js";
import type { Marcher, Precision } from "./march.js";
import { patchesOf, pointOnPieces, splineParameters, tangentPlaneAt } from "./patch.js";

export class Trimmer {
  readonly #face: Face;
  readonly #precision: Precision;
  readonly #frame: ModelFrame;
  readonly #cuts: number[][] = [];

  constructor(face: Face, other: Piece, frame: ModelFrame, precision: Precision) {
    this.#face = face;
    this.#frame = frame;
    this.#precision = precision;
    for (const { curve } of trimsInSpace(face)) {
      const pieces = patchesOf(curve.shape.net, frame);
      const { points, overlaps } = curveHits(pieces, [other], { ...precision, tolerance: precision.slack });
      for (const t of [...points.map((row) => row[0]), ...overlaps.flat()]) this.#cuts.push(pointOnPieces(pieces, t));
    }
  }

  /** A point on a trim counts, as where a plane runs along an edge. */
  #contains(patch: Piece, [u, v]: Vector): boolean {
    const domain = trimmedDomainOf(this.#face);
    const { gradients } = tangentPlaneAt(patch, [u, v]);
    const [du, dv] = gradients.map((gradient) => 4 * this.#precision.slack * norm3(gradient) || 0);
    return [0, 1, 2, 3].some((k) => {
      const corner = splineParameters(patch, [u + (k & 1 ? du : -du), v + (k & 2 ? dv : -dv)]);
      return domain.contains(corner[0], corner[1]);
    });
  }

  /** Nothing if the touch is trimmed away. But if the patch coincides, a point of one of its trims takes its place. */
  keep(touch: Touch): Touch[] {
    const { patch, uv, coincides } = touch;
    if (this.#contains(patch, uv)) return [touch];
    const { u0, v0 } = patch;
    const trim = trimsInSpace(this.#face).find(({ patch: under }) => coincides && under.u0 === u0 && under.v0 === v0);
    const { center, unit } = this.#frame;
    return trim ? [{ ...touch, point: times(minus([...trim.curve.point(0)], center), 1 / unit) }] : [];
  }

  /** The parts of a branch that lie in the face. It lies in `patch`, which is the marcher's first. */
  partsOf(branch: Branch, patch: Piece, marcher: Marcher): Branch[] {
    const { tolerance, slack } = this.#precision;
    const pointAlong = (at: number, point?: number[]): BranchPoint => {
      const k = Math.min(Math.floor(at), branch.length - 2);
      const [from, to] = [branch[k], branch[k + 1]];
      const target = point ?? cubicAt(cubicBetween(from, to), at - k);
      const uvs = plusTimes(from.uvs, minus(to.uvs, from.uvs), at - k);
      const exact = marcher.nearest(uvs, target);
      return { ...(exact ?? { ...from, uvs }), point: target };
    };
    const cuts = this.#cuts
      .map((point) => ({ point, at: locateOn(branch, point, tolerance) }))
      .filter(({ at }) => at >= 0)
      .sort((a, b) => a.at - b.at)
      .map(({ at, point }) => ({ at, end: pointAlong(at, point) }));
    const marks = [{ at: 0, end: branch[0] }, ...cuts, { at: branch.length - 1, end: branch[branch.length - 1] }];
    return marks.slice(1).flatMap((to, k) => {
      const from = marks[k];
      const isClear = ({ point }: BranchPoint): boolean =>
        distance(point, from.end.point) > 4 * slack && distance(point, to.end.point) > 4 * slack;
      const part = [from.end, ...branch.slice(Math.floor(from.at) + 1, Math.ceil(to.at)).filter(isClear), to.end];
      const counts = lengthOf(part) > 4 * slack && this.#contains(patch, pointAlong((from.at + to.at) / 2).uvs);
      return counts ? [part] : [];
    });
  }
}
