import type { Net } from "../../bindings/backend/net.js";
import type { Face } from "../face/face.js";
import { controlBoxOf } from "../spline/model-frame.js";
import { subrange } from "./knots.js";

/** The part of a face's surface that its loops can reach. A small face on a huge surface is a small model. */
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
