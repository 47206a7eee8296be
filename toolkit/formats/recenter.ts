// A float has seven digits, so 5,400 km from the origin a mesh's vertices lie on a grid of half a metre.
// The control points are doubles: moved to the origin before they are meshed, they lose nothing.

import type { Surface } from "../../bindings/spline/surface.js";
import { transform } from "../edit/transform.js";
import type { Box } from "../math/box.js";

/** The middle of a box, rounded by under a hundredth of its extent, so that it is short to write down. */
export function roundCenter({ center, diagonal }: Box): number[] {
  const step = 10 ** (Math.floor(Math.log10(diagonal)) - 2);
  return center.map((x) => Number((Number.isFinite(x / step) ? Math.round(x / step) * step : x).toPrecision(15)));
}

/** The surface with the point `origin` moved to (0, 0, 0). */
export function about(surface: Surface, [x, y, z]: readonly number[]): Surface {
  return transform(surface, [1, 0, 0, 0, 1, 0, 0, 0, 1, -x, -y, -z]);
}
