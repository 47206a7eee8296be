export { FormatError } from "./error.js";
export type { Item, Model } from "./model.js";
export { read, type ReadOptions } from "./read.js";
