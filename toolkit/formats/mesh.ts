// A file's surfaces as meshes, one for each.

import type { Mesh } from "../../bindings/backend/backend.js";
import { checkInteger, checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { frameOf } from "../common/model-frame.js";
import { outrunsFloats, tessellate, type Tessellation } from "../mesh/tessellate/index.js";
import { blaming, quoted } from "./error.js";
import { MAX_MESH_GRID, MAX_OUTPUT_POINTS } from "./limits.js";
import { usable, warner, type Item, type ItemOptions } from "./model.js";
import { itemInSpace } from "./space.js";

export interface NamedMesh {
  name: string;
  layer?: string;
  mesh: Mesh;
}

export interface MeshItemsOptions extends ItemOptions {
  /** Vertices along each side of each surface; */
  grid?: number;
  /** or else these, as for `tessellate`. */
  tolerance?: number;
  angle?: number;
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

/** Meshes within a tolerance share their borders bit for bit. Grids are made one at a time, as they are asked for. */
export function meshItems(items: readonly Item[], options: MeshItemsOptions = {}): Iterable<NamedMesh> {
  const { grid, tolerance, angle } = checkOptions(options, ["grid", "tolerance", "angle", "ignoreTrims", "onWarning"]);
  const kept = usable(items, ["surface"], "to mesh", options);
  const surfaces = kept.map((item) => itemInSpace(item) as Surface);
  if (grid === undefined) {
    const whole = tessellate(surfaces, { tolerance, angle, seams: true });
    return kept.map(({ name, layer }, k) => ({ name, layer, mesh: partOf(whole, k) }));
  }
  if (tolerance !== undefined || angle !== undefined)
    throw new RangeError("a grid cannot be given together with a tolerance or an angle");
  const most = Math.min(MAX_MESH_GRID, Math.floor(Math.sqrt(MAX_OUTPUT_POINTS / kept.length)));
  if (checkInteger("grid", grid, 2) > most) throw wrongValue("grid", `at most ${most} for this many surfaces`, grid);
  if (outrunsFloats(frameOf(surfaces.map(({ shape }) => shape.net))))
    warner(options)("it lies so far from the origin for its size that a mesh's floats distort it");
  return {
    *[Symbol.iterator](): Generator<NamedMesh> {
      for (const [k, { name, layer }] of kept.entries())
        yield { name, layer, mesh: blaming(quoted(name), undefined, () => surfaces[k].mesh(grid, grid)) };
    },
  };
}
