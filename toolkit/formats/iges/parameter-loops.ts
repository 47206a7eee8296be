// Trims that a file gives only in (u, v).

import { privateArray } from "../../../bindings/backend/scratch.js";
import { Curve } from "../../../bindings/spline/curve.js";
import { shapeOf } from "../../../bindings/spline/definition.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { approximate } from "../../brep/approximate.js";
import { sampleParameters } from "../../brep/basis-curve.js";
import { useOf } from "../../brep/mend.js";
import { layoutOf, pointOf } from "../../brep/splines.js";
import { endOf, startOf, reversedLoop, type Loop, type Coedge } from "../../brep/topology.js";
import { clamp } from "../../edit/knots.js";
import { reverse } from "../../edit/reparameterise.js";
import { Face } from "../../face/face.js";
import { Box } from "../../math/box.js";
import type { Vector } from "../../math/vector.js";
import { borderOf } from "../trims.js";
import type { IgesFile } from "./file.js";

/** In two dimensions, the right way round, and ending on its vertices. */
function planar(use: Coedge): Curve {
  const { curve } = use.edge;
  const { knots, degree } = curve.shape.net.axes[0];
  const open = knots[0] === knots[degree] && knots.at(-1) === knots.at(-1 - degree) ? curve : clamp(curve);
  const directed = use.reversed ? reverse(open) : open;
  const { points, weights, size } = directed.shape.net;
  const flat = privateArray(2 * size);
  for (let at = 2; at < flat.length - 2; at++) flat[at] = points[at + (at >> 1)];
  for (let c = 0; c < 2; c++) {
    flat[c] = startOf(use)[c];
    flat[flat.length - 2 + c] = endOf(use)[c];
  }
  return new Curve(shapeOf(layoutOf(directed), 2, flat, weights) as never);
}

/** Undefined if the loops are too sloppy for a `Face`. With `hasBorder`, the surface's own is one more. */
export function faceWithin(surface: Surface, loops: readonly Loop[], hasBorder: boolean): Face | undefined {
  const curves = loops.map((loop) => loop.map(planar));
  try {
    return new Face(surface, hasBorder ? [borderOf(surface), ...curves] : curves);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The edges in space that follow a loop in (u, v), a span at a time. They are not yet chained. */
export function lifted(file: IgesFile, loop: Loop, pointAt: (uv: Vector) => number[]): Coedge[] {
  const closeness = { error: 1e-6, mostPieces: 128, spend: (points: number): void => void file.spend(8 * points) };
  return loop.flatMap(({ edge: { curve }, reversed }) => {
    const breaks = sampleParameters(curve, 1);
    const uses = breaks.slice(1).flatMap((to, span) => {
      const { spline } = approximate([[breaks[span], to]], (t) => pointAt(pointOf(curve, t)), closeness);
      const { points, magnitude } = spline.shape.net;
      // Along a pole there is no edge.
      return new Box().add(points).diagonal > 1e-12 * magnitude ? [useOf(spline as Curve)] : [];
    });
    return reversed ? reversedLoop(uses) : uses;
  });
}
