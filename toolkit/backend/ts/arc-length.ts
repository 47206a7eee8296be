// The fallback for assembly/geometry/arc-length.ts, for any dimension and any weights.

import type { BackendChoice } from "../../../bindings/backend/dispatch.js";
import type { Net } from "../../../bindings/backend/net.js";
import { privateArray, Scratch } from "../../../bindings/backend/scratch.js";
import { formOf, positivePieces, type Piece } from "../../bezier/pieces.js";
import {
  applyRule,
  atNodes,
  EVEN_WEIGHT_RATIO,
  integrate,
  LEAF,
  NODES,
  type Estimate,
} from "../../bezier/quadrature.js";
import { frameOf } from "../../spline/model-frame.js";

interface Leaf extends Estimate {
  /** Its speeds at the nodes lie in this array, from `at` on. */
  speeds: Float64Array;
  at: number;
}

const scratch = {
  points: /* @__PURE__ */ new Scratch(),
  weights: /* @__PURE__ */ new Scratch(),
  slopes: /* @__PURE__ */ new Scratch(),
};

function estimateLengths(net: Net, pieces: Piece[], backend: BackendChoice | undefined): Leaf[] {
  const { p, width } = formOf(net);
  const { dimension } = net;
  const count = pieces.length * (p + 1);
  const offsets = scratch.points.take(count * dimension).subarray(0, count * dimension);
  const weights = scratch.weights.take(count).subarray(0, count);
  // Each piece about its first point, so that a small one keeps its digits. The homogeneous points that `area`
  // packs would need the values as well as the slopes, which takes twice as long without weights.
  for (let k = 0, i = 0; k < pieces.length; k++) {
    const { points } = pieces[k];
    const first = 1 / points[dimension];
    for (let at = 0; at < points.length; at += width, i++) {
      const reciprocal = 1 / points[at + dimension];
      for (let c = 0; c < dimension; c++) offsets[i * dimension + c] = points[at + c] * reciprocal - points[c] * first;
      weights[i] = points[at + dimension] * first;
    }
  }
  const out = scratch.slopes.take(pieces.length * NODES * dimension);
  atNodes(p)[1].apply(offsets, { dimension, weights: net.weights && weights, backend, out });
  const speeds = privateArray(pieces.length * NODES);
  for (let i = 0, at = 0; i < speeds.length; i++, at += dimension) {
    let square = 0;
    if (dimension === 3) square = out[at] * out[at] + out[at + 1] * out[at + 1] + out[at + 2] * out[at + 2];
    else for (let c = 0; c < dimension; c++) square += out[at + c] * out[at + c];
    speeds[i] = Math.sqrt(square);
  }
  return pieces.map((piece, k) => {
    const { value, error } = applyRule(speeds, k * NODES, 1);
    return { piece, value, error, axis: 0, speeds, at: k * NODES };
  });
}

/** The leaves, as `LEAF` describes them. */
export function leavesOf(net: Net, tolerance: number, backend: BackendChoice | undefined): Float64Array {
  const frame = frameOf([net]);
  const pieces = positivePieces(net, frame, EVEN_WEIGHT_RATIO);
  const found = integrate(pieces, tolerance / frame.unit, tolerance, 512, (batch) =>
    estimateLengths(net, batch, backend),
  );
  const leaves = new Float64Array(LEAF * found.length);
  found.forEach(({ piece, value, speeds, at }, k) => {
    leaves[LEAF * k] = piece.u0;
    leaves[LEAF * k + 1] = piece.u1;
    leaves[LEAF * k + 2] = value * frame.unit;
    for (let j = 0; j < NODES; j++) leaves[LEAF * k + 3 + j] = speeds[at + j] * frame.unit;
  });
  return leaves;
}
