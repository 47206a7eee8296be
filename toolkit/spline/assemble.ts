// Makes a spline of the right class from axes and a net.

import { resize } from "../../bindings/spline/control-points.js";
import { Curve } from "../../bindings/spline/curve.js";
import { givenKnots } from "../../bindings/spline/definition.js";
import { Surface } from "../../bindings/spline/surface.js";
import { Volume } from "../../bindings/spline/volume.js";
import { countOf, type Knotted } from "./knot-vector.js";

export type AnySpline = Curve | Surface | Volume;

/** The spline with these axes over a net that includes the repeats of periodic axes. */
export function assemble(
  axes: readonly Knotted[],
  dimension: number,
  points: Float64Array,
  weights?: Float64Array,
): AnySpline {
  const counts = axes.map(countOf);
  const size = axes.map(({ degree, periodic }, a) => counts[a] - (periodic ? degree : 0));
  const each = <T>(pick: (axis: Knotted) => T): T | T[] => (axes.length === 1 ? pick(axes[0]) : axes.map(pick));
  return new [Curve, Surface, Volume][axes.length - 1]({
    dimension,
    size,
    degree: each(({ degree }) => degree),
    periodic: each(({ periodic }) => periodic),
    knots: each((axis) =>
      givenKnots({ degree: axis.degree, knots: axis.knots, periodic: axis.periodic, count: countOf(axis) }),
    ),
    points: resize(points, dimension, counts, size),
    weights: weights && resize(weights, 1, counts, size),
  } as never);
}
