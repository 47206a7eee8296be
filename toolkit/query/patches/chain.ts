// Joins branches end to end, across the borders of patches and faces, into curves.

import type { Curve } from "../../../bindings/spline/curve.js";
import { piecewiseBezier } from "../../construct/piecewise.js";
import { buildTree, searchPairs } from "../../math/box-tree.js";
import { distance, dot, minus, type Vector } from "../../math/vector.js";
import type { ModelFrame } from "../../spline/model-frame.js";
import { cubicAt, cubicBetween, hermiteCubic, lengthOf, locateOn, reversed, type Branch } from "./branch.js";
import { isSpurious, type Precision } from "./march.js";

/**
 * Drops the repeats: a branch along the border of two patches is found in both. One that may be spurious stays
 * only next to one that is not.
 */
export function distinct(branches: readonly Branch[], precision: Precision): Branch[] {
  const { tolerance, slack } = precision;
  const kept: { branch: Branch; size: number }[] = [];
  const sized = branches.map((branch) => ({ branch, size: lengthOf(branch) })).sort((a, b) => b.size - a.size);
  for (const candidate of sized) {
    const { branch } = candidate;
    const isCovered = (fraction: number): boolean => {
      const at = fraction * (branch.length - 1);
      const k = Math.floor(at);
      const point = cubicAt(cubicBetween(branch[k], branch[k + 1]), at - k);
      return kept.some(
        (other) =>
          distance(other.branch[0].point, point) <= 1.1 * other.size + tolerance &&
          locateOn(other.branch, point, tolerance, slack) >= 0,
      );
    };
    if (![0.5, 0.05, 0.95].every(isCovered)) kept.push(candidate);
  }
  const sound = kept.filter(({ branch }) => !isSpurious(branch, precision)).map(({ branch }) => branch);
  const spurious = kept.filter(
    ({ branch, size }) =>
      isSpurious(branch, precision) &&
      sound.some((other) => locateOn(other, branch[0].point, 4 * size + tolerance) >= 0),
  );
  return [...sound, ...spurious.map(({ branch }) => branch)];
}

/**
 * For each end, the end that it joins, or -1. Branch k starts at end 2 k and stops at end 2 k + 1. The nearest and
 * straightest joins are made first.
 */
function matchEnds(branches: readonly Branch[], tolerance: number, maxGap: number): number[] {
  const ends = branches.flatMap((branch) => [branch[0], branch[branch.length - 1]]);
  // Marching stalls short of a cusp, where the surfaces are tangent and so within the tolerance all around.
  const maxGapAt = (end: number): number => (ends[end].sine < 1e-3 ? Math.max(maxGap, 64 * tolerance) : maxGap);
  const links: number[][] = [];
  const tree = buildTree([...ends.keys()], (k) => ({ min: ends[k].point, max: ends[k].point }));
  searchPairs(tree, tree, Math.max(maxGap, 64 * tolerance), (i, j) => {
    const gap = distance(ends[i].point, ends[j].point);
    if (i === j || gap > Math.min(maxGapAt(i), maxGapAt(j))) return;
    if (i >> 1 === j >> 1 && lengthOf(branches[i >> 1]) < 2 * gap) return;
    const straightness = dot(ends[i].tangent, ends[j].tangent) * ((i ^ j) & 1 ? 1 : -1);
    links.push([gap + (tolerance * (1 - straightness)) / 2, i, j]);
  });
  const partners = ends.map(() => -1);
  for (const [, i, j] of links.sort((a, b) => a[0] - b[0]))
    if (partners[i] < 0 && partners[j] < 0) [partners[i], partners[j]] = [j, i];
  return partners;
}

/** A cubic spline over [0, 1], parameterised by chord length. A gap too wide to ignore is bridged by a line. */
function curveOf(chain: readonly Branch[], isClosed: boolean, tolerance: number, { center, unit }: ModelFrame): Curve {
  const points = [...chain[0][0].point];
  const breaks = [0];
  const add = (cubic: number[]): void => {
    points.push(...cubic.slice(3));
    breaks.push(breaks[breaks.length - 1] + Math.max(distance(cubic, cubic.slice(9)), 1e-12));
  };
  const continueAt = (next: Vector): void => {
    const last = points.slice(-3);
    const chord = minus(next, last);
    if (distance(last, next) > tolerance / 2) add(hermiteCubic(last, chord, next, chord, 1 / 3));
    else points.splice(-3, 3, ...next);
  };
  for (const branch of chain) {
    continueAt(branch[0].point);
    for (let k = 1; k < branch.length; k++) add(cubicBetween(branch[k - 1], branch[k]));
  }
  if (isClosed) continueAt(chain[0][0].point);
  const total = breaks[breaks.length - 1];
  const inModel = points.map((x, at) => center[at % 3] + unit * x);
  return piecewiseBezier(inModel, { dimension: 3, breaks: breaks.map((x) => x / total) });
}

/** Ends within the tolerance or `maxGap` are joined. A closed curve ends exactly where it starts. */
export function chained(branches: readonly Branch[], tolerance: number, frame: ModelFrame, maxGap = 0): Curve[] {
  if (branches.length === 0) return [];
  const partners = matchEnds(branches, tolerance, Math.max(tolerance, maxGap));
  const used = new Set<number>();
  const curves: Curve[] = [];
  const unjoined = partners.flatMap((partner, end) => (partner < 0 ? [end] : []));
  for (const first of [...unjoined, ...branches.map((_, k) => 2 * k)]) {
    const chain: Branch[] = [];
    for (let end = first; end >= 0 && !used.has(end >> 1); end = partners[end ^ 1]) {
      used.add(end >> 1);
      chain.push(end & 1 ? reversed(branches[end >> 1]) : branches[end >> 1]);
    }
    if (chain.length > 0) curves.push(curveOf(chain, partners[first] >= 0, tolerance, frame));
  }
  return curves;
}
