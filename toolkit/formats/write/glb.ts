import { FormatError } from "../error.js";
import { MAX_GLB_BYTES } from "../limits.js";
import type { NamedMesh } from "../mesh.js";

/** A node for each mesh, under one for each layer. */
export async function* writeGlb(meshes: Iterable<NamedMesh>): AsyncGenerator<Uint8Array> {
  // It takes longer to load than most other jobs take to run.
  const { Document, VertexLayout, WebIO } = await import("@gltf-transform/core");
  const document = new Document();
  const scene = document.createScene();
  document.getRoot().setDefaultScene(scene);
  const buffer = document.createBuffer();
  // A spline's surface is seldom closed, so its back may show.
  const material = document.createMaterial().setDoubleSided(true).setMetallicFactor(0).setRoughnessFactor(0.6);
  const layers = new Map<string | undefined, typeof scene | ReturnType<typeof document.createNode>>([
    [undefined, scene],
  ]);
  let bytes = 0;
  for (const { name, layer, mesh } of meshes) {
    const { positions, normals, uvs, indices } = mesh;
    bytes += positions.byteLength + normals.byteLength + uvs.byteLength + indices.byteLength;
    if (bytes > MAX_GLB_BYTES)
      throw new FormatError(
        `its GLB would pass the limit of ${MAX_GLB_BYTES} bytes; write OBJ or STL, which are streamed`,
      );
    const node = document.createNode(name);
    if (!layers.has(layer)) {
      const group = document.createNode(layer);
      scene.addChild(group);
      layers.set(layer, group);
    }
    layers.get(layer)?.addChild(node);
    // glTF forbids an empty accessor.
    if (indices.length === 0) continue;
    const [position, normal, uv, index] = (
      [
        [positions, "VEC3"],
        [normals, "VEC3"],
        [uvs, "VEC2"],
        [indices, "SCALAR"],
      ] as const
    ).map(([array, type]) => document.createAccessor("", buffer).setType(type).setArray(array));
    const primitive = document.createPrimitive().setMaterial(material).setIndices(index);
    primitive.setAttribute("POSITION", position).setAttribute("NORMAL", normal).setAttribute("TEXCOORD_0", uv);
    node.setMesh(document.createMesh(name).addPrimitive(primitive));
  }
  if (bytes === 0) buffer.dispose();
  yield await new WebIO().setVertexLayout(VertexLayout.SEPARATE).writeBinary(document);
}
