// An item of a CAD file is a view of one face of its body's boundary representation. The mesher takes
// that face. Users get a `Face`, whose loops in (u, v) are only worked out if they ask.

import { hasEdges, splineOf, type BrepFace } from "../../brep/model.js";
import { trimmedFaceOf } from "../../brep/trimmed-face.js";
import type { Face } from "../../face/face.js";
import type { Item } from "../model.js";

/** A symbol, so that a copy of the item stays a view of the same face, and JSON does not see it. */
const BREP_FACE = /* @__PURE__ */ Symbol("brep face");

type View = Item & { [BREP_FACE]?: BrepFace };

/** One getter serves all items. With one of its own, each would become a slow dictionary. */
const LAZY_FACE = {
  get(this: Required<View>): Face | undefined {
    return trimmedFaceOf(this[BREP_FACE]);
  },
};

/** Makes an item a view of a face, whose spline must be the item's geometry. */
export function asViewOf(item: View, face: BrepFace): Item {
  item[BREP_FACE] = face;
  if (!hasEdges(face) && !face.brep.faces.trimmed[face.face]) return item;
  item.trimmed = true;
  return Object.defineProperty(item, "face", LAZY_FACE);
}

/** The face that an item is a view of. One whose geometry has been replaced is no view any more. */
export function brepFaceOf(item: View): BrepFace | undefined {
  const face = item[BREP_FACE];
  return face && splineOf(face) === item.geometry ? face : undefined;
}

/** An item's `face`, also where the item is a copy, which lacks the getter. */
export function faceOfItem(item: Item): Face | undefined {
  const face = brepFaceOf(item);
  return item.face ?? (face && trimmedFaceOf(face));
}

/** Whether `faceOfItem` has anything to go by. It works nothing out. */
export function hasBoundary(item: Item): boolean {
  const property = Object.getOwnPropertyDescriptor(item, "face");
  return brepFaceOf(item) !== undefined || property?.get !== undefined || item.face !== undefined;
}
