import type { Net } from "../../bindings/backend/net.js";
import type { Face } from "../face/face.js";
import { controlBoxOf } from "../spline/model-frame.js";
import { subrange } from "./knots.js";

/** A face's surface, cut to the bounds of its trims. Default tolerances go by this, so a small face on a huge surface gets a small one. */
export function netWithinTrimBounds(face: Face): Net {
  let { surface } = face;
  if (face.loops.length === 0) return surface.shape.net;
  const { min, max } = controlBoxOf(face.loops.flat().map(({ shape }) => shape.net));
  surface.shape.net.axes.forEach(({ lo, hi }, axis) => {
    if (min[axis] >= lo && max[axis] <= hi && min[axis] < max[axis] && max[axis] - min[axis] < (hi - lo) / 2)
      surface = subrange(surface, min[axis], max[axis], { axis });
  });
  return surface.shape.net;
}
