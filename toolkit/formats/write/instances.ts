// OBJ and STL cannot repeat a mesh, so each occurrence of a body is written out in its place.

import { applyToPoints, cofactors, mirrors } from "../../math/matrix.js";
import { withoutDegenerateTriangles } from "../../mesh/degenerate.js";
import { counted } from "../counted.js";
import { FormatError } from "../error.js";
import { MAX_PLACED_TRIANGLES } from "../limits.js";
import type { NamedMesh, Part, Placement } from "../model.js";

/** Unit normals, under a cofactor matrix `m`. Adding 0 turns -0 into 0. */
function placedNormals(normals: Float32Array, m: readonly number[], sign: number): Float32Array {
  const out = new Float32Array(normals.length);
  for (let at = 0; at < out.length; at += 3) {
    const x = m[0] * normals[at] + m[3] * normals[at + 1] + m[6] * normals[at + 2];
    const y = m[1] * normals[at] + m[4] * normals[at + 1] + m[7] * normals[at + 2];
    const z = m[2] * normals[at] + m[5] * normals[at + 1] + m[8] * normals[at + 2];
    const factor = sign / (Math.sqrt(x * x + y * y + z * z) || 1);
    out[at] = factor * x + 0;
    out[at + 1] = factor * y + 0;
    out[at + 2] = factor * z + 0;
  }
  return out;
}

/**
 * Equal positions stay equal bit for bit, so a watertight mesh stays so. Rounding in the new place may bring two
 * corners of a triangle together, and such a triangle is dropped.
 */
function inPlace(named: NamedMesh, { matrix }: Placement): Pick<NamedMesh, "mesh" | "starts"> {
  const { mesh } = named;
  const isMirrored = mirrors(matrix);
  const positions = applyToPoints(matrix, new Float32Array(mesh.positions));
  const { indices, starts } = withoutDegenerateTriangles(positions, mesh.indices, named.starts, isMirrored);
  const normals = placedNormals(mesh.normals, cofactors(matrix), isMirrored ? -1 : 1);
  return { mesh: { positions, normals, uvs: mesh.uvs, indices }, starts };
}

/** Such as "gearbox/shaft/key". A name that repeats the one before it is left out. */
function pathOf(name: string, part: Part): string {
  const names = [name];
  for (let above: Part | undefined = part; above; above = above.parent) names.push(above.name);
  const given = names.filter(Boolean).reverse();
  return given.filter((step, k) => step !== given[k - 1]).join("/");
}

/**
 * A mesh for each placement, made when it is asked for, with a unique name. Its `placements` is an empty list,
 * which tells it from a surface that is in no body and has none.
 */
export function* instancesOf(meshes: Iterable<NamedMesh>): Generator<NamedMesh> {
  // From the first body on the meshes wait, so that the limit on triangles is checked before any is placed.
  const waiting: NamedMesh[] = [];
  for (const named of meshes) {
    if (named.placements || waiting.length > 0) waiting.push(named);
    else yield named;
  }
  const total =
    waiting.reduce((sum, { mesh, placements = [] }) => sum + placements.length * mesh.indices.length, 0) / 3;
  if (total > MAX_PLACED_TRIANGLES)
    throw new FormatError(
      `with every part in its place it has ${counted(total, "triangle")}, past the limit of ${MAX_PLACED_TRIANGLES}; write GLB, which holds a repeated part once`,
    );
  const counts = new Map<string, number>();
  for (const named of waiting) {
    if (!named.placements) yield named;
    for (const placement of named.placements ?? []) {
      const path = pathOf(named.name, placement.part) || "body";
      const count = (counts.get(path) ?? 0) + 1;
      counts.set(path, count);
      yield { ...named, ...inPlace(named, placement), name: count > 1 ? `${path} (${count})` : path, placements: [] };
    }
  }
}
