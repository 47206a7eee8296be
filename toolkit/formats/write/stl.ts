// Binary STL. It has no place for names.

import type { Mesh } from "../../../bindings/backend/backend.js";
import type { NamedMesh } from "../mesh.js";

const HEADER_BYTES = 80;
const TRIANGLE_BYTES = 50;
const TRIANGLES_PER_CHUNK = 4096;

/** Writes a triangle's unit normal to `out`. False if it has no area, as at a grid's pole: slicers take that for a fault. */
function facetNormal({ positions: p, indices }: Mesh, at: number, out: Float64Array): boolean {
  const a = 3 * indices[at];
  const b = 3 * indices[at + 1];
  const c = 3 * indices[at + 2];
  for (let i = 0, j = 1, k = 2; i < 3; j = k, k = i++)
    out[i] = (p[b + j] - p[a + j]) * (p[c + k] - p[a + k]) - (p[b + k] - p[a + k]) * (p[c + j] - p[a + j]);
  const length = Math.sqrt(out[0] * out[0] + out[1] * out[1] + out[2] * out[2]);
  for (let i = 0; i < 3; i++) out[i] /= length;
  return length > 0;
}

/** Free text. It has room for the origin, if the meshes share one and its numbers are not very long. */
function titleOf(origins: ReadonlySet<string | undefined>): string {
  const [origin] = origins;
  const title = `knotwork origin ${origin ?? ""}`;
  return origin && origins.size === 1 && title.length <= HEADER_BYTES ? title : "knotwork";
}

/** Goes over the meshes twice, since the count comes first and a pipe cannot be wound back. */
export function* writeStl(meshes: Iterable<NamedMesh>): Generator<Uint8Array> {
  const normal = new Float64Array(3);
  let count = 0;
  const origins = new Set<string | undefined>();
  for (const { mesh, origin } of meshes) {
    origins.add(origin?.join(" "));
    for (let at = 0; at < mesh.indices.length; at += 3) count += +facetNormal(mesh, at, normal);
  }
  const header = new Uint8Array(HEADER_BYTES + 4);
  header.set(new TextEncoder().encode(titleOf(origins).padEnd(HEADER_BYTES)));
  new DataView(header.buffer).setUint32(HEADER_BYTES, count, true);
  yield header;
  for (const { mesh } of meshes) {
    const { positions, indices } = mesh;
    for (let from = 0; from < indices.length; from += 3 * TRIANGLES_PER_CHUNK) {
      const to = Math.min(indices.length, from + 3 * TRIANGLES_PER_CHUNK);
      const view = new DataView(new ArrayBuffer(((to - from) / 3) * TRIANGLE_BYTES));
      let used = 0;
      for (let at = from; at < to; at += 3) {
        if (!facetNormal(mesh, at, normal)) continue;
        for (let c = 0; c < 3; c++) {
          view.setFloat32(used + 4 * c, normal[c], true);
          for (let k = 0; k < 3; k++)
            view.setFloat32(used + 12 * (k + 1) + 4 * c, positions[3 * indices[at + k] + c], true);
        }
        used += TRIANGLE_BYTES;
      }
      yield new Uint8Array(view.buffer, 0, used);
    }
  }
}
