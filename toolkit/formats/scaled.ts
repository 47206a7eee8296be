// Items scaled along the axes, as by a change of unit or a mirror. Their trims, edges and assemblies go with them.

import type { Curve } from "../../bindings/spline/curve.js";
import { cached } from "../math/cached.js";
import type { EdgeInSpace } from "../mesh/trim-edges.js";
import { assemble, type AnySpline } from "../spline/assemble.js";
import type { Body, Item, Part } from "./model.js";
import { withGeometry } from "./trims.js";

/** Multiplies a coordinate by the factor of its axis. All factors are of one size, and may differ in sign. */
export type Scale = (x: number, axis: number) => number;

/** What is shared before is shared after, since that is how faces know their common edges and their body. */
function once<T extends object, R>(make: (from: T) => R): (from: T) => R {
  const made = new Map<T, R>();
  return (from) => cached(made, from, () => make(from));
}

/** Returns what scales each item of one model. Parameters stay. */
export function scaler(scale: Scale): (item: Item) => Item {
  const spline = <S extends AnySpline>({ shape }: S): S => {
    const { axes, dimension, points, weights } = shape.net;
    return assemble(
      axes,
      dimension,
      points.map((x, at) => scale(x, at % dimension)),
      weights,
    ) as S;
  };
  const sign = (axis: number): number => (axis < 3 ? Math.sign(scale(1, axis)) : 1);
  // The same motion between scaled coordinates.
  const motion = (matrix: readonly number[]): number[] =>
    matrix.map((x, at) => (at < 12 ? x * sign(at & 3) * sign(at >> 2) : at < 15 ? scale(x, at & 3) : x) + 0);
  const curve = once<Curve, Curve>(spline);
  const vertex = once((point: readonly number[]) => point.map(scale));
  const edge = once((own: EdgeInSpace) => ({
    ...own,
    curve: curve(own.curve),
    start: vertex(own.start),
    end: vertex(own.end),
  }));
  const part = once((own: Part): Part => ({
    ...own,
    matrix: motion(own.matrix),
    ...(own.parent && { parent: part(own.parent) }),
  }));
  const body = once((own: Body): Body => ({
    ...own,
    resolution: Math.abs(scale(own.resolution, 0)),
    placements: own.placements.map((placement) => ({
      ...placement,
      part: part(placement.part),
      matrix: motion(placement.matrix),
    })),
  }));
  return (item) =>
    Object.assign(
      withGeometry(item, spline(item.geometry), {
        edges: (loops) => loops.map((loop) => loop.map((use) => ({ ...use, edge: edge(use.edge) }))),
      }),
      item.body && { body: body(item.body) },
      item.part && { part: part(item.part) },
    );
}
