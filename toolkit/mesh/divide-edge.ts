// Chooses the stations of a trimming edge: as few as keep its sag and its turn, spread evenly by those.
//
// An edge may be a curve on a surface, which has no control polygon in space. So its sag is sampled,
// several times in each span and each segment, and a tenth of the tolerance is held back.

import type { Net } from "../../bindings/backend/net.js";
import { breakpoints, firstAbove, multiplicity } from "../common/knot-vector.js";
import { distanceToChord, type Edge, type Station } from "./edge.js";
import { flattenPlainly } from "./flatten.js";
import type { MeshJob } from "./job.js";

/** The share of the limit that a segment's sampled sag may use. */
const SAG_SHARE = 0.9;
/** In radians. Without an angle, a hole far below the tolerance still gets four sides. */
const WIDEST_TURN = 1.7;
/** A kink of more than this, in radians, is always a vertex. */
const CORNER = 0.1;
/** A few more segments than the estimate cost less than halving those that then fail. */
const MARGIN = 1.03;
const MAX_DEPTH = 24;
const MANY_SPANS = 8;

const position = /* @__PURE__ */ new Float64Array(11);

/** The knots of a curve at which it has a corner. */
function cornersOf({ axes: [axis], points, dimension }: Net, knots: readonly number[]): number[] {
  return knots.filter((knot) => {
    const first = firstAbove(axis.knots, knot, true);
    const copies = multiplicity(axis.knots, knot);
    if (copies !== axis.degree) return copies > axis.degree;
    let product = 0;
    let before = 0;
    let after = 0;
    for (let at = (first - 1) * dimension; at < first * dimension; at++) {
      product += (points[at] - points[at - dimension]) * (points[at + dimension] - points[at]);
      before += (points[at] - points[at - dimension]) ** 2;
      after += (points[at + dimension] - points[at]) ** 2;
    }
    return !(product > Math.cos(CORNER) * Math.sqrt(before * after));
  });
}

class Run {
  readonly ts: number[];
  readonly positions: number[] = [];
  readonly #edge: Edge;

  constructor(edge: Edge, ts: number[]) {
    this.#edge = edge;
    this.ts = ts;
    for (const t of ts) {
      edge.positionAt(t, position);
      this.positions.push(position[0], position[1], position[2]);
    }
  }

  /** For each sample, how many segments the edge needs up to there. */
  needs(limit: number, angle: number, noise: number): number[] {
    const { ts, positions } = this;
    const lengths: number[] = [];
    const turns = [NaN];
    for (let at = 3; at < positions.length; at += 3) {
      let square = 0;
      let product = 0;
      for (let c = at; c < at + 3; c++) {
        square += (positions[c] - positions[c - 3]) ** 2;
        if (at > 3) product += (positions[c] - positions[c - 3]) * (positions[c - 3] - positions[c - 6]);
      }
      const length = Math.sqrt(square);
      const before = at > 3 ? lengths[lengths.length - 1] : 0;
      if (at > 3)
        turns.push(
          length > noise && before > noise ? Math.acos(Math.min(Math.max(product / (length * before), -1), 1)) : 0,
        );
      lengths.push(length);
    }
    // No sample sees the turn at an end, so its neighbour's stands for it.
    turns[0] = turns.at(1) ?? 0;
    turns.push(turns[turns.length - 1]);
    const needs = [0];
    for (let i = 1; i < ts.length; i++) {
      const turn = (turns[i - 1] + turns[i]) / 2;
      needs.push(needs[i - 1] + Math.max(turn / angle, Math.sqrt((turn * lengths[i - 1]) / (8 * limit)), 1e-9));
    }
    return needs;
  }

