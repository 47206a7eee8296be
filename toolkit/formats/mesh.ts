// A file's surfaces as meshes, one for each.

import type { Mesh } from "../../bindings/backend/backend.js";
import { checkBoolean, checkInteger, checkOptions, readVector, wrongValue } from "../../bindings/spline/check.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { frameOf, type ModelFrame } from "../common/model-frame.js";
import { outrunsFloats, tessellate, type Tessellation } from "../mesh/tessellate.js";
import { blaming, FormatError, quoted } from "./error.js";
import { MAX_MESH_GRID, MAX_OUTPUT_POINTS } from "./limits.js";
import { usable, warner, type Item, type ItemOptions } from "./model.js";
import { about, roundCenter } from "./recenter.js";
import { itemInSpace } from "./space.js";
import { unitText } from "./units.js";

export interface NamedMesh {
  name: string;
  layer?: string;
  mesh: Mesh;
  /** What its positions are in, as for an item. A GLB is scaled to metres by these two. */
  units?: string;
  unitScale?: number;
  /** The point of the model that was moved to (0, 0, 0). Add it to a position to get the model's coordinates. */
  origin?: number[];
}

export interface MeshItemsOptions extends ItemOptions {
  /** Vertices along each side of each surface; */
  grid?: number;
  /** or else these, as for `tessellate`. */
  tolerance?: number;
  angle?: number;
  /** Moves the model's middle to the origin first, as one in survey coordinates needs. Each mesh's `origin` says from where. */
  recenter?: boolean;
  /** Moves this point there instead, so that several models stay together. */
  origin?: Numbers;
}

/** One surface's triangles. With `seams`, its vertices lie together too. */
function partOf({ positions, normals, uvs, indices, starts }: Tessellation, k: number): Mesh {
  const own = indices.subarray(starts[k], starts[k + 1]);
  const from = own.reduce((least, index) => Math.min(least, index), own.at(0) ?? 0);
  const to = own.reduce((most, index) => Math.max(most, index + 1), 0);
  return {
    positions: positions.subarray(3 * from, 3 * to),
    normals: normals.subarray(3 * from, 3 * to),
    uvs: uvs.subarray(2 * from, 2 * to),
    indices: own.map((index) => index - from),
  };
}

/** The point to move to (0, 0, 0), if any. */
function originOf(
  items: readonly Item[],
  surfaces: readonly Surface[],
  options: MeshItemsOptions,
): number[] | undefined {
  const recenter = checkBoolean("recenter", options.recenter);
  if (!recenter && options.origin === undefined) return undefined;
  if (recenter && options.origin !== undefined) throw new RangeError("only one of recenter and origin may be given");
  if (new Set(items.flatMap((item) => unitText(item) ?? [])).size > 1)
    throw new FormatError("its surfaces differ in their units, so they cannot be moved as one", { option: "units" });
  return recenter ? roundCenter(surfaces) : readVector("origin", options.origin, 3);
}

/** Names the option in those refusals of `tessellate` that come of the model's place. */
function blamingPlace(frame: ModelFrame, make: () => Tessellation): Tessellation {
  try {
    return make();
  } catch (error) {
    const isFar = frame.magnitude > frame.diagonal;
    if (isFar && error instanceof RangeError && /floats|rounding/.test(error.message))
      throw new FormatError(error.message, { option: "recenter" });
    throw error;
  }
}

/** Meshes within a tolerance share their borders bit for bit. Grids are made one at a time, as they are asked for. */
export function meshItems(items: readonly Item[], options: MeshItemsOptions = {}): Iterable<NamedMesh> {
  checkOptions(options, ["grid", "tolerance", "angle", "recenter", "origin", "ignoreTrims", "onWarning"]);
  const { grid, tolerance, angle } = options;
  const kept = usable(items, ["surface"], "to mesh", options);
  const inPlace = kept.map((item) => itemInSpace(item) as Surface);
  const origin = originOf(kept, inPlace, options);
  const surfaces = origin ? inPlace.map((surface) => about(surface, origin)) : inPlace;
  const frame = frameOf(surfaces.map(({ shape }) => shape.net));
  const named = ({ name, layer, units, unitScale }: Item, mesh: Mesh): NamedMesh => ({
    name,
    layer,
    mesh,
    ...(units && { units }),
    ...(unitScale && { unitScale }),
    ...(origin && { origin }),
  });
  if (grid === undefined) {
    const whole = blamingPlace(frame, () => tessellate(surfaces, { tolerance, angle, seams: true }));
    return kept.map((item, k) => named(item, partOf(whole, k)));
  }
  if (tolerance !== undefined || angle !== undefined)
    throw new RangeError("a grid cannot be given together with a tolerance or an angle");
  const most = Math.min(MAX_MESH_GRID, Math.floor(Math.sqrt(MAX_OUTPUT_POINTS / kept.length)));
  if (checkInteger("grid", grid, 2) > most) throw wrongValue("grid", `at most ${most} for this many surfaces`, grid);
  if (outrunsFloats(frame))
    warner(options)(
      "it lies so far from the origin for its size that a mesh's floats distort it (see the option recenter)",
    );
  return {
    *[Symbol.iterator](): Generator<NamedMesh> {
      for (const [k, item] of kept.entries())
        yield named(
          item,
          blaming(quoted(item.name), undefined, () => surfaces[k].mesh(grid, grid)),
        );
    },
  };
}
