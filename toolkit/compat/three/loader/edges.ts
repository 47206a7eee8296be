import type { NamedMesh } from "../../../formats/model.js";
import { forEachEdge } from "../../../mesh/half-edges.js";
import { nextOf } from "../../../mesh/triangulation.js";
import { Welder } from "../../../mesh/weld.js";

/** The borders of a mesh's faces, each once, as pairs of its vertices. A seam within one face is no border. */
export function edgesOf({ mesh, starts = Uint32Array.of(0, mesh.indices.length) }: NamedMesh): Uint32Array {
  const { positions, indices } = mesh;
  const points = new Uint32Array(positions.length / 3);
  new Welder().add(positions, points);
  const faceOf = new Uint32Array(indices.length);
  for (let k = 1; k < starts.length; k++) faceOf.fill(k, starts[k - 1], starts[k]);
  const pairs: number[] = [];
  forEachEdge({ ...mesh, starts, points: new Int32Array(points.buffer) }, (halfEdges) => {
    const [from, to] = [indices[halfEdges[0]], indices[nextOf(halfEdges[0])]];
    const isInner = halfEdges.length % 2 === 0 && halfEdges.every((side) => faceOf[side] === faceOf[halfEdges[0]]);
    if (!isInner && points[from] !== points[to]) pairs.push(from, to);
  });
  return Uint32Array.from(pairs);
}
