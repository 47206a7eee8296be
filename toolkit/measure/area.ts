// The area of a surface or a face, by adaptive quadrature of |Su × Sv| over its Bézier patches.

import { checkOptions } from "../../bindings/spline/check.js";
import { netOf } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { positivePieces, type Piece } from "../bezier/pieces.js";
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
  /** For a piece that a trim passes through: its cell, and |Su × Sv| at the nodes. */
  trimmed?: { cell: DomainCell; densities: Float64Array };
}

/** The pieces' points end to end. Each piece is moved so that its first point is the origin, and a small one keeps its digits. */
function packed(pieces: readonly Piece[], width: number): Float64Array {
  const out = new Float64Array(pieces.length * pieces[0].points.length);
  let to = 0;
  for (const { points } of pieces) {
    const reciprocal = 1 / points[width - 1];
    for (let at = 0; at < points.length; at += width) {
      const weight = points[at + width - 1] * reciprocal;
      for (let c = 0; c < width - 1; c++) out[to++] = (points[at + c] - weight * points[c]) * reciprocal;
      out[to++] = weight;
    }
  }
  return out;
}

function estimateAreas(pieces: Piece[], { backend }: MeasureOptions, domain?: TrimmedDomain): AreaEstimate[] {
  const { p, q, width } = pieces[0].form;
  const dimension = width - 1;
  const points = packed(pieces, width);
  // Along u, a patch is evaluated as a curve whose points are whole rows. That leaves curves along v, end to end.
  const rows = atNodes(p).map((matrix) => matrix.apply(points, { dimension: (q + 1) * width, backend }));
  const evaluate = (du: number, dv: number): Float64Array =>
    atNodes(q)[dv].apply(rows[du], { dimension: width, backend });
  const [values, alongU, alongV] = [evaluate(0, 0), evaluate(1, 0), evaluate(0, 1)];
  const densities = new Float64Array(NODES * NODES);
  const [su, sv] = [new Float64Array(dimension), new Float64Array(dimension)];
  return pieces.map((piece, k) => {
    const cell = domain?.cellOf(piece);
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
  const domain = isTrimmed(surface) ? trimmedDomainOf(surface) : undefined;
  const frame = frameOf([net]);
  const square = frame.diagonal ** 2;
  const given = checkOptions(options, ["tolerance", "backend"]).tolerance;
  const tolerance = readTolerance(given, 1e-6 * square, 4 * Number.EPSILON * square);
  // On a face, half of the tolerance is kept for the integrals along the trims.
  const budget = tolerance / frame.unit ** 2 / (domain ? 2 : 1);
  const estimates = integrate(positivePieces(net, frame, EVEN_WEIGHT_RATIO), budget, tolerance, 32, (pieces) =>
    estimateAreas(pieces, options, domain),
  );
  const cut = estimates.filter(({ trimmed }) => trimmed).length;
  for (const estimate of estimates)
    if (estimate.trimmed)
      estimate.value = trimmedIntegral(estimate.trimmed.cell, estimate.trimmed.densities, budget / cut);
  return runningTotals(estimates.length, (i) => estimates[i].value)[estimates.length] * frame.unit ** 2;
}
