export { FormatError } from "./error.js";
export { meshItems, type MeshItemsOptions } from "./mesh.js";
export type { Body, Color, Item, ItemOptions, Model, NamedMesh, Part, Placement } from "./model.js";
export { readCad, type ReadCadOptions } from "./read/cad-file.js";
export { readPoints, type PointTable, type ReadPointsOptions } from "./csv/read.js";
export { read } from "./read/index.js";
export type { ReadOptions } from "./read/options.js";
export {
  writeMeshes,
  writeSamples,
  writeSplines,
  type WriteMeshesOptions,
  type WriteSamplesOptions,
  type WriteSplinesOptions,
} from "./write/index.js";
