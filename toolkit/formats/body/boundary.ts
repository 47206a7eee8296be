// CAD files bound a face by curves in space, which it shares with its neighbours. The mesher needs
// those. Users get a `Face`, whose loops in (u, v) are only worked out if they ask.

import { Face } from "../../face/face.js";
import type { FaceInSpace } from "../../mesh/mesher.js";
import { faceOf } from "../../mesh/project-face.js";
import type { Item } from "../model.js";

/** A symbol, so that a copy of the item keeps the boundary, and JSON does not see it. */
const BOUNDARY = /* @__PURE__ */ Symbol("boundary");

type BoundedItem = Item & { [BOUNDARY]?: FaceInSpace | Face };

const faces = /* @__PURE__ */ new WeakMap<FaceInSpace, Face>();

function faceFor(boundary: FaceInSpace | Face): Face {
  if (boundary instanceof Face) return boundary;
  const face = faces.get(boundary) ?? faceOf(boundary);
  faces.set(boundary, face);
  return face;
}

/** One getter serves all items. With one of its own, each would become a slow dictionary. */
const LAZY_FACE = {
  get(this: Required<BoundedItem>): Face {
    return faceFor(this[BOUNDARY]);
  },
};

/** Gives an item its boundary, whose surface must be the item's geometry. */
export function withBoundary(item: BoundedItem, boundary: FaceInSpace | Face): Item {
  item[BOUNDARY] = boundary;
  if (boundary.loops.length === 0) return item;
  item.trimmed = true;
  return Object.defineProperty(item, "face", LAZY_FACE);
}

/** What bounds an item, if anything does. One whose geometry has been replaced has only its `face`. */
export function boundaryOf(item: BoundedItem): FaceInSpace | Face | undefined {
  const boundary = item[BOUNDARY];
  return boundary?.surface === item.geometry ? boundary : item.face;
}

/** An item's face, also where the item is a copy. */
export function faceOfItem(item: Item): Face | undefined {
  const boundary = item.face ?? boundaryOf(item);
  return boundary instanceof Face ? boundary : boundary?.loops.length ? faceFor(boundary) : undefined;
}

/** Whether `faceOfItem` has anything to go by. It works nothing out. */
export function hasBoundary(item: BoundedItem): boolean {
  const own = Object.getOwnPropertyDescriptor(item, "face");
  return item[BOUNDARY]?.surface === item.geometry || own?.get !== undefined || item.face !== undefined;
}
