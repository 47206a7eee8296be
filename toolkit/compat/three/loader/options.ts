import type { MeshItemsOptions } from "../../../formats/mesh.js";
import type { ReadOptions } from "../../../formats/read/options.js";

/** While it reads, `total` is 1. While it meshes, `done` and `total` count surfaces. */
export interface ModelProgress {
  stage: "reading" | "meshing";
  done: number;
  total: number;
}

/** The options that a worker is sent. */
export interface SceneOptions
  extends ReadOptions, Pick<MeshItemsOptions, "tolerance" | "angle" | "recenter" | "origin" | "ignoreTrims"> {
  /** Gives each mesh a child that draws the borders of its faces. */
  edges?: boolean;
}

export interface ModelLoaderOptions extends SceneOptions {
  /** The model's axis that points up. "z" turns the group, so that it points along y. */
  up?: "y" | "z";
  /** Draws the curves of one part, layer and colour as one object, as a large drawing needs. */
  mergeCurves?: boolean;
  /** Reads and meshes in a worker: the package's own, or one from this URL of `knotwork/three/loader/worker`. */
  worker?: boolean | string | URL;
  /** Stops the download and the worker. */
  signal?: AbortSignal;
  onProgress?: (progress: ModelProgress) => void;
}
