// The extremes of each coordinate inside a face's trims, by branch and bound.

import { coordinateFunction, Minimum } from "../bezier/branch-and-bound.js";
import { positivePieces } from "../bezier/pieces.js";
import { trimmedDomainOf } from "../face/domain.js";
import type { Face } from "../face/face.js";
import { minimizeInside } from "../face/trimmed-minimum.js";
import type { Bounds } from "../math/box.js";
import { frameOf } from "../spline/model-frame.js";

/** Widens `box` to hold a face, by at most `tolerance` too much. `known` must be a box around its trims. */
export function includeFaceInBox(box: Bounds, known: Bounds, face: Face, tolerance: number): void {
  const { net } = face.surface.shape;
  const domain = trimmedDomainOf(face);
  const frame = frameOf([net]);
  const { center, unit } = frame;
  const patches = positivePieces(net, frame)
    .map((piece) => ({ piece, cell: domain.cellOf(piece) }))
    .filter(({ cell }) => !cell.isEmpty);
  const extreme = (c: number, sign: number, start: number): number => {
    const best = new Minimum((value) => value - tolerance / unit);
    const seed = (sign * (start - center[c])) / unit;
    best.offer(seed, NaN, NaN);
    for (const { piece, cell } of patches) minimizeInside(coordinateFunction(piece, c, sign), cell, best);
    const least = Math.min(best.bound, best.value);
    return least < seed ? center[c] + sign * least * unit : start;
  };
  for (let c = 0; c < net.dimension; c++) {
    box.min[c] = Math.min(box.min[c], extreme(c, 1, known.min[c]));
    box.max[c] = Math.max(box.max[c], extreme(c, -1, known.max[c]));
  }
}
