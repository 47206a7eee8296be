import { checkOptions } from "../../bindings/spline/check.js";
import { netOf } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { formOf, positivePieces, type Form, type Piece } from "../common/bezier-pieces.js";
import { frameOf } from "../common/model-frame.js";
import {
  applyRule,
  atNodes,
  EVEN_SHARE,
  integrate,
  NODES,
  runningTotals,
  WEIGHTS,
  type Estimate,
} from "../common/quadrature.js";
import { readTolerance, type MeasureOptions } from "../common/tolerance.js";

/** Each piece about its own first point, so that a small one keeps its digits. */
function packed(pieces: readonly Piece[], width: number): Float64Array {
  const out = new Float64Array(pieces.length * pieces[0].points.length);
  let to = 0;
  for (const { points } of pieces) {
    const reciprocal = 1 / points[width - 1];
    for (let at = 0; at < points.length; at += width) {
      const share = points[at + width - 1] * reciprocal;
      for (let c = 0; c < width - 1; c++) out[to++] = (points[at + c] - share * points[c]) * reciprocal;
      out[to++] = share;
    }
  }
  return out;
}

function estimateAreas(pieces: Piece[], { p, q, width }: Form, { backend }: MeasureOptions): Estimate[] {
  const dimension = width - 1;
  const points = packed(pieces, width);
  // Along u a patch is a curve of whole rows. What that leaves is curves along v, end to end.
  const rows = atNodes(p).map((matrix) => matrix.apply(points, { dimension: (q + 1) * width, backend }));
  const [values, alongU, alongV] = [
    [0, 0],
    [1, 0],
    [0, 1],
  ].map(([du, dv]) => atNodes(q)[dv].apply(rows[du], { dimension: width, backend }));
  const densities = new Float64Array(NODES * NODES);
  const [su, sv] = [new Float64Array(dimension), new Float64Array(dimension)];
  return pieces.map((piece, k) => {
    for (let i = 0, at = k * densities.length * width; i < densities.length; i++, at += width) {
      const w = values[at + dimension];
      let square = 0;
      for (let c = 0; c < dimension; c++) {
        const x = values[at + c] / w;
        su[c] = alongU[at + c] - alongU[at + dimension] * x;
        sv[c] = alongV[at + c] - alongV[at + dimension] * x;
        // The minors, which are the cross product in any dimension. E G - F² would cancel.
        for (let d = 0; d < c; d++) square += (su[c] * sv[d] - su[d] * sv[c]) ** 2;
      }
      densities[i] = Math.sqrt(square) / (w * w);
    }
    let [value, errorU, errorV] = [0, 0, 0];
    for (let i = 0; i < NODES; i++) {
      errorU += WEIGHTS[i] * applyRule(densities, i, NODES).error;
      const row = applyRule(densities, i * NODES, 1);
      value += WEIGHTS[i] * row.value;
      errorV += WEIGHTS[i] * row.error;
    }
    return { piece, value, error: errorU + errorV, axis: +(errorV > errorU) };
  });
}

export type AreaOptions = MeasureOptions;

/** The area within `tolerance`: by default a millionth of the square of the surface's size. */
export function area(surface: Surface, options: AreaOptions = {}): number {
  const net = netOf("surface", surface, [2]);
  const frame = frameOf([net]);
  const square = frame.diagonal ** 2;
  const tolerance = readTolerance(
    checkOptions(options, ["tolerance", "backend"]).tolerance,
    1e-6 * square,
    4 * Number.EPSILON * square,
  );
  const form = formOf(net);
  const leaves = integrate(
    positivePieces(net, frame, EVEN_SHARE),
    form,
    tolerance / frame.unit ** 2,
    tolerance,
    32,
    (pieces) => estimateAreas(pieces, form, options),
  );
  return runningTotals(leaves.length, (i) => leaves[i].value)[leaves.length] * frame.unit ** 2;
}
