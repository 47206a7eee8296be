// glTF 2.0's binary container: a header, a chunk of JSON, and one buffer that holds every array.
// It knows nothing of scenes. Accessors name the arrays, and the JSON refers to those by number.

import { Box } from "../../math/box.js";
import { FormatError } from "../error.js";
import { MAX_GLB_BYTES } from "../limits.js";

const VERSION = 2;
const HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
/** WebGL's numbers, which glTF keeps. */
const GL = { UNSIGNED_INT: 5125, FLOAT: 5126, ARRAY_BUFFER: 34962, ELEMENT_ARRAY_BUFFER: 34963 };

/** The lists of a glTF document, such as `nodes` and `meshes`. */
export type GltfLists = Record<string, readonly object[]>;

/** Each method that takes an array returns its accessor's index. The array must not be empty, which glTF forbids. */
export class GlbContainer {
  readonly #arrays: (Float32Array | Uint32Array)[] = [];
  readonly #views: object[] = [];
  readonly #accessors: object[] = [];
  /** Every component has four bytes, so all arrays are aligned without padding. */
  #byteLength = 0;

  /** glTF requires the bounds of positions. */
  positions(values: Float32Array): number {
    const { min, max } = new Box().add(values);
    return this.#add(values, GL.ARRAY_BUFFER, { ...GlbContainer.#vectors(values, 3), min, max });
  }

  attribute(values: Float32Array, size: 2 | 3 | 4): number {
    return this.#add(values, GL.ARRAY_BUFFER, GlbContainer.#vectors(values, size));
  }

  indices(values: Uint32Array): number {
    const accessor = { componentType: GL.UNSIGNED_INT, type: "SCALAR", count: values.length };
    // A geometry of three.js may hold 16-bit indices.
    return this.#add(
      values instanceof Uint32Array ? values : new Uint32Array(values),
      GL.ELEMENT_ARRAY_BUFFER,
      accessor,
    );
  }

  /** The file, whose first scene is the one to show. */
  pack(lists: GltfLists): Uint8Array {
    const byteLength = this.#byteLength;
    const buffers = byteLength > 0 ? [{ byteLength }] : [];
    const all = Object.entries({ ...lists, accessors: this.#accessors, bufferViews: this.#views, buffers });
    const encoder = new TextEncoder();
    const json = encoder.encode(
      JSON.stringify({
        asset: { version: "2.0", generator: "knotwork" },
        scene: 0,
        // glTF forbids an empty list.
        ...Object.fromEntries(all.filter(([, list]) => list.length > 0)),
      }),
    );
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

  static #vectors({ length }: Float32Array, size: number): object {
    return { componentType: GL.FLOAT, type: `VEC${size}`, count: length / size };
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
