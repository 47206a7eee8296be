// Positions and unit normals at scattered parameters of a Bézier net. The fallback for assembly/mesher/surface-vertices.ts.

import { netTangents, TANGENTS } from "../../bezier/derivatives.js";
import { VERTEX, type BezierNet, type Rectangle } from "../../bezier/net.js";
import { crossInto, dotAt } from "../../math/vector.js";

/** A tangent this far below the coordinates, over its span, has too few digits to give a normal. */
const TRUSTED_TANGENT = 1e-8;
/** Nor have two tangents that are this near to parallel. */
const TRUSTED_SINE = 1e-7;

const tangents = /* @__PURE__ */ new Float64Array(TANGENTS);

/** Writes a `VERTEX` for each (u, v) from number `from` up to `to`. */
export function evaluateVertices(
  net: BezierNet,
  uvs: ArrayLike<number>,
  from: number,
  to: number,
  within: Rectangle,
  out: Float64Array,
): void {
  const least = (TRUSTED_TANGENT * net.source.magnitude) ** 2;
  for (let i = from, at = VERTEX * from; i < to; i++, at += VERTEX) {
    netTangents(net, uvs[2 * i], uvs[2 * i + 1], within, tangents);
    // Over the span, so that the size of the parameters cannot make a product overflow.
    for (let c = 3; c < 9; c++) tangents[c] *= tangents[c < 6 ? 9 : 10];
    const e = dotAt(tangents, 3, tangents, 3);
    const g = dotAt(tangents, 6, tangents, 6);
    crossInto(tangents, 3, tangents, 6, 1, out, at + 3);
    const square = dotAt(out, at + 3, out, at + 3);
    const scale = e > least && g > least && square > TRUSTED_SINE * TRUSTED_SINE * e * g ? 1 / Math.sqrt(square) : 0;
    for (let c = 0; c < 3; c++) {
      out[at + c] = tangents[c];
      out[at + 3 + c] *= scale;
    }
  }
}
