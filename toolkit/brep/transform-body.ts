// A whole body moved, or turned inside out.

import { mirroredLoops, reverse } from "../edit/reparameterise.js";
import { transform } from "../edit/transform.js";
import { Face } from "../face/face.js";
import { applyToPoints } from "../math/matrix.js";
import { norm3, type Vector } from "../math/vector.js";
import { indexShells, linkedShells, type LinkedFace } from "./indexing.js";
import type { IndexedBrep } from "./model.js";
import { reversedLoop } from "./topology.js";
import { transformBasisSurface, transformCurve } from "./transform.js";

/** The same face with the opposite normal. */
export function reversedFace(face: LinkedFace): LinkedFace {
  const spline = reverse(face.spline);
  const trimmed = face.trimmed && new Face(spline, mirroredLoops(face.trimmed.loops, spline, 0));
  return { ...face, reversed: !face.reversed, spline, loops: face.loops.map(reversedLoop), trimmed };
}

export function reversedBrep(brep: IndexedBrep): IndexedBrep {
  return indexShells(linkedShells(brep).map(({ faces, isVoid }) => ({ faces: faces.map(reversedFace), isVoid })));
}

/** `matrix` is a similarity. As for a surface, a mirror leaves the faces pointing inward. */
export function transformBrep(brep: IndexedBrep, matrix: Vector): IndexedBrep {
  const shells = linkedShells({ ...brep, vertices: applyToPoints(matrix, brep.vertices.slice()) });
  const faces = shells.flatMap((shell) => shell.faces);
  for (const edge of new Set(faces.flatMap(({ loops }) => loops.flat()).map((coedge) => coedge.edge)))
    Object.assign(edge, transformCurve(edge, matrix), { gap: edge.gap * norm3(matrix) });
  for (const face of faces) {
    const { basis, factors } = transformBasisSurface(face.basis, matrix);
    face.basis = basis;
    face.reversed = face.reversed !== factors[0] * factors[1] < 0;
    face.spline = transform(face.spline, matrix);
    face.trimmed &&= new Face(face.spline, face.trimmed.loops);
  }
  return indexShells(shells);
}
