// Wavefront OBJ: meshes.

import { wrongValue } from "../../../bindings/spline/check.js";
import { Welder } from "../../mesh/weld.js";
import type { Item, NamedMesh } from "../model.js";
import type { Fragment } from "../write/chunks.js";
import { LINES_PER_CHUNK, rows } from "../write/text.js";

/** A line break would start a statement of its own, `#` a comment, and a last `\` would join the next line. */
function objName(name: string): string {
  return name.replace(/[\p{Cc}\p{Zl}\p{Zp}#\\]/gu, "_").trim() || "_";
}

/** Gives each object's "o" and "g" lines. A group lasts until the next "g", so "g default" has to end one. */
export function headings(): (named: Pick<NamedMesh, "name" | "layer" | "faces">) => string {
  let grouped = false;
  return ({ name, layer, faces }) => {
    grouped ||= faces !== undefined;
    if (faces) return `o ${objName(name)}\n`;
    grouped ||= layer !== undefined;
    return `o ${objName(name)}\n${grouped ? `g ${objName(layer ?? "default")}\n` : ""}`;
  };
}

/** A face is in the group of its layer, and in one named by its entity number, or else by its index in its body. */
function groupOf({ entity, layer }: Item, index: number): string {
  return `g ${layer === undefined ? "" : `${objName(layer)} `}face_${entity ?? index}\n`;
}

const POSITION = ["v ", " ", " ", "\n"];
const UV = ["vt ", " ", "\n"];
const NORMAL = ["vn ", " ", " ", "\n"];
const FACE = ["f ", "/", "/", " ", "/", "/", " ", "/", "/", "\n"];

/** A mesh made elsewhere may hold doubles, which keep their digits. */
function attribute(name: string, values: ArrayLike<number>, length: number): Float32Array | Float64Array {
  if (values.length < length) throw wrongValue(`${name}.length`, `${length}`, values.length);
  return (values instanceof Float32Array ? values : Float64Array.from(values)).subarray(0, length);
}

/** For each corner of some triangles from `from` on, the numbers of its position, its uv and its normal. */
function fillCorners(out: Uint32Array, indices: Uint32Array, from: number, numbers: Uint32Array, first: number): void {
  for (let at = 0, i = from; at < out.length; at += 3, i++) {
    const index = indices[i];
    if (!(index < numbers.length)) throw wrongValue(`indices[${i}]`, `less than ${numbers.length}`, index);
    out[at] = numbers[index];
    out[at + 1] = out[at + 2] = first + index;
  }
}

/**
 * With `weld`, equal positions are written once, while each vertex keeps its normal and uv. A body is welded
 * only to itself: two solids that touch would share edges, and neither would be a manifold.
 */
export function* writeObjMeshes(meshes: Iterable<NamedMesh>, weld: boolean): Generator<Fragment> {
  const heading = headings();
  const shared = new Welder();
  /** For each position that `shared` knows, its number in the file. */
  const sharedNumbers = [0];
  const corners = new Uint32Array(9 * LINES_PER_CHUNK);
  let [first, written] = [1, 0];
  let origin = "0 0 0";
  for (const named of meshes) {
    const { mesh, faces, starts = [0, mesh.indices.length] } = named;
    const count = Math.ceil(mesh.positions.length / 3);
    const positions = attribute("positions", mesh.positions, 3 * count);
    const numbers = new Uint32Array(count);
    const fresh = weld ? (named.placements ? new Welder() : shared).add(positions, numbers) : positions;
    const isShared = weld && !named.placements;
    if (isShared) for (let i = 1; 3 * i <= fresh.length; i++) sharedNumbers.push(written + i);
    for (let i = 0; i < count; i++)
      numbers[i] = isShared ? sharedNumbers[numbers[i]] : written + (weld ? numbers[i] : i + 1);
    const meshOrigin = named.origin?.join(" ") ?? "0 0 0";
    if (meshOrigin !== origin) yield `# origin ${(origin = meshOrigin)}\n`;
    yield heading(named);
    yield* rows(fresh, POSITION);
    yield* rows(attribute("uvs", mesh.uvs, 2 * count), UV);
    yield* rows(attribute("normals", mesh.normals, 3 * count), NORMAL);
    for (let k = 0; k + 1 < starts.length; k++) {
      if (faces && starts[k] < starts[k + 1]) yield groupOf(faces[k], k);
      for (let from = starts[k]; from < starts[k + 1]; from += 3 * LINES_PER_CHUNK) {
        const table = corners.subarray(0, 9 * Math.ceil((starts[k + 1] - from) / 3));
        fillCorners(table, mesh.indices, from, numbers, first);
        yield* rows(table, FACE);
      }
    }
    first += count;
    written += fresh.length / 3;
  }
}
