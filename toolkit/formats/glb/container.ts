// glTF 2.0's binary container: a header, a chunk of JSON, and one buffer that holds every array.
// It knows nothing of scenes. Accessors name the arrays, and the JSON refers to those by number.

import type { Bounds } from "../../math/box.js";
import { FormatError } from "../error.js";
import { MAX_GLB_BYTES } from "../limits.js";

const VERSION = 2;
const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
/** WebGL's numbers, which glTF keeps. */
const GL = { UNSIGNED_INT: 5125, FLOAT: 5126, ARRAY_BUFFER: 34962, ELEMENT_ARRAY_BUFFER: 34963 };

/** Each method that takes an array returns its accessor's index. The array must not be empty, which glTF forbids. */
export class GlbContainer {
  readonly #arrays: (Float32Array | Uint32Array)[] = [];
  readonly #views: object[] = [];
  readonly #accessors: object[] = [];
  /** Every component has four bytes, so all arrays are aligned without padding. */
  #byteLength = 0;

  /** glTF requires the `bounds` of positions. */
  attribute(values: Float32Array, size: 2 | 3, bounds?: Bounds): number {
    const accessor = { componentType: GL.FLOAT, type: `VEC${size}`, count: values.length / size };
    return this.#add(values, GL.ARRAY_BUFFER, { ...accessor, min: bounds?.min, max: bounds?.max });
  }

  indices(given: Uint32Array): number {
    // A geometry of three.js may hold 16-bit indices.
    const values = given instanceof Uint32Array ? given : new Uint32Array(given);
    const accessor = { componentType: GL.UNSIGNED_INT, type: "SCALAR", count: values.length };
    return this.#add(values, GL.ELEMENT_ARRAY_BUFFER, accessor);
  }

  /** The file, from the document's lists such as `nodes` and `meshes`. Its first scene is the one to show. */
  pack(lists: Record<string, readonly object[]>): Uint8Array {
    const byteLength = this.#byteLength;
    const buffers = byteLength > 0 ? [{ byteLength }] : [];
    const all = Object.entries({ ...lists, accessors: this.#accessors, bufferViews: this.#views, buffers });
    const encoder = new TextEncoder();
    // glTF forbids an empty list.
    const filled = Object.fromEntries(all.filter(([, list]) => list.length > 0));
    const asset = { version: "2.0", generator: "knotwork" };
    const json = encoder.encode(JSON.stringify({ asset, scene: 0, ...filled }));
    const jsonStart = HEADER_BYTES + CHUNK_HEADER_BYTES;
    const jsonEnd = jsonStart + 4 * Math.ceil(json.length / 4);
    const file = new Uint8Array(jsonEnd + (byteLength > 0 ? CHUNK_HEADER_BYTES + byteLength : 0));
    const view = new DataView(file.buffer);
    const chunkHeader = (at: number, length: number, type: string): void => {
      view.setUint32(at, length, true);
      file.set(encoder.encode(type), at + 4);
    };
    file.set(encoder.encode("glTF"));
    view.setUint32(4, VERSION, true);
    view.setUint32(8, file.length, true);
    chunkHeader(HEADER_BYTES, jsonEnd - jsonStart, "JSON");
    file.set(json, jsonStart);
    file.fill(" ".charCodeAt(0), jsonStart + json.length, jsonEnd);
    if (byteLength > 0) chunkHeader(jsonEnd, byteLength, "BIN\0");
    let at = jsonEnd + CHUNK_HEADER_BYTES;
    for (const array of this.#arrays) {
      file.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
      at += array.byteLength;
    }
    return file;
  }

  #add(array: Float32Array | Uint32Array, target: number, accessor: object): number {
    const { byteLength } = array;
    if (this.#byteLength + byteLength > MAX_GLB_BYTES)
      throw new FormatError(
        `its GLB would pass the limit of ${MAX_GLB_BYTES} bytes; write OBJ or STL, which are streamed`,
      );
    const bufferView = this.#views.push({ buffer: 0, byteOffset: this.#byteLength, byteLength, target }) - 1;
    this.#arrays.push(array);
    this.#byteLength += byteLength;
    return this.#accessors.push({ bufferView, ...accessor }) - 1;
  }
}
