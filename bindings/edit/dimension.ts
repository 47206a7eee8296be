import { assemble, type AnySpline } from "./strip.js";

/** The spline with exactly this many coordinates: the first of its own, then zeros. */
export function withDimension(spline: AnySpline, size: number): AnySpline {
  const { axes, dimension, points, weights, size: count } = spline.shape.net;
  if (dimension === size) return spline;
  const resized = new Float64Array(count * size).map((_, at) =>
    at % size < dimension ? points[Math.floor(at / size) * dimension + (at % size)] : 0,
  );
  return assemble(axes, size, resized, weights);
}
