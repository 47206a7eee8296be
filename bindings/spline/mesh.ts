// A surface as a regular grid of triangles.

import type { Mesh, Rows } from "../backend/backend.js";
import { dispatch, type BackendChoice } from "../backend/dispatch.js";
import type { Net } from "../backend/net.js";
import { pinCorners } from "./batch.js";
import { checkInteger, checkObject, typeName, wrongType, wrongValue } from "./check.js";
import { checkOutputSize, overlaps, readBackend } from "./options.js";
import { EvenSamples } from "./samples.js";

export interface MeshOptions {
  /** A mesh to fill and return, such as the one from the last frame. */
  out?: Mesh;
  backend?: BackendChoice;
}

export const MESH_ARRAYS = ["positions", "normals", "uvs", "indices"] as const;

export function checkHasNormals(net: Net): void {
  if (net.dimension !== 3) throw wrongValue("the surface's dimension", "3 for it to have normals", net.dimension);
  for (let a = 0; a < 2; a++) {
    if (net.axes[a].degree === 0) throw wrongValue(`degree[${a}]`, "at least 1 for the surface to have normals", 0);
  }
}

/** The length of each array that holds the given rows of a mesh. */
export function meshLengths(nu: number, nv: number, rows: Rows): Record<keyof Mesh, number> {
  const vertices = (rows.to - rows.from) * nv;
  const cells = (Math.min(rows.to, nu - 1) - rows.from) * (nv - 1);
  return { positions: 3 * vertices, normals: 3 * vertices, uvs: 2 * vertices, indices: 6 * cells };
}

export function checkMeshSize(net: Net, nu: number, nv: number): void {
  checkHasNormals(net);
  checkOutputSize(6 * checkInteger("nu", nu, 2) * checkInteger("nv", nv, 2));
}

export function readMeshOut(out: Mesh | undefined, lengths: Record<keyof Mesh, number>): Mesh {
  if (out === undefined) {
    return {
      positions: new Float32Array(lengths.positions),
      normals: new Float32Array(lengths.normals),
      uvs: new Float32Array(lengths.uvs),
      indices: new Uint32Array(lengths.indices),
    };
  }
  checkObject("out", out);
  MESH_ARRAYS.forEach((key, k) => {
    const type = key === "indices" ? "Uint32Array" : "Float32Array";
    if (typeName(out[key]) !== type) throw wrongType(`out.${key}`, `a ${type}`, out[key]);
    if (out[key].length < lengths[key])
      throw wrongValue(`out.${key}.length`, `at least ${lengths[key]}`, out[key].length);
    const other = MESH_ARRAYS.slice(0, k).find((earlier) => overlaps(out[earlier], out[key]));
    if (other) throw new RangeError(`out.${key} must have memory of its own, but it overlaps out.${other}`);
  });
  return out;
}

export function meshSurface(net: Net, nu: number, nv: number, options: MeshOptions, part?: Rows): Mesh {
  checkMeshSize(net, nu, nv);
  const choice = readBackend(checkObject("options", options).backend);
  const rows = part ?? { from: 0, to: nu };
  const out = readMeshOut(options.out, meshLengths(nu, nv, rows));
  const [axisU, axisV] = net.axes;
  const samples = [new EvenSamples(axisU, nu, 1), new EvenSamples(axisV, nv, 1)];
  dispatch(choice, nu * nv, net.size, (backend) => backend.mesh(net, samples, rows, out));
  pinCorners(net, samples, rows, out.positions);
  // A smooth seam was evaluated at the start of the domain, but a texture must run to its end.
  const height = rows.to - rows.from;
  if (axisU.closes(1) && rows.to === nu) for (let j = 0; j < nv; j++) out.uvs[2 * ((height - 1) * nv + j)] = axisU.hi;
  if (axisV.closes(1)) for (let i = 1; i <= height; i++) out.uvs[2 * i * nv - 1] = axisV.hi;
  return out;
}
