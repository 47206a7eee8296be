import type { Mesh } from "../../bindings/backend/backend.js";
import type { Net } from "../../bindings/backend/net.js";
import { checkBoolean, checkOptions, checkPositive, wrongValue } from "../../bindings/spline/check.js";
import { checkHasNormals } from "../../bindings/spline/mesh.js";
import { netOf } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { netWithinTrimBounds } from "../edit/trim-bounds.js";
import { Face } from "../face/face.js";
import { frameOf, type ModelFrame } from "../spline/model-frame.js";
import { readTolerance, RoundingError, type MeasureOptions } from "../spline/tolerance.js";
import { MeshJob, type MeshTolerances } from "./job.js";
import { Mesher } from "./mesher.js";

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

/** Rounding a position to floats moves it by up to this fraction of its largest coordinate. */
const FLOAT_ROUNDING = 1.04e-7;
/** Edges this close, relative to the model's size, are the same edge. */
const SEWING_FRACTION = 1e-7;
const DEFAULT_FRACTION = 1e-3;

type Extent = Pick<ModelFrame, "diagonal" | "magnitude">;

const roundingIn = ({ magnitude }: Extent): number => FLOAT_ROUNDING * magnitude + 1e-44;

/** Whether a model is so small, for its distance from the origin, that floats cannot keep the default tolerance. */
export function outrunsFloats(frame: Extent): boolean {
  return frame.diagonal > 0 && DEFAULT_FRACTION * frame.diagonal < 2 * roundingIn(frame);
}

/**
 * Checks the tolerance and the angle for a model, and divides the tolerance among rounding, sewing and chordal
 * deviation. `gap` raises the sewing tolerance, up to a twentieth of the tolerance.
 */
export function readMeshTolerances(
  frame: Extent,
  options: Pick<TessellateOptions, "tolerance" | "angle">,
  gap = 0,
): MeshTolerances {
  const { diagonal, magnitude } = frame;
  if (magnitude > 1e38) throw wrongValue("the largest coordinate", "at most 1e38 to fit a Float32Array", magnitude);
  const rounding = roundingIn(frame);
  // A default that rose to meet the rounding would turn a sphere in survey coordinates into a few triangles.
  if (options.tolerance === undefined && outrunsFloats(frame)) {
    throw new RoundingError(
      `a model ${diagonal.toPrecision(3)} across with coordinates up to ${magnitude.toPrecision(3)} loses its shape in a mesh's floats; move it to the origin, or give a tolerance of at least ${(2.2 * rounding).toPrecision(2)}`,
    );
  }
  const tolerance = readTolerance(options.tolerance ?? (DEFAULT_FRACTION * diagonal || undefined), 0, 2 * rounding);
  const sewingTolerance =
    Math.max(Math.min(SEWING_FRACTION * diagonal, tolerance / 200), Math.min(gap, tolerance / 20)) +
    1e-14 * magnitude +
    1e-300;
  return {
    tolerance,
    chordalTolerance: tolerance - rounding - 4 * sewingTolerance,
    angle: options.angle === undefined ? Infinity : Math.min(checkPositive("angle", options.angle), 2 * Math.PI),
    smallest: 1e-3 * (diagonal > 0 ? 2 ** Math.floor(Math.log2(diagonal)) : 1),
    sewingTolerance,
    size: diagonal,
  };
}

function readParts(given: unknown): (Net | Face)[] {
  const many = Array.isArray(given);
  return Array.from(many ? (given as unknown[]) : [given], (part, i) => {
    const name = many ? `surfaces[${i}]` : "surface";
    const net = part instanceof Face ? part.surface.shape.net : netOf(name, part, [2]);
    if (net.dimension !== 3) throw wrongValue(`${name}.dimension`, "3", net.dimension);
    checkHasNormals(net);
    return part instanceof Face ? part : net;
  });
}

/**
 * A welded mesh within `tolerance` of surfaces and faces, by default a thousandth of their size. It
 * is dense only where they bend, and has no crack where they share an edge.
 */
export function tessellate(
  surfaces: Surface | Face | readonly (Surface | Face)[],
  options: TessellateOptions = {},
): Tessellation {
  const parts = readParts(surfaces);
  checkOptions(options, ["tolerance", "angle", "seams", "backend"]);
  const nets = parts.map((part) => (part instanceof Face ? netWithinTrimBounds(part) : part));
  const frame = nets.length > 0 ? frameOf(nets) : { diagonal: 0, magnitude: 0 };
  const job = new MeshJob(readMeshTolerances(frame, options), options.backend);
  const mesher = new Mesher(job, parts, { seams: checkBoolean("seams", options.seams) });
  const { positions, normals, uvs, indices, starts } = mesher.triangulate();
  return { positions, normals, uvs, indices, starts };
}
