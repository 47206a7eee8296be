import { checkOptions } from "../../bindings/spline/check.js";
import { netOf } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { formOf, positivePieces, type Form, type Piece } from "../bezier/pieces.js";
import {
  applyRule,
  atNodes,
  EVEN_WEIGHT_RATIO,
  integrate,
  NODES,
  runningTotals,
  WEIGHTS,
  type Estimate,
} from "../bezier/quadrature.js";
import { trimmedDomainOf } from "../face/domain.js";
import type { Face } from "../face/face.js";
import { isTrimmed, untrimmed } from "../face/parts.js";
import type { DomainCell } from "../region/domain-cell.js";
import type { TrimmedDomain } from "../region/trimmed-domain.js";
import { frameOf } from "../spline/model-frame.js";
import { readTolerance, type MeasureOptions } from "../spline/tolerance.js";
import { trimmedIntegral } from "./trimmed-integral.js";

interface AreaEstimate extends Estimate {
  /** For a piece that a trim passes through. */
  trimmed?: { cell: DomainCell; densities: Float64Array };
}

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

function estimateAreas(
  pieces: Piece[],
  { p, q, width }: Form,
  { backend }: MeasureOptions,
  region?: TrimmedDomain,
): AreaEstimate[] {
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
    const cell = region?.cellOf(piece);
    if (cell?.isEmpty) return { piece, value: 0, error: 0, axis: 0 };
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
    const trimmed = cell && !cell.isFull ? { cell, densities: densities.slice() } : undefined;
    return { piece, value, error: errorU + errorV, axis: +(errorV > errorU), trimmed };
  });
}

export type AreaOptions = MeasureOptions;

/** The area of a surface or a face within `tolerance`: by default a millionth of the square of the surface's size. */
export function area(surface: Surface | Face, options: AreaOptions = {}): number {
  const net = netOf("surface", untrimmed(surface), [2]);
  const region = isTrimmed(surface) ? trimmedDomainOf(surface) : undefined;
  const frame = frameOf([net]);
  const square = frame.diagonal ** 2;
  const tolerance = readTolerance(
    checkOptions(options, ["tolerance", "backend"]).tolerance,
    1e-6 * square,
    4 * Number.EPSILON * square,
  );
  const form = formOf(net);
  // The trims get half of it.
  const budget = tolerance / frame.unit ** 2 / (region ? 2 : 1);
  const leaves = integrate(positivePieces(net, frame, EVEN_WEIGHT_RATIO), budget, tolerance, 32, (pieces) =>
    estimateAreas(pieces, form, options, region),
  );
  const cut = leaves.filter(({ trimmed }) => trimmed).length;
  for (const leaf of leaves)
    if (leaf.trimmed) leaf.value = trimmedIntegral(leaf.trimmed.cell, leaf.trimmed.densities, budget / cut);
  return runningTotals(leaves.length, (i) => leaves[i].value)[leaves.length] * frame.unit ** 2;
}
