// Items scaled along the axes, as by a change of unit or a mirror. Their trims, bodies and assemblies go with them.

import { transformBrep } from "../brep/transform-body.js";
import { cached } from "../math/cached.js";
import { scaling } from "../math/matrix.js";
import { assemble, type AnySpline } from "../spline/assemble.js";
import type { Body, Item, Part } from "./model.js";
import { itemMapper, withGeometry } from "./trims.js";

/** Multiplies a coordinate by the factor of its axis. All factors are of one size, and may differ in sign. */
export type Scale = (x: number, axis: number) => number;

/** What is shared before is shared after, since that is how faces know their body, and parts their parent. */
function once<T extends object, R>(make: (from: T) => R): (from: T) => R {
  const made = new Map<T, R>();
  return (from) => cached(made, from, () => make(from));
}

/** Returns what scales each item of one model. Parameters stay. */
export function scaler(scale: Scale): (item: Item) => Item {
  const spline = <S extends AnySpline>({ shape }: S): S => {
    const { axes, dimension, points, weights } = shape.net;
    const scaled = points.map((x, at) => scale(x, at % dimension));
    return assemble(axes, dimension, scaled, weights) as S;
  };
  const sign = (axis: number): number => (axis < 3 ? Math.sign(scale(1, axis)) : 1);
  // The same motion between scaled coordinates.
  const motion = (matrix: readonly number[]): number[] =>
    matrix.map((x, at) => (at < 12 ? x * sign(at & 3) * sign(at >> 2) : at < 15 ? scale(x, at & 3) : x) + 0);
  const part = once((given: Part): Part => ({
    ...given,
    matrix: motion(given.matrix),
    ...(given.parent && { parent: part(given.parent) }),
  }));
  const body = once((given: Body): Body => ({
    ...given,
    resolution: Math.abs(scale(given.resolution, 0)),
    placements: given.placements.map((placement) => ({
      ...placement,
      part: part(placement.part),
      matrix: motion(placement.matrix),
    })),
  }));
  const matrix = scaling(scale(1, 0), scale(1, 1), scale(1, 2));
  const scaled = itemMapper(
    (brep) => transformBrep(brep, matrix),
    (item) => withGeometry(item, spline(item.geometry)),
  );
  return (item) =>
    Object.assign(scaled(item), item.body && { body: body(item.body) }, item.part && { part: part(item.part) });
}
