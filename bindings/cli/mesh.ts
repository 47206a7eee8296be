import { readFileSync, statSync } from "node:fs";
import { kernelStatus } from "../backend/wasm/load.js";
import { blaming, FormatError } from "../formats/error.js";
import { writeObjMeshes, type NamedMesh } from "../formats/obj-mesh.js";
import { read } from "../formats/read.js";
import { Surface } from "../spline/surface.js";
import { writeAtomically } from "./output.js";

export function meshFile(file: string, { grid, output }: { grid: number; output: string }): void {
  const { items } = read(readFileSync(file), { name: file });
  const [source, target] = [statSync(file), statSync(output, { throwIfNoEntry: false })];
  if (source.dev === target?.dev && source.ino === target.ino)
    throw new RangeError(`${output} is the input; choose another output`);
  const surfaces = items.flatMap(({ name, geometry }) => (geometry instanceof Surface ? [{ name, geometry }] : []));
  if (surfaces.length === 0) throw new FormatError("it holds no surface to mesh", undefined, file);
  if (surfaces.length < items.length)
    console.warn(`${file}: skipped ${items.length - surfaces.length} that are not surfaces`);

  let meshing = 0;
  function* meshes(): Generator<NamedMesh> {
    for (const { name, geometry } of surfaces) {
      const start = performance.now();
      const mesh = blaming(`${file}: ${name}`, undefined, () => geometry.mesh(grid, grid));
      meshing += performance.now() - start;
      yield { name, mesh };
    }
  }
  writeAtomically(output, writeObjMeshes(meshes()));
  const size = `${surfaces.length * grid * grid} vertices, ${surfaces.length * 2 * (grid - 1) ** 2} triangles`;
  console.log(
    `${file}: ${surfaces.length} surfaces, ${size}, in ${meshing.toFixed(1)} ms on ${kernelStatus().backend}`,
  );
  console.log(`wrote ${output}`);
}
