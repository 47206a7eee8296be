// Chooses the vertices of a trimming edge: as few as keep each segment's sag and turning angle within the tolerances,
// spaced so that every segment uses about the same part of them.
//
// An edge may be a curve on a surface, which has no control polygon in space to bound it. So its sag is measured at
// samples, several in each span and each segment, and a fifth of the tolerance is held back for what they miss.

import type { Net } from "../../bindings/backend/net.js";
import { Scratch } from "../../bindings/backend/scratch.js";
import { squareToSegment } from "../bezier/convex-hull.js";
import { positivePieces } from "../bezier/pieces.js";
import { length3 } from "../math/vector.js";
import { firstAbove } from "../spline/knot-vector.js";
import { frameOf } from "../spline/model-frame.js";
import { edgeVertexOf, type EdgeCurve, type EdgeVertex } from "./edge.js";
import type { MeshJob } from "./job.js";

/** The fraction of the chordal tolerance that a segment's sampled sag may use. */
const SAG_FRACTION = 0.8;
/** The most that a segment may turn, in radians, so that a hole far below the tolerance still gets four sides. */
const WIDEST_TURN = 1.7;
/** A kink of more than this, in radians, is always a vertex. */
const CORNER = 0.1;
/** A few more segments than the estimate cost less than halving those that then fail. */
const MARGIN = 1.03;
const MAX_DEPTH = 24;
const MANY_SPANS = 8;
/** Weights count as even while the least is more than this fraction of the greatest. */
const EVEN_WEIGHTS = 0.25;

const position = /* @__PURE__ */ new Float64Array(3);
const sampleScratch = /* @__PURE__ */ new Scratch();

// Offsets into a `SmoothArc`'s positions: the two ends of a chord, a point between them, and then the samples.
const START = 0;
const END = 3;
const BETWEEN = 6;
const SAMPLES = 9;

/** The angle by which a polyline turns at the point that starts at `at`. NaN if a leg is no longer than `noise`. */
function turnAt(points: Float64Array, dimension: number, at: number, noise: number): number {
  let product = 0;
  let before = 0;
  let after = 0;
  for (let k = at; k < at + dimension; k++) {
    const incoming = points[k] - points[k - dimension];
    const outgoing = points[k + dimension] - points[k];
    product += incoming * outgoing;
    before += incoming * incoming;
    after += outgoing * outgoing;
  }
  const cosine = product / Math.sqrt(before) / Math.sqrt(after);
  return Math.min(before, after) > noise * noise ? Math.acos(Math.min(Math.max(cosine, -1), 1)) : NaN;
}

/** Whether a curve has a corner at the knot with index `first` and multiplicity `copies`. */
function isCorner({ axes, points, dimension }: Net, first: number, copies: number): boolean {
  if (copies !== axes[0].degree) return copies > axes[0].degree;
  return !(turnAt(points, dimension, (first - 1) * dimension, 0) < CORNER);
}

/**
 * Uneven weights crowd a curve's shape into a small range of parameters, where even samples would miss it. So its spans
 * are halved until each piece has even weights. Returns where the pieces start.
 */
function evenWeightBreaks(curve: Net): number[] {
  return [...new Set(positivePieces(curve, frameOf([curve]), EVEN_WEIGHTS).map(({ u0 }) => u0))];
}

/** Parameters close enough together that no bend of the edge can hide between them. */
function samplesOf(curve: Net, breaks: readonly number[], least: number): number[] {
  const { degree } = curve.axes[0];
  // Where a curve has many spans, each is a small part of it, and as many samples as the degree show its bends.
  const steps = Math.max(
    degree > 1 && breaks.length <= MANY_SPANS ? 2 * degree : degree,
    Math.ceil(least / (breaks.length - 1)),
  );
  const ts = [breaks[0]];
  for (let k = 1; k < breaks.length; k++)
    for (let i = 1; i <= steps; i++)
      ts.push(i === steps ? breaks[k] : breaks[k - 1] + (i / steps) * (breaks[k] - breaks[k - 1]));
  return ts;
}

/** The samples of an edge from one corner to the next. They are in a scratch buffer, which the next arc overwrites. */
class SmoothArc {
  readonly #job: MeshJob;
  readonly #curve: EdgeCurve;
  readonly #ts: readonly number[];
  readonly #positions: Float64Array;
  readonly #maxSag: number;

  constructor(job: MeshJob, edgeCurve: EdgeCurve, ts: readonly number[]) {
    this.#job = job;
    this.#curve = edgeCurve;
    this.#ts = ts;
    this.#maxSag = SAG_FRACTION * job.tolerances.chordalTolerance;
    this.#positions = sampleScratch.take(SAMPLES + 3 * ts.length);
    for (let i = 0; i < ts.length; i++) this.#sample(ts[i], SAMPLES + 3 * i);
  }

