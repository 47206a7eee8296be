// A CAD file holds lines and arcs by the hundred thousand. They are made here from flat numbers, on
// shared knots, without the constructors' search for what form the input has.

import { privateArray } from "../../../../bindings/backend/scratch.js";
import { Curve } from "../../../../bindings/spline/curve.js";
import { shapeOf } from "../../../../bindings/spline/definition.js";
import { curveLayout, type Layout } from "../../../../bindings/spline/layout.js";
import { Surface } from "../../../../bindings/spline/surface.js";
import type { Vector } from "../../../common/vector.js";

export const TURN = 2 * Math.PI;

const chains: (Layout | undefined)[] = [];

/** The knots of a chain of Béziers of degree 1 or 2, over [0, 1]. */
export function chainLayout(degree: number, segments: number): Layout {
  const count = degree * segments + 1;
  const make = (): Layout =>
    curveLayout(
      count,
      degree,
      Array.from({ length: count + degree + 1 }, (_, i) => Math.min(Math.ceil(i / degree - 1) / segments, 1)).fill(
        0,
        0,
        degree + 1,
      ),
    );
  return segments > 4 ? make() : (chains[2 * segments + degree] ??= make());
}

function shapeFrom(layout: Layout, points: ArrayLike<number>, weights: ArrayLike<number> | undefined): never {
  const copy = (values: ArrayLike<number>): Float64Array => {
    const own = privateArray(values.length);
    for (let i = 0; i < own.length; i++) {
      if (!Number.isFinite(values[i])) throw new RangeError("its geometry is not finite");
      own[i] = values[i];
    }
    return own;
  };
  const own = weights && copy(weights);
  if (own?.some((weight) => !(weight > 0))) throw new RangeError("a weight is not positive");
  return shapeOf(layout, 3, copy(points), own) as never;
}

/** `points` has x, y and z in turn. */
export function curveFrom(layout: Layout, points: ArrayLike<number>, weights?: ArrayLike<number>): Curve {
  return new Curve(shapeFrom(layout, points, weights));
}

/** v runs fastest in `points`. */
export function surfaceFrom(u: Layout, v: Layout, points: ArrayLike<number>, weights?: ArrayLike<number>): Surface {
  const layout = { axes: [u.axes[0], v.axes[0]], size: [u.size[0], v.size[0]], chosen: [u.chosen[0], v.chosen[0]] };
  return new Surface(shapeFrom(layout, points, weights));
}

export function layoutOf({ shape }: Curve): Layout {
  return { axes: shape.net.axes, size: shape.size, chosen: shape.chosen };
}

export function segment(start: Vector, end: Vector): Curve {
  return curveFrom(chainLayout(1, 1), [start[0], start[1], start[2], end[0], end[1], end[2]]);
}
