// A file's surfaces as meshes: one for each body, and one for each surface that is in none.

import type { Mesh } from "../../bindings/backend/backend.js";
import { checkBoolean, checkInteger, checkOptions, readVector, wrongValue } from "../../bindings/spline/check.js";
import type { Coordinates } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { netWithinTrimBounds } from "../edit/trim-bounds.js";
import { Face } from "../face/face.js";
import { Box } from "../math/box.js";
import { lazy } from "../math/cached.js";
import { outrunsFloats, readMeshTolerances, tessellate, type Tessellation } from "../mesh/tessellate.js";
import { frameOf } from "../spline/model-frame.js";
import { RoundingError } from "../spline/tolerance.js";
import { faceOfItem } from "./body/boundary.js";
import { Bodies, DEFAULT_ANGLE } from "./body/mesh-bodies.js";
import { blaming, FormatError, quoted } from "./error.js";
import { inPlace } from "./in-place.js";
import { MAX_MESH_GRID, MAX_OUTPUT_POINTS } from "./limits.js";
import { warner, type Item, type ItemOptions, type NamedMesh } from "./model.js";
import { about, roundCenter } from "./recenter.js";
import { itemInSpace } from "./space.js";
import { unitText } from "./units.js";
import { usable } from "./usable.js";

export interface MeshItemsOptions extends ItemOptions {
  /** Vertices along each side of each surface; */
  grid?: number;
  /** or else these, as for `tessellate`. */
  tolerance?: number;
  angle?: number;
  /** Moves the model's middle to the origin first, as one in survey coordinates needs. Each mesh's `origin` says from where. */
  recenter?: boolean;
  /** Moves this point there instead, so that several models stay together. */
  origin?: Coordinates;
  /** Leaves out a body's face that cannot be meshed, with a warning, where the whole model would be refused. */
  skipBroken?: boolean;
  /** Told how many of the surfaces are meshed: after each body or grid, at the end, and by an estimate within a large body. */
  onProgress?: (done: number, total: number) => void;
}

/** One surface's triangles. The mesh was made with `seams`, so the surface's vertices are consecutive. */
function partOf({ positions, normals, uvs, indices, starts }: Tessellation, k: number): Mesh {
  const corners = indices.subarray(starts[k], starts[k + 1]);
  const from = corners.reduce((least, index) => Math.min(least, index), corners.at(0) ?? 0);
  const to = corners.reduce((most, index) => Math.max(most, index + 1), 0);
  return {
    positions: positions.subarray(3 * from, 3 * to),
    normals: normals.subarray(3 * from, 3 * to),
    uvs: uvs.subarray(2 * from, 2 * to),
    indices: corners.map((index) => index - from),
  };
}

/** The point to move to (0, 0, 0), if any. */
function originOf(items: readonly Item[], box: () => Box, options: MeshItemsOptions): number[] | undefined {
  const recenter = checkBoolean("recenter", options.recenter);
  if (!recenter && options.origin === undefined) return undefined;
  if (recenter && options.origin !== undefined) throw new RangeError("only one of recenter and origin may be given");
  if (new Set(items.flatMap((item) => unitText(item) ?? [])).size > 1)
    throw new FormatError("its surfaces differ in their units, so they cannot be moved as one", { option: "units" });
  return recenter ? roundCenter(box()) : readVector("origin", options.origin, 3);
}

/** Where rounding defeats the tolerance because the model lies far from the origin, the error names the option `recenter`. */
function blamingPlace<T>(box: () => Box, make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (error instanceof RoundingError && box().magnitudeFrom([0, 0, 0]) > box().diagonal)
      throw new FormatError(error.message, { option: "recenter" });
    throw error;
  }
}

function named({ name, layer, units, unitScale, color }: Item, mesh: Mesh, origin?: number[]): NamedMesh {
  return {
    name,
    layer,
    mesh,
    ...(units && { units }),
    ...(unitScale && { unitScale }),
    ...(origin && { origin }),
    ...(color && { color }),
  };
}

function boxOf(parts: readonly (Surface | Face)[], around = new Box()): Box {
  for (const part of parts) around.add((part instanceof Face ? netWithinTrimBounds(part) : part.shape.net).points);
  return around;
}

