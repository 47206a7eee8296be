// Intersections and offsets of planar cubics in the unit square.

import { Bezier } from "bezier-js";
import {
  bezier,
  closestPoints,
  intersectCurves,
  offset,
  piecewiseBezier,
  selfIntersections,
  type Curve,
} from "knotwork";
import paper from "paper";
import { randomNumbers } from "../models.js";
import type { Workload } from "../race.js";
import { checkAccuracy, contender, type Job } from "./job.js";

const COUNT = 200;
const DISTANCE = 0.02;

const numbers = Array.from(randomNumbers(8 * COUNT + 8));
const cubics = Array.from({ length: COUNT + 1 }, (_, i) => numbers.slice(8 * i, 8 * i + 8));
const curves = cubics.map((points) => bezier(points, { dimension: 2 }));
const indices = Array.from({ length: COUNT }, (_, i) => i);

/** Both peers have tolerances that are fixed, and meant for pixels. */
const PIXELS = 1000;
const inPixels = (points: number[]): number[] => points.map((x) => x * PIXELS);
const beziers = cubics.map((points) => new Bezier(inPixels(points)));

function pathOf(points: number[]): paper.Path {
  const at = (i: number): paper.Point => new paper.Point(points[i] * PIXELS, points[i + 1] * PIXELS);
  const path = new paper.Path({ insert: false });
  path.moveTo(at(0));
  for (let i = 2; i < points.length; i += 6) path.cubicCurveTo(at(i), at(i + 2), at(i + 4));
  return path;
}

function gapAt(a: Curve, b: Curve, s: number, t: number): number {
  const [p, q] = [a.point(s), b.point(t)];
  return Math.hypot(p[0] - q[0], p[1] - q[1]);
}

/** We must find as many points as paper, and the curves must be no further apart at them. */
function checkAgainstPaper(pairs: [Curve, Curve][], ours: Float64Array[], theirs: paper.CurveLocation[][]): void {
  const parameterOf = ({ index, time, path }: paper.CurveLocation): number => (index + time) / path.curves.length;
  let [own, peer] = [0, 0];
  pairs.forEach(([a, b], i) => {
    checkAccuracy(Math.max(theirs[i].length - ours[i].length / 2, 0), 0);
    for (let at = 0; at < ours[i].length; at += 2) own = Math.max(own, gapAt(a, b, ours[i][at], ours[i][at + 1]));
    for (const hit of theirs[i]) peer = Math.max(peer, gapAt(a, b, parameterOf(hit), parameterOf(hit.intersection)));
  });
  checkAccuracy(own, peer);
}

function cubicPairs(): Workload {
  paper.setup(new paper.Size(1, 1));
  const own = cubics.map((points) => pathOf(points).firstCurve);
  const ours = (): Float64Array[] => indices.map((i) => intersectCurves(curves[i], curves[i + 1]).parameters);
  const theirs = (): paper.CurveLocation[][] => indices.map((i) => own[i].getIntersections(own[i + 1]));
  checkAgainstPaper(
    indices.map((i) => [curves[i], curves[i + 1]]),
    ours(),
    theirs(),
  );
  const byBezier = contender("bezier-js", () => indices.map((i) => beziers[i].intersects(beziers[i + 1])));
  return { points: COUNT, contenders: [contender("wasm", ours), contender("paper", theirs), byBezier] };
}

/** A random walk of cubics, which crosses itself here and there. */
function tangle(): Workload {
  paper.setup(new paper.Size(1, 1));
  const walk = [0, 0];
  for (let i = 0; i < 6 * COUNT; i++) walk.push(walk[i] + (numbers[i] - 0.5) / 10);
  const [curve, path] = [piecewiseBezier(walk, { dimension: 2 }), pathOf(walk)];
  const ours = (): Float64Array => selfIntersections(curve).parameters;
  const theirs = (): paper.CurveLocation[] => path.getIntersections(path);
  checkAgainstPaper([[curve, curve]], [ours()], [theirs()]);
  return { points: COUNT, contenders: [contender("wasm", ours), contender("paper", theirs)] };
}

/** bezier-js takes no tolerance and cuts no loops, so our worst error is held against its median one. paper has no offsets. */
function offsets(): Workload {
  const errorOf = (i: number, parts: Curve[]): number =>
    Math.max(
      0,
      ...parts.flatMap((part) =>
        [...closestPoints(curves[i], part.sample(50)).distances].map((x) => Math.abs(x - DISTANCE)),
      ),
    );
  const ours = (): Curve[][] => indices.map((i) => offset(curves[i], DISTANCE, { tolerance: 1e-4 }));
  const theirs = (): Bezier[][] => indices.map((i) => beziers[i].offset(-DISTANCE * PIXELS) as Bezier[]);
  const curveOf = ({ points }: Bezier): Curve => bezier(points.map(({ x, y }) => [x / PIXELS, y / PIXELS]));
  const errors = theirs().map((parts, i) => errorOf(i, parts.map(curveOf)));
  checkAccuracy(Math.max(...ours().map((parts, i) => errorOf(i, parts))), errors.sort((p, q) => p - q)[COUNT / 2]);
  return { points: COUNT, contenders: [contender("wasm", ours), contender("bezier-js", theirs)] };
}

export const jobs: Record<string, Job> = {
  "intersectCurves, two cubics: a call": cubicPairs,
  "selfIntersections, 200 cubics: a segment": tangle,
  "offset, a cubic: a call": offsets,
};
