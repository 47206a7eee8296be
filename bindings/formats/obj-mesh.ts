// Writes meshes as Wavefront OBJ.

import type { Mesh } from "../backend/backend.js";
import { floatText } from "./decimal.js";

export interface NamedMesh {
  name: string;
  mesh: Mesh;
}

const LINES_PER_CHUNK = 4096;

/** A line break would start a statement of its own, `#` a comment, and a last `\` would join the next line. */
export function objName(name: string): string {
  return name.replace(/[\p{Cc}\p{Zl}\p{Zp}#\\]/gu, "_").trim() || "_";
}

function* statements(
  keyword: string,
  values: ArrayLike<number>,
  width: number,
  format: (value: number) => string,
): Generator<string> {
  for (let at = 0; at < values.length;) {
    let text = "";
    for (const end = Math.min(values.length, at + width * LINES_PER_CHUNK); at < end;) {
      text += keyword;
      for (let c = 0; c < width; c++) text += ` ${format(values[at++])}`;
      text += "\n";
    }
    yield text;
  }
}

export function* writeObjMeshes(meshes: Iterable<NamedMesh>): Generator<string> {
  let first = 1;
  for (const { name, mesh } of meshes) {
    yield `o ${objName(name)}\n`;
    yield* statements("v", mesh.positions, 3, floatText);
    yield* statements("vt", mesh.uvs, 2, floatText);
    yield* statements("vn", mesh.normals, 3, floatText);
    yield* statements("f", mesh.indices, 3, (index) => {
      const vertex = String(first + index);
      return `${vertex}/${vertex}/${vertex}`;
    });
    first += mesh.positions.length / 3;
  }
}
