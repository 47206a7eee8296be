// Binary STL, which cannot hold names.

import type { NamedMesh } from "../model.js";

const HEADER_BYTES = 80;
const TRIANGLE_BYTES = 50;
const TRIANGLES_PER_CHUNK = 4096;

/**
 * Counts the triangles from `from` up to `to` in `indices`, and writes them if there is an `out`. A
 * triangle with no area, as at a grid's pole, is left out, since slicers take it for a fault. In a body it is
 * kept: there its corners are three distinct points on a line, and leaving it out would open the mesh.
 */
function facets({ mesh, placements }: NamedMesh, from: number, to: number, out?: DataView): number {
  const { positions: p, normals, indices } = mesh;
  let count = 0;
  for (let i = from; i < to; i += 3) {
    const a = 3 * indices[i];
    const b = 3 * indices[i + 1];
    const c = 3 * indices[i + 2];
    const ax = p[a];
    const ay = p[a + 1];
    const az = p[a + 2];
    const ux = p[b] - ax;
    const uy = p[b + 1] - ay;
    const uz = p[b + 2] - az;
    const vx = p[c] - ax;
    const vy = p[c + 1] - ay;
    const vz = p[c + 2] - az;
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    const square = x * x + y * y + z * z;
    if (!(square > 0 || (placements && square === 0))) continue;
    const at = TRIANGLE_BYTES * count++;
    if (!out) continue;
    const length = Math.sqrt(square);
    if (length > 0) setVector(out, at, x / length, y / length, z / length);
    else setVector(out, at, normals[a], normals[a + 1], normals[a + 2]);
    setVector(out, at + 12, ax, ay, az);
    setVector(out, at + 24, p[b], p[b + 1], p[b + 2]);
    setVector(out, at + 36, p[c], p[c + 1], p[c + 2]);
  }
  return count;
}

function setVector(out: DataView, at: number, x: number, y: number, z: number): void {
  out.setFloat32(at, x, true);
  out.setFloat32(at + 4, y, true);
  out.setFloat32(at + 8, z, true);
}

/** The header's free text. It states the origin, if the meshes share one and its numbers are not very long. */
function titleOf(origins: ReadonlySet<string | undefined>): string {
  const [origin] = origins;
  const title = `knotwork origin ${origin ?? ""}`;
  return origin && origins.size === 1 && title.length <= HEADER_BYTES ? title : "knotwork";
}

/** Goes over the meshes twice, since the count comes first and a pipe cannot be wound back. */
export function* writeStl(meshes: Iterable<NamedMesh>): Generator<Uint8Array> {
  let count = 0;
  const origins = new Set<string | undefined>();
  for (const named of meshes) {
    origins.add(named.origin?.join(" "));
    count += facets(named, 0, named.mesh.indices.length);
  }
  const header = new Uint8Array(HEADER_BYTES + 4);
  header.set(new TextEncoder().encode(titleOf(origins).padEnd(HEADER_BYTES)));
  new DataView(header.buffer).setUint32(HEADER_BYTES, count, true);
  yield header;
  for (const named of meshes) {
    const { indices } = named.mesh;
    for (let from = 0; from < indices.length; from += 3 * TRIANGLES_PER_CHUNK) {
      const to = Math.min(indices.length, from + 3 * TRIANGLES_PER_CHUNK);
      const view = new DataView(new ArrayBuffer(((to - from) / 3) * TRIANGLE_BYTES));
      yield new Uint8Array(view.buffer, 0, TRIANGLE_BYTES * facets(named, from, to, view));
    }
  }
}
