import type { Surface } from "../../bindings/spline/surface.js";
import type { Face } from "../face/face.js";
import { transform } from "./transform.js";

/** The loops of a face whose surface has been reversed along an axis. */
export function mirroredLoops(loops: Face["loops"], surface: Surface, axis: number): Face["loops"] {
  const { lo, hi } = surface.shape.net.axes[axis];
  const matrix = axis === 0 ? [-1, 0, 0, 1, lo + hi, 0] : [1, 0, 0, -1, 0, lo + hi];
  return loops.map((loop) => loop.map((curve) => transform(curve, matrix)));
}
