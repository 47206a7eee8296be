// Points of a curve that is asked for only a few, as each edge of a CAD file is. `curve.point` first
// makes a polynomial of each span, which costs as much as twenty points and stays in memory.

import type { Net } from "../../bindings/backend/net.js";
import { notFinite } from "../../bindings/backend/not-finite.js";
import { coxDeBoor } from "../../bindings/backend/ts/cox-de-boor.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";

const basis = /* @__PURE__ */ new Float64Array(MAX_DEGREE + 1);
const position = /* @__PURE__ */ new Float64Array(3);

/** Writes x, y and z, which is 0 for a curve in the plane. The default `out` is used again by the next call. */
export function curvePoint(net: Net, t: number, out: Float64Array = position): Float64Array {
  const { points, weights, weightScale, dimension } = net;
  const axis = net.axes[0];
  const first = axis.locate(t);
  coxDeBoor(axis, first, t, 0, basis, 0);
  let w = 1;
  if (weights) {
    w = 0;
    for (let i = 0; i <= axis.degree; i++) w += basis[i] *= weights[first + i] * weightScale;
    if (w === 0) throw notFinite(w, [t], 1);
  }
  let x = 0;
  let y = 0;
  let z = 0;
  // Each factor is divided on its own, so that a clamped end is its control point exactly.
  for (let i = 0, at = first * dimension; i <= axis.degree; i++, at += dimension) {
    const factor = basis[i] / w;
    x += factor * points[at];
    y += factor * points[at + 1];
    if (dimension > 2) z += factor * points[at + 2];
  }
  out[0] = x;
  out[1] = y;
  out[2] = z;
  return out;
}
