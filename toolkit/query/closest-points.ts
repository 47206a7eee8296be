import type { Net } from "../../bindings/backend/net.js";
import { evaluateList } from "../../bindings/spline/batch.js";
import { checkOptions } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { readQueries } from "../common/arguments.js";
import { formOf, positivePieces } from "../common/bezier-pieces.js";
import { justBefore, multiplicity } from "../common/knot-vector.js";
import { frameOf, inFrame, type ModelFrame } from "../common/model-frame.js";
import { readTolerance, type MeasureOptions } from "../common/tolerance.js";
import { Nearest } from "./squared-distance.js";

export interface ClosestPoints {
  /** u for each query, or u and v. */
  parameters: Float64Array;
  points: Float64Array;
  distances: Float64Array;
}

/** The search leaves half the digits of a parameter, and each step doubles them. */
const NEWTON_STEPS = 3;
const BATCH = 4096;

/** A distance is flat at its minimum, so the search fixes its value but not its place. Newton's method does. */
function polish(
  net: Net,
  queries: Float64Array,
  parameters: Float64Array,
  lows: Float64Array,
  highs: Float64Array,
  { backend }: MeasureOptions,
): void {
  const { dimension } = net;
  const rank = net.axes.length;
  const at = (us: Float64Array, derivative: unknown): Float64Array =>
    evaluateList(net, us, { derivative, backend }) as Float64Array;
  const offsetsAt = (us: Float64Array): Float64Array => at(us, 0).map((x, i) => x - queries[i]);
  const dot = (a: Float64Array, b: Float64Array, i: number): number => {
    let sum = 0;
    for (let c = i * dimension; c < (i + 1) * dimension; c++) sum += a[c] * b[c];
    return sum;
  };
  const offsets = offsetsAt(parameters);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const zeros = new Float64Array(queries.length);
    const [su, suu, sv = zeros, svv = zeros, suv = zeros] = (
      rank === 1
        ? [1, 2]
        : [
            [1, 0],
            [2, 0],
            [0, 1],
            [0, 2],
            [1, 1],
          ]
    ).map((orders) => at(parameters, orders));
    const trial = parameters.slice();
    for (let i = 0, k = 0; k < parameters.length; i++, k += rank) {
      const [gu, gv] = [dot(offsets, su, i), dot(offsets, sv, i)];
      const [huu, hvv] = [dot(su, su, i) + dot(offsets, suu, i), dot(sv, sv, i) + dot(offsets, svv, i)];
      // A parameter stays if it presses against its bound, or if it has no effect, as at a pole.
      const free = (j: number, g: number, h: number): boolean =>
        h > 0 && (g > 0 ? parameters[j] > lows[j] : parameters[j] < highs[j]);
      const [freeU, freeV] = [free(k, gu, huu), rank > 1 && free(k + 1, gv, hvv)];
      const mixed = dot(su, sv, i) + dot(offsets, suv, i);
      const huv = freeU && freeV && mixed * mixed < huu * hvv ? mixed : 0;
      const move = (j: number, by: number): void =>
        void (trial[j] = Math.min(Math.max(trial[j] - by, lows[j]), highs[j]));
      if (freeU) move(k, huv ? (gu * hvv - gv * huv) / (huu * hvv - huv * huv) : gu / huu);
      if (freeV) move(k + 1, huv ? (gv * huu - gu * huv) / (huu * hvv - huv * huv) : gv / hvv);
    }
    if (trial.every((u, k) => Math.abs(u - parameters[k]) <= 4 * Number.EPSILON * Math.abs(u))) return;
    const moved = offsetsAt(trial);
    for (let i = 0; i < parameters.length / rank; i++) {
      const distance = Math.sqrt(dot(offsets, offsets, i));
      if (Math.sqrt(dot(moved, moved, i)) > distance + 8 * Number.EPSILON * (1 + distance)) continue;
      for (let k = i * rank; k < (i + 1) * rank; k++) parameters[k] = trial[k];
      for (let c = i * dimension; c < (i + 1) * dimension; c++) offsets[c] = moved[c];
    }
  }
}

const indexes = /* @__PURE__ */ new WeakMap<Net, { frame: ModelFrame; local: Net; nearest: Nearest }>();

export type ClosestPointsOptions = MeasureOptions;

/** The point of the whole spline that is nearest to each query, within `tolerance`: by default 1e-12 of its size. */
export function closestPoints(
  spline: Curve | Surface,
  queries: Numbers | ArrayLike<Numbers>,
  options: ClosestPointsOptions = {},
): ClosestPoints {
  const net = netOf("spline", spline, [1, 2]);
  const { axes, dimension } = net;
  const given = readQueries("queries", queries, dimension);
  let index = indexes.get(net);
  if (!index) {
    const frame = frameOf([net]);
    index = { frame, local: inFrame(net, frame), nearest: new Nearest(positivePieces(net, frame, 1e-3), formOf(net)) };
    indexes.set(net, index);
  }
  const { frame, local, nearest } = index;
  const slack =
    readTolerance(
      checkOptions(options, ["tolerance", "backend"]).tolerance,
      1e-12 * frame.diagonal,
      Number.EPSILON * frame.diagonal,
    ) / frame.unit;
  const rank = axes.length;
  const count = given.length / dimension;
  const parameters = new Float64Array(count * rank);
  for (let start = 0; start < count; start += BATCH) {
    const end = Math.min(count, start + BATCH);
    const batch = given
      .subarray(start * dimension, end * dimension)
      .map((x, i) => (x - frame.center[i % dimension]) / frame.unit);
    const own = parameters.subarray(start * rank, end * rank);
    const [lows, highs, ends] = [own.slice(), own.slice(), own.slice()];
    nearest.find(batch, slack, (i, piece, u, v) => {
      for (let a = 0, k = i * rank; a < rank; a++, k++) {
        const [low, high] = a === 0 ? [piece.u0, piece.u1] : [piece.v0, piece.v1];
        lows[k] = low;
        highs[k] = Math.max(justBefore(high), low);
        own[k] = Math.min(a === 0 ? u : v, highs[k]);
        // At a break, the knot itself belongs to the other side.
        ends[k] = high === axes[a].hi || multiplicity(axes[a].knots, high) <= axes[a].degree ? high : highs[k];
      }
    });
    polish(local, batch, own, lows, highs, options);
    own.forEach((u, k) => (own[k] = u === highs[k] && u > lows[k] ? ends[k] : u));
  }
  const points = evaluateList(net, parameters, { backend: options.backend }) as Float64Array;
  const distances = new Float64Array(count);
  points.forEach((x, i) => (distances[Math.floor(i / dimension)] += ((x - given[i]) / frame.unit) ** 2));
  return { parameters, points, distances: distances.map((square) => Math.sqrt(square) * frame.unit) };
}
