// What a command makes of one input.

import type { MeshItemsOptions } from "../formats/mesh.js";
import type { Chunks } from "../formats/write/index.js";

/** A file's content, with its summary once that has been gone through. */
export interface Product {
  chunks: Chunks;
  summary: () => string;
}

export type Context = Required<Pick<MeshItemsOptions, "onWarning" | "onProgress">>;