  #sample(t: number, at: number): void {
    this.#curve.positionAt(t, position);
    for (let c = 0; c < 3; c++) this.#positions[at + c] = position[c];
  }

  /**
   * For each sample, how many segments the arc needs up to there, as a real number. A circular arc of length l that
   * turns by a sags by l a / 8, and n segments divide that by n².
   */
  #segmentCounts(): number[] {
    const p = this.#positions;
    const count = this.#ts.length;
    const angle = Math.min(this.#job.tolerances.angle, WIDEST_TURN);
    const counts = [0];
    // The turn at an end cannot be measured, so it is taken to be that at the next sample.
    for (let i = 1, before = 0, at = SAMPLES + 3; i < count; i++, at += 3) {
      const after = i < count - 1 ? turnAt(p, 3, at, 1e-6 * this.#maxSag) || 0 : before;
      const turn = i === 1 ? after : (before + after) / 2;
      const length = length3(p[at] - p[at - 3], p[at + 1] - p[at - 2], p[at + 2] - p[at - 1]);
      counts.push(counts[i - 1] + Math.max(turn / angle, Math.sqrt((turn * length) / (8 * this.#maxSag)), 1e-9));
      before = after;
    }
    return counts;
  }

  /** Adds the vertex at `from`, whose position is at `START`, and as many more before `to` as the sag needs. */
  #addSegment(from: number, to: number, depth: number, out: EdgeVertex[]): void {
    const positions = this.#positions;
    const first = firstAbove(this.#ts, from);
    const end = firstAbove(this.#ts, to, true);
    let square = 0;
    this.#sample(to, END);
    for (let i = first; i < end; i++)
      square = Math.max(square, squareToSegment(positions, 3, SAMPLES + 3 * i, START, END));
    for (let k = 1; k < 4 && end - first < 6; k++) {
      this.#sample(from + (k / 4) * (to - from), BETWEEN);
      square = Math.max(square, squareToSegment(positions, 3, BETWEEN, START, END));
    }
    const sag = Math.sqrt(square);
    if (sag <= this.#maxSag || depth === MAX_DEPTH) {
      out.push(edgeVertexOf(from, sag, from === this.#ts[0]));
      for (let c = 0; c < 3; c++) positions[START + c] = positions[END + c];
      return;
    }
    this.#job.spend(1);
    for (let half = 0, middle = from / 2 + to / 2; half < 2; half++)
      this.#addSegment(half ? middle : from, half ? to : middle, depth + 1, out);
  }

  /** Adds every vertex but the last. */
  divide(out: EdgeVertex[]): void {
    const ts = this.#ts;
    const counts = this.#segmentCounts();
    const last = ts.length - 1;
    const count = Math.ceil(MARGIN * counts[last]);
    this.#job.spend(count);
    for (let c = 0; c < 3; c++) this.#positions[START + c] = this.#positions[SAMPLES + c];
    for (let i = 1, j = 1, before = ts[0]; i <= count; i++) {
      const target = (counts[last] * i) / count;
      while (j < last && counts[j] <= target) j++;
      const t =
        i === count
          ? ts[last]
          : ts[j - 1] + ((target - counts[j - 1]) / (counts[j] - counts[j - 1])) * (ts[j] - ts[j - 1]);
      if (t > before) this.#addSegment(before, t, 0, out);
      before = t;
    }
  }
}

/**
 * An edge's vertices, still without their points and `uvs`. `edgeCurve` gives its positions, and `curve` its knots and
 * corners from `from` to `to`. At least `samples` samples are taken between two corners.
 */
export function divideEdge(
  job: MeshJob,
  edgeCurve: EdgeCurve,
  curve: Net,
  from: number,
  to: number,
  samples: number,
): EdgeVertex[] {
  const { knots, degree } = curve.axes[0];
  const pieceStarts = curve.weightRatio <= EVEN_WEIGHTS ? evenWeightBreaks(curve) : undefined;
  const vertices: EdgeVertex[] = [];
  for (let k = firstAbove(knots, from), breaks = [from], isLast = false; !isLast;) {
    isLast = k === knots.length || knots[k] >= to;
    const knot = isLast ? to : knots[k];
    const first = k;
    while (!isLast && knots[k] === knot) k++;
    breaks.push(knot);
    if (!isLast && !isCorner(curve, first, k - first)) continue;
    if (pieceStarts)
      breaks = [
        breaks[0],
        ...pieceStarts.slice(firstAbove(pieceStarts, breaks[0]), firstAbove(pieceStarts, knot, true)),
        knot,
      ];
    if (samples === 0 && breaks.length === 2 && degree <= 1) vertices.push(edgeVertexOf(breaks[0], 0, true));
    else
      new SmoothArc(job, edgeCurve, samplesOf(curve, breaks, Math.max(samples, degree > 1 ? 8 : 0))).divide(vertices);
    breaks = [knot];
  }
  vertices.push(edgeVertexOf(to, 0, true));
  return vertices;
}
