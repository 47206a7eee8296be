// An item's trims, and how they follow it when it is copied.

import { Curve } from "../../bindings/spline/curve.js";
import { Surface } from "../../bindings/spline/surface.js";
import { reverse } from "../edit/reparameterise.js";
import { transform } from "../edit/transform.js";
import { Face } from "../face/face.js";
import type { FaceInSpace } from "../mesh/mesher.js";
import { boundaryOf, withBoundary } from "./body/boundary.js";
import type { Item } from "./model.js";

/** A face that a user puts in an item trims it too, unless the item says that it is not trimmed. */
export function isTrimmed(item: Item): boolean {
  return item.trimmed ?? (item.face?.loops.length ?? 0) > 0;
}

/** The loops of a surface whose axis was reversed. */
export function mirroredLoops(loops: Face["loops"], surface: Surface, axis: number): Face["loops"] {
  const { lo, hi } = surface.shape.net.axes[axis];
  const matrix = axis === 0 ? [-1, 0, 0, 1, lo + hi, 0] : [1, 0, 0, -1, 0, lo + hi];
  return loops.map((loop) => loop.map((curve) => transform(curve, matrix)));
}

/** The border of a surface's domain, as a loop. */
export function borderOf(surface: Surface): Curve[] {
  const [u, v] = surface.shape.net.axes;
  const points = [u.lo, v.lo, u.hi, v.lo, u.hi, v.hi, u.lo, v.hi, u.lo, v.lo];
  return [new Curve({ degree: 1, dimension: 2, points })];
}

/** A copy with another geometry. Its loops in (u, v) and its edges in space go through the maps that are given. */
export function withGeometry(
  item: Item,
  geometry: Item["geometry"],
  maps: {
    loops?: (loops: Face["loops"]) => Face["loops"];
    edges?: (loops: FaceInSpace["loops"]) => FaceInSpace["loops"];
  } = {},
): Item {
  const [copy, surface, boundary] = [{ ...item, geometry }, geometry as Surface, boundaryOf(item)];
  if (!boundary) return copy;
  if (!(boundary instanceof Face))
    return withBoundary(copy, { ...boundary, surface, loops: maps.edges?.(boundary.loops) ?? boundary.loops });
  const face =
    boundary.surface === surface ? boundary : new Face(surface, maps.loops?.(boundary.loops) ?? boundary.loops);
  return "face" in copy ? { ...copy, face } : withBoundary(copy, face);
}

/** A surface facing the other way, as it must after a mirror. Anything else stays as it is. */
export function turnedOver(item: Item): Item {
  if (!(item.geometry instanceof Surface)) return item;
  const surface = reverse(item.geometry, { axis: 0 });
  return withGeometry(item, surface, {
    loops: (loops) => mirroredLoops(loops, surface, 0),
    edges: (loops) => loops.map((loop) => loop.map((use) => ({ ...use, reversed: !use.reversed })).reverse()),
  });
}
