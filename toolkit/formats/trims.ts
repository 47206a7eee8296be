// An item's trims, and how they follow it when it is copied.

import { Curve } from "../../bindings/spline/curve.js";
import { Surface } from "../../bindings/spline/surface.js";
import { splineOf, type IndexedBrep } from "../brep/model.js";
import { reversedBrep } from "../brep/transform-body.js";
import { mirroredLoops, reverse } from "../edit/reparameterise.js";
import { Face } from "../face/face.js";
import { cached } from "../math/cached.js";
import { asViewOf, brepFaceOf } from "./body/boundary.js";
import type { Item } from "./model.js";

/** A face that a user puts in an item trims it too, unless the item says that it is not trimmed. */
export function isTrimmed(item: Item): boolean {
  return item.trimmed ?? (item.face?.loops.length ?? 0) > 0;
}

/** The border of a surface's domain, as a loop. */
export function borderOf(surface: Surface): Curve[] {
  const [u, v] = surface.shape.net.axes;
  const points = [u.lo, v.lo, u.hi, v.lo, u.hi, v.hi, u.lo, v.hi, u.lo, v.lo];
  return [new Curve({ degree: 1, dimension: 2, points })];
}

/** A copy with another geometry under the same parameters, unless `mapLoops` says how they change. Not for a view of a body. */
export function withGeometry(
  item: Item,
  geometry: Item["geometry"],
  mapLoops = (loops: Face["loops"]): Face["loops"] => loops,
): Item {
  const { face } = item;
  if (!face || face.surface === geometry) return { ...item, geometry };
  return { ...item, geometry, face: new Face(geometry as Surface, mapLoops(face.loops)) };
}

/** A function of items that maps each body's model once, so that its faces go on sharing their edges. */
export function itemMapper(
  mapBrep: (brep: IndexedBrep) => IndexedBrep,
  mapOther: (item: Item) => Item,
): (item: Item) => Item {
  const mapped = new Map<IndexedBrep, IndexedBrep>();
  return (item) => {
    const given = brepFaceOf(item);
    if (!given) return mapOther(item);
    const face = { brep: cached(mapped, given.brep, () => mapBrep(given.brep)), face: given.face };
    return asViewOf({ ...item, geometry: splineOf(face) }, face);
  };
}

/** The surfaces facing the other way, as they must after a mirror. Anything else stays as it is. */
export function turnedOver(items: readonly Item[]): Item[] {
  const turn = (item: Item): Item => {
    if (!(item.geometry instanceof Surface)) return item;
    const surface = reverse(item.geometry, { axis: 0 });
    return withGeometry(item, surface, (loops) => mirroredLoops(loops, surface, 0));
  };
  return items.map(itemMapper(reversedBrep, turn));
}
