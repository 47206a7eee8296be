import type { Curve } from "../spline/curve.js";
import type { Surface } from "../spline/surface.js";
import type { Volume } from "../spline/volume.js";

export interface Item {
  name: string;
  geometry: Curve | Surface | Volume;
}

/** What a file holds. */
export interface Model {
  items: Item[];
  /** What was skipped or assumed. */
  warnings: string[];
}
