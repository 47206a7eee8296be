// Cuts strands down to what lies in a face. The cuts are where the face's trims meet the other
// surface, which is surer than where they meet the strand: that is only near the true curve.

import { trimmedDomainOf } from "../../face/domain.js";
import type { Face } from "../../face/face.js";
import { trimsInSpace } from "../../face/trims-in-space.js";
import { distance, minus, norm3, plusTimes, times } from "../../math/vector.js";
import type { ModelFrame } from "../../spline/model-frame.js";
import type { Touch } from "./branches.js";
import type { Marcher, Precision } from "./march.js";
import { meetingsOf } from "./meetings.js";
import { patchesOf, type Patch } from "./patch.js";
import { cubicAt, cubicBetween, lengthOf, passageOf, type Station, type Strand } from "./strand.js";

export class Trimmer {
  readonly #face: Face;
  readonly #precision: Precision;
  readonly #frame: ModelFrame;
  readonly #cuts: number[][] = [];

  constructor(face: Face, other: Patch, frame: ModelFrame, precision: Precision) {
    this.#face = face;
    this.#frame = frame;
    this.#precision = precision;
    for (const { curve } of trimsInSpace(face)) {
      const own = patchesOf(curve.shape.net, frame);
      const { points, overlaps } = meetingsOf(own, [other], { ...precision, tolerance: precision.slack });
      for (const { point } of [...points, ...overlaps.flat()]) this.#cuts.push(point);
    }
  }

  /** A place on a trim counts, as where a plane runs along an edge. */
  #contains(patch: Patch, [u, v]: readonly number[]): boolean {
    const region = trimmedDomainOf(this.#face);
    const { gradients } = patch.spot(u, v);
    const [du, dv] = gradients.map((gradient) => 4 * this.#precision.slack * norm3(gradient) || 0);
    return [0, 1, 2, 3].some((k) => {
      const place = patch.parameters(u + (k & 1 ? du : -du), v + (k & 2 ? dv : -dv));
      return region.contains(place[0], place[1]);
    });
  }

  /** Nothing if the touch is trimmed away. Where a patch coincides, any of its trims does too. */
  keep(touch: Touch): Touch[] {
    const { patch, place, coincides } = touch;
    if (this.#contains(patch, place)) return [touch];
    const { u0, v0 } = patch.piece;
    const trim = trimsInSpace(this.#face).find((own) => coincides && own.patch.u0 === u0 && own.patch.v0 === v0);
    const { center, unit } = this.#frame;
    return trim ? [{ ...touch, point: times(minus([...trim.curve.point(0)], center), 1 / unit) }] : [];
  }

  /** The strand lies in `patch`, which is the marcher's first. */
  partsOf(strand: Strand, patch: Patch, marcher: Marcher): Strand[] {
    const { tolerance, slack } = this.#precision;
    const stationAt = (at: number, point?: number[]): Station => {
      const k = Math.min(Math.floor(at), strand.length - 2);
      const [from, to] = [strand[k], strand[k + 1]];
      const target = point ?? cubicAt(cubicBetween(from, to), at - k);
      const place = plusTimes(from.place, minus(to.place, from.place), at - k);
      const exact = marcher.nearest(place, target);
      return { ...(exact ?? { ...from, place }), point: target };
    };
    const cuts = this.#cuts
      .map((point) => ({ point, at: passageOf(strand, point, tolerance) }))
      .filter(({ at }) => at >= 0)
      .sort((a, b) => a.at - b.at)
      .map(({ at, point }) => ({ at, station: stationAt(at, point) }));
    const marks = [
      { at: 0, station: strand[0] },
      ...cuts,
      { at: strand.length - 1, station: strand[strand.length - 1] },
    ];
    return marks.slice(1).flatMap((to, k) => {
      const from = marks[k];
      const isClear = ({ point }: Station): boolean =>
        distance(point, from.station.point) > 4 * slack && distance(point, to.station.point) > 4 * slack;
      const part = [
        from.station,
        ...strand.slice(Math.floor(from.at) + 1, Math.ceil(to.at)).filter(isClear),
        to.station,
      ];
      const counts = lengthOf(part) > 4 * slack && this.#contains(patch, stationAt((from.at + to.at) / 2).place);
      return counts ? [part] : [];
    });
  }
}
