// Tight boxes. That of a face starts as the box of its trims in space, and grows by the extremes inside them.

import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import type { Net } from "../../bindings/backend/net.js";
import { checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { includeInBox } from "../backend/ts/bounding-box.js";
import { boxOnKernel } from "../backend/wasm/bounding-box.js";
import { suitsKernel } from "../backend/wasm/curve-list.js";
import { onKernel } from "../backend/wasm/kernel.js";
import { coordinateFunction, Minimum } from "../bezier/branch-and-bound.js";
import { positivePieces } from "../bezier/pieces.js";
import { trimmedDomainOf } from "../face/domain.js";
import type { Face } from "../face/face.js";
import { isTrimmed, untrimmed } from "../face/parts.js";
import { minimizeInside } from "../face/trimmed-minimum.js";
import { trimsInSpace } from "../face/trims-in-space.js";
import type { Bounds } from "../math/box.js";
import type { Vector } from "../math/vector.js";
import { isMany, readNets } from "../spline/arguments.js";
import { frameOf } from "../spline/model-frame.js";
import { readTolerance, type MeasureOptions } from "../spline/tolerance.js";

export type BoundingBoxOptions = MeasureOptions;

/** The box that holds a spline, a face or a list of them, and is at most `tolerance` too large: by default 1e-9 of their size. */
export function boundingBox(
  splines: Curve | Surface | Face | readonly (Curve | Surface | Face)[],
  options: BoundingBoxOptions = {},
): { min: number[]; max: number[] } {
  const nets = isMany(splines)
    ? readNets("splines", splines.map(untrimmed), [1, 2])
    : [netOf("spline", untrimmed(splines), [1, 2])];
  if (nets.length === 0) throw wrongValue("splines.length", "at least 1", 0);
  const { backend, tolerance: given } = checkOptions(options, ["tolerance", "backend"]);
  const { magnitude, diagonal, center } = frameOf(nets);
  const tolerance = readTolerance(given, 1e-9 * diagonal, 4 * Number.EPSILON * (magnitude + diagonal));
  const parts = isMany(splines) ? splines : [splines];
  const faces = parts.filter(isTrimmed);
  if (faces.length === 0) return boxOfNets(nets, center, tolerance, backend);
  const borders = parts.flatMap((part, i) =>
    isTrimmed(part) ? trimsInSpace(part).map(({ curve }) => curve.shape.net) : nets[i],
  );
  const known = boxOfNets(borders, center, tolerance / 2, backend);
  const box = { min: [...known.min], max: [...known.max] };
  for (const face of faces) includeFaceInBox(box, known, face, tolerance / 2);
  if (box.min[0] === Infinity) throw new RangeError("the loops must leave some part of a face");
  return box;
}

function boxOfNets(nets: readonly Net[], center: Vector, tolerance: number, backend?: BackendChoice): Bounds {
  const suits = (net: Net): boolean => net.axes.length === 1 && suitsKernel(net);
  const curves = nets.filter(suits);
  const fromKernel = onKernel(backend, (kernel) =>
    curves.length > 0 ? boxOnKernel(kernel, curves, tolerance) : undefined,
  );
  const box = fromKernel ?? { min: center.map(() => Infinity), max: center.map(() => -Infinity) };
  if (!fromKernel || curves.length < nets.length)
    for (const net of nets) if (!fromKernel || !suits(net)) includeInBox(box, net, tolerance);
  return box;
}

/** Widens `box` by branch and bound to hold a face, by at most `tolerance` too much. `known` must be a box around its trims. */
function includeFaceInBox(box: Bounds, known: Bounds, face: Face, tolerance: number): void {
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
