// What a command makes of one input.

import type { ItemOptions } from "../formats/model.js";
import type { Chunks } from "../formats/write/index.js";

/** A file's content, with its summary once that has been gone through. */
export interface Product {
  chunks: Chunks;
  summary: () => string;
}

export type Context = Required<Pick<ItemOptions, "onWarning">> & { onProgress: (fraction: number) => void };
