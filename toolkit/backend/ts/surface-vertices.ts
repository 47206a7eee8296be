// Positions and unit normals at scattered parameters of a Bézier net. The fallback for assembly/mesher/surface-vertices.ts.

import { netTangents, TANGENTS } from "../../bezier/derivatives.js";
import { VERTEX, type BezierNet, type Rectangle } from "../../bezier/net.js";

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
    let e = 0;
    let g = 0;
    for (let c = 0; c < 3; c++) {
      out[at + c] = tangents[c];
      e += (tangents[3 + c] *= tangents[9]) * tangents[3 + c];
      g += (tangents[6 + c] *= tangents[10]) * tangents[6 + c];
    }
    const x = tangents[4] * tangents[8] - tangents[5] * tangents[7];
    const y = tangents[5] * tangents[6] - tangents[3] * tangents[8];
    const z = tangents[3] * tangents[7] - tangents[4] * tangents[6];
    const square = x * x + y * y + z * z;
    const scale = e > least && g > least && square > TRUSTED_SINE * TRUSTED_SINE * e * g ? 1 / Math.sqrt(square) : 0;
    out[at + 3] = x * scale;
    out[at + 4] = y * scale;
    out[at + 5] = z * scale;
  }
}