function moved<T extends Surface | Face>(part: T, origin: number[] | undefined): T {
  if (!origin) return part;
  return (part instanceof Face ? new Face(about(part.surface, origin), part.loops) : about(part, origin)) as T;
}

function withinTolerance(items: readonly Item[], options: MeshItemsOptions): NamedMesh[] {
  const ignoreTrims = checkBoolean("ignoreTrims", options.ignoreTrims);
  const bodies = new Bodies(items, ignoreTrims);
  const loose = items.filter(({ body }) => !body);
  const parts = loose.map((item) => {
    const surface = itemInSpace(item) as Surface;
    const face = ignoreTrims ? undefined : faceOfItem(item);
    return !face ? surface : face.surface === surface ? face : new Face(surface, face.loops);
  });
  const box = lazy(() => boxOf(parts, bodies.box()));
  const origin = originOf(items, box, options);
  let { tolerance, angle } = options;
  return blamingPlace(box, () => {
    const meshes: NamedMesh[] = [];
    if (bodies.count > 0) {
      const frame = { diagonal: box().diagonal, magnitude: box().magnitudeFrom(origin ?? [0, 0, 0]) };
      ({ tolerance, angle } = readMeshTolerances(frame, { tolerance, angle: angle ?? DEFAULT_ANGLE }));
      const skipBroken = checkBoolean("skipBroken", options.skipBroken);
      let done = 0;
      const onProgress = (faces: number): void => options.onProgress?.(done + faces, items.length);
      for (const body of bodies.meshes({ tolerance, angle, origin, skipBroken, warn: warner(options), onProgress })) {
        const faces = body.faces as Item[];
        meshes.push({ ...named({ ...faces[0], color: undefined }, body.mesh, origin), ...body });
        onProgress(faces.length);
        done += faces.length;
      }
    }
    const shifted = parts.map((part) => moved(part, origin));
    const all = tessellate(shifted, { tolerance: parts.length > 0 ? tolerance : undefined, angle, seams: true });
    if (loose.length > 0) options.onProgress?.(items.length, items.length);
    return [...meshes, ...loose.map((item, k) => named(item, partOf(all, k), origin))];
  });
}

function onGrids(items: readonly Item[], grid: number, options: MeshItemsOptions): Iterable<NamedMesh> {
  if (options.tolerance !== undefined || options.angle !== undefined)
    throw new RangeError("a grid cannot be given together with a tolerance or an angle");
  const inSpace = items.map((item) => itemInSpace(item) as Surface);
  const origin = originOf(items, () => boxOf(inSpace), options);
  const surfaces = inSpace.map((surface) => moved(surface, origin));
  const most = Math.min(MAX_MESH_GRID, Math.floor(Math.sqrt(MAX_OUTPUT_POINTS / items.length)));
  if (checkInteger("grid", grid, 2) > most) throw wrongValue("grid", `at most ${most} for this many surfaces`, grid);
  if (outrunsFloats(frameOf(surfaces.map(({ shape }) => shape.net))))
    warner(options)(
      "it lies so far from the origin for its size that a mesh's floats distort it (see the option recenter)",
    );
  return {
    *[Symbol.iterator](): Generator<NamedMesh> {
      for (const [k, item] of items.entries()) {
        const mesh = blaming(quoted(item.name), undefined, () => surfaces[k].mesh(grid, grid));
        yield named(item, mesh, origin);
        options.onProgress?.(k + 1, items.length);
      }
    },
  };
}

/** Meshes within a tolerance share their borders bit for bit. Grids are made one at a time, as they are asked for. */
export function meshItems(items: readonly Item[], options: MeshItemsOptions = {}): Iterable<NamedMesh> {
  checkOptions(options, [
    "grid",
    "tolerance",
    "angle",
    "recenter",
    "origin",
    "ignoreTrims",
    "skipBroken",
    "onWarning",
    "onProgress",
  ]);
  const { grid } = options;
  const kept = usable(items, ["surface"], "to mesh", options, grid === undefined);
  if (grid === undefined) return withinTolerance(kept, options);
  return onGrids(kept.some(({ body }) => body) ? inPlace(kept, options) : kept, grid, options);
}