  /** The furthest that the edge lies from its chord between two parameters, among the samples there and a few more. */
  sag(from: number, to: number): number {
    const { ts, positions } = this;
    const ends = [0.5, 0.5, 0.5, 0.5, 0.5, 0.5];
    for (let at = 0; at < 6; at += 3) {
      this.#edge.positionAt(at === 0 ? from : to, position);
      for (let c = 0; c < 3; c++) ends[at + c] = position[c];
    }
    const first = firstAbove(ts, from);
    const end = firstAbove(ts, to, true);
    let sag = 0;
    for (let i = first; i < end; i++) sag = Math.max(sag, distanceToChord(positions, 3 * i, ends, 0, 3));
    for (let k = 1; k < 4 && end - first < 6; k++) {
      this.#edge.positionAt(from + (k / 4) * (to - from), position);
      sag = Math.max(sag, distanceToChord(position, 0, ends, 0, 3));
    }
    return sag;
  }
}

/** Parameters close enough together that no bend of the edge can hide between them. */
function samplesOf(curve: Net, breaks: readonly number[], least: number): number[] {
  const { degree } = curve.axes[0];
  // Where a curve has many spans, each is a small part of it, and its own degree of samples shows its bends.
  const steps = Math.max(
    degree > 1 && breaks.length <= MANY_SPANS ? 2 * degree : degree,
    Math.ceil(least / (breaks.length - 1)),
  );
  const ts = [breaks[0]];
  for (let k = 1; k < breaks.length; k++)
    for (let i = 1; i <= steps; i++)
      ts.push(i === steps ? breaks[k] : breaks[k - 1] + (i / steps) * (breaks[k] - breaks[k - 1]));
  if (curve.weightRatio > 0.25) return ts;
  // Uneven weights crowd a curve's shape into a few of its parameters.
  const crowded = flattenPlainly(curve).parameters.filter((t) => t > ts[0] && t < ts[ts.length - 1]);
  return [...new Set([...ts, ...crowded])].sort((a, b) => a - b);
}

/**
 * The parameters of an edge's stations, with the sag after each. The edge follows `curve` from `from`
 * to `to`, and takes at least `samples` samples between two corners.
 */
export function divideEdge(
  job: MeshJob,
  edge: Edge,
  curve: Net,
  from: number,
  to: number,
  samples: number,
): Pick<Station, "t" | "sag" | "pinned">[] {
  const limit = SAG_SHARE * job.tolerances.limit;
  const angle = Math.min(job.tolerances.angle, WIDEST_TURN);
  const knots =
    curve.axes[0].spans > 1 ? Array.from(breakpoints(curve.axes[0])).filter((knot) => knot > from && knot < to) : [];
  const corners = [from, ...cornersOf(curve, knots), to];
  const stations: Pick<Station, "t" | "sag" | "pinned">[] = [];
  for (let k = 1; k < corners.length; k++) {
    const start = corners[k - 1];
    const end = corners[k];
    const breaks = [start, ...knots.slice(firstAbove(knots, start), firstAbove(knots, end, true)), end];
    if (samples === 0 && breaks.length === 2 && curve.axes[0].degree <= 1) {
      stations.push({ t: start, sag: 0, pinned: true });
      continue;
    }
    const run = new Run(edge, samplesOf(curve, breaks, Math.max(samples, curve.axes[0].degree > 1 ? 8 : 0)));
    const add = (first: number, last: number, depth: number): void => {
      const sag = run.sag(first, last);
      if (sag <= limit || depth === MAX_DEPTH) return void stations.push({ t: first, sag, pinned: first === start });
      job.spend(1);
      add(first, first / 2 + last / 2, depth + 1);
      add(first / 2 + last / 2, last, depth + 1);
    };
    const needs = run.needs(limit, angle, 1e-6 * limit);
    const total = needs[needs.length - 1];
    const count = Math.ceil(MARGIN * total);
    job.spend(count);
    for (let i = 1, before = start; i <= count; i++) {
      const j = Math.min(firstAbove(needs, (total * i) / count), needs.length - 1);
      const t =
        i === count
          ? end
          : run.ts[j - 1] +
            (((total * i) / count - needs[j - 1]) / (needs[j] - needs[j - 1])) * (run.ts[j] - run.ts[j - 1]);
      if (t > before) add(before, t, 0);
      before = t;
    }
  }
  return [...stations, { t: to, sag: 0, pinned: true }];
}
