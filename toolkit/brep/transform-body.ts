// A whole body moved, or turned inside out.

import { mirroredLoops } from "../edit/mirror-loops.js";
import { reverse } from "../edit/reparameterise.js";
import { transform } from "../edit/transform.js";
import { Face } from "../face/face.js";
import { applied } from "../math/matrix.js";
import { norm3, type Vector } from "../math/vector.js";
import { mapBrep, type LinkedFace } from "./indexing.js";
import type { IndexedBrep } from "./model.js";
import { reversedLoop } from "./topology.js";
import { transformBasisSurface, transformCurve } from "./transform.js";

/** The same face with the opposite normal. */
export function reversedFace({ basis, reversed, spline, loops, trimmed, entity }: LinkedFace): LinkedFace {
  const turned = reverse(spline);
  return {
    basis,
    reversed: !reversed,
    spline: turned,
    loops: loops.map(reversedLoop),
    trimmed: trimmed && new Face(turned, mirroredLoops(trimmed.loops, turned, 0)),
    entity,
  };
}

export const reversedBrep = (brep: IndexedBrep): IndexedBrep => mapBrep(brep, { face: reversedFace });

/** `matrix` is a similarity. As for a surface, a mirror leaves the faces pointing inward. */
export function transformBrep(brep: IndexedBrep, matrix: Vector): IndexedBrep {
  return mapBrep(brep, {
    vertex: (vertex) => applied(matrix, vertex),
    edge: (edge) => ({ ...edge, ...transformCurve(edge, matrix), gap: edge.gap * norm3(matrix) }),
    face(face) {
      const { basis, factors } = transformBasisSurface(face.basis, matrix);
      const spline = transform(face.spline, matrix);
      const trimmed = face.trimmed && new Face(spline, face.trimmed.loops);
      return { ...face, basis, reversed: face.reversed !== factors[0] * factors[1] < 0, spline, trimmed };
    },
  });
}
