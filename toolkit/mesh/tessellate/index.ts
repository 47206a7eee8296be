import type { Mesh } from "../../../bindings/backend/backend.js";
import { checkBoolean, checkOptions, checkPositive, wrongValue } from "../../../bindings/spline/check.js";
import { checkHasNormals } from "../../../bindings/spline/mesh.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { readSurfaces } from "../../common/arguments.js";
import { checkDenominator, formOf, spanPieces, type Form, type Piece } from "../../common/bezier-pieces.js";
import { toCartesian } from "../../common/convex-hull.js";
import { frameOf, type ModelFrame } from "../../common/model-frame.js";
import { readTolerance, tooFine, type MeasureOptions } from "../../common/tolerance.js";
import { Borders, Points } from "./borders.js";
import { estimateCells, forEachCell, type Patch } from "./cells.js";
import { Flatness } from "./flatness.js";
import { markBorders, triangulate, type Sheet } from "./triangulate.js";
import { Welder } from "./weld.js";

export interface TessellateOptions extends MeasureOptions {
  /** In radians: how far the normals within one cell may differ. */
  angle?: number;
  /** Gives each surface and each side of a seam its own vertices, as a texture needs. Their positions still agree. */
  seams?: boolean;
}

export interface Tessellation extends Mesh {
  /** Where each surface's triangles start in `indices`, and where the last one's end. */
  starts: Uint32Array;
}

const MAX_CELLS = 4_194_304;
/** Rounding a position to floats moves it by up to this share of its largest coordinate. */
const FLOAT_ROUNDING = 1.04e-7;
/** Edges this close, relative to the model's size, are the same edge. */
const SAME = 1e-7;
const DEFAULT_SHARE = 1e-3;

const roundingIn = ({ magnitude }: ModelFrame): number => FLOAT_ROUNDING * magnitude + 1e-44;

/** Whether a model is so small for its place that floats cannot keep the default tolerance. */
export function outrunsFloats(frame: ModelFrame): boolean {
  return frame.diagonal > 0 && DEFAULT_SHARE * frame.diagonal < 2 * roundingIn(frame);
}

/** Whether the patch is only a curve, as where a revolved profile repeats a point. */
function hasNoArea({ points }: Piece, { q }: Form, same: Points): boolean {
  const cartesian = toCartesian(points, 4);
  const row = 3 * (q + 1);
  const allLike = (first: (at: number) => number): boolean =>
    cartesian.every((_, at) => at % 3 > 0 || same.same(cartesian, cartesian, at, first(at)));
  return allLike((at) => at % row) || allLike((at) => at - (at % row));
}

/**
 * A welded mesh within `tolerance` of a surface or a list of them, by default a thousandth of their
 * size. It is dense only where they bend, and has no crack where they share an edge.
 */
export function tessellate(surfaces: Surface | readonly Surface[], options: TessellateOptions = {}): Tessellation {
  const nets = readSurfaces(surfaces);
  nets.forEach(checkHasNormals);
  checkOptions(options, ["tolerance", "angle", "seams", "backend"]);
  const seams = checkBoolean("seams", options.seams);
  if (nets.length === 0) return { ...new Welder(0, seams, options).finish(), starts: new Uint32Array(1) };
  const frame = frameOf(nets);
  if (frame.magnitude > 1e38)
    throw wrongValue("the largest coordinate", "at most 1e38 to fit a Float32Array", frame.magnitude);
  const rounding = roundingIn(frame);
  // A default that rose to meet the rounding would turn a sphere in survey coordinates into a few triangles.
  if (options.tolerance === undefined && outrunsFloats(frame)) {
    throw new RangeError(
      `a model ${frame.diagonal.toPrecision(3)} across with coordinates up to ${frame.magnitude.toPrecision(3)} loses its shape in a mesh's floats; move it to the origin, or give a tolerance of at least ${(2.2 * rounding).toPrecision(2)}`,
    );
  }
  const { tolerance: tolerated = DEFAULT_SHARE * frame.diagonal || undefined } = options;
  const tolerance = readTolerance(tolerated, 0, 2 * rounding);
  const reach = (Math.min(SAME * frame.diagonal, tolerance / 200) + 1e-14 * frame.magnitude + 1e-300) / frame.unit;
  const criteria = {
    limit: (tolerance - rounding) / frame.unit - 8 * reach,
    angle: options.angle === undefined ? undefined : checkPositive("angle", options.angle),
  };

  const points = new Points(reach);
  const borders = new Borders(points);
  const parts = nets.map((net) => {
    const form = formOf(net);
    const flatness = new Flatness(form);
    const pieces = spanPieces(net, frame);
    for (const piece of pieces) checkDenominator(piece, form, 2);
    return pieces
      .filter((piece) => !hasNoArea(piece, form, points))
      .map((piece) => {
        const sides = borders.sidesOf(piece, form);
        const isLoop = sides.map(({ edge }) => !edge.collapsed && edge.stops.get(0) === edge.stops.get(1));
        const patch: Patch = {
          form,
          piece,
          flatness,
          loops: [
            isLoop[0] || isLoop[2] || sides[1].edge === sides[3].edge,
            isLoop[1] || isLoop[3] || sides[0].edge === sides[2].edge,
          ],
        };
        return { patch, sides, cells: [] as number[] };
      });
  });
  const refusal = (): RangeError =>
    criteria.angle === undefined
      ? tooFine(tolerance, "cells", MAX_CELLS)
      : new RangeError(
          `tolerance and angle must be large enough that the result has at most ${MAX_CELLS} cells, but got ${tolerance.toPrecision(3)} and ${criteria.angle.toPrecision(3)} radians`,
        );
  if (
    estimateCells(
      parts.flat().map(({ patch }) => patch),
      criteria,
    ) > MAX_CELLS
  )
    throw refusal();
  let count = 0;
  for (const { patch, sides, cells } of parts.flat()) {
    forEachCell(patch, criteria, ({ u0, u1, v0, v1 }) => {
      if (++count > MAX_CELLS) throw refusal();
      cells.push(u0, u1, v0, v1);
    });
    markBorders(cells, sides, borders);
  }
  borders.stitch(reach);

  const sheets = parts.map((own) =>
    own.map(({ patch, sides, cells }): [Patch, Sheet] => [patch, triangulate(cells, sides, points)]),
  );
  const welder = new Welder(points.count, seams, options);
  const starts = new Uint32Array(nets.length + 1);
  nets.forEach((net, k) => {
    welder.add(net, frame, sheets[k]);
    starts[k + 1] = welder.indexCount;
  });
  return { ...welder.finish(), starts };
}
