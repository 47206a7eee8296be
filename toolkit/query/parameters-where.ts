// The parameters at which one coordinate of a curve takes given values.
//
// The coordinate is cut once into runs that only rise, only fall or stay level. A value then has at most
// one parameter in each run, which a bracketed Newton's method cannot miss.

import { Net } from "../../bindings/backend/net.js";
import { checkInteger, checkOptions, readNumbers } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import { halve, positivePieces, type Piece } from "../bezier/pieces.js";
import { frameOf, noiseIn, type ModelFrame } from "../spline/model-frame.js";
import { readTolerance, type ToleranceOption } from "../spline/tolerance.js";

export interface ParametersWhereOptions extends ToleranceOption {
  /** 0 for x (default), 1 for y, and so on. */
  coordinate?: number;
}

export interface ParameterLists {
  /** Ascending for each value. */
  parameters: Float64Array;
  /** Those of value i are from `starts[i]` up to `starts[i + 1]`. */
  starts: Uint32Array;
}

/** A part of a piece, from t0 to t1 of its own parameter, in which the coordinate goes one way from x0 to x1. */
interface Slope {
  piece: Piece;
  t0: number;
  t1: number;
  x0: number;
  x1: number;
}

/** The range of the coordinate over one run, or over two halves of a list of runs. */
interface RunTree {
  least: number;
  most: number;
  run: Slope[];
  halves: RunTree[];
}

interface Lookup {
  frame: ModelFrame;
  tree: RunTree;
  closed: boolean;
}

/** Bisection alone would reach the last digit within these. */
const MAX_STEPS = 64;
const lookups = /* @__PURE__ */ new WeakMap<Net, (Lookup | undefined)[]>();
/** The value and the derivative that `evaluate` found, and its room to work. */
const jet = [0.5, 0.5];
const work = [0.5];

function evaluate({ points }: Piece, t: number): void {
  const s = 1 - t;
  for (let at = 0; at < points.length; at++) work[at] = points[at];
  for (let end = points.length - 2; end > 2; end -= 2)
    for (let at = 0; at < end; at++) work[at] = s * work[at] + t * work[at + 2];
  const weight = s * work[1] + t * work[3];
  jet[0] = (s * work[0] + t * work[2]) / weight;
  jet[1] = ((points.length / 2 - 1) * (work[2] - work[0] - jet[0] * (work[3] - work[1]))) / weight;
}

/** A piece turns no more often than its control values do. */
function addSlopes(piece: Piece, noise: number, slopes: Slope[]): void {
  const { points } = piece;
  const xs = Array.from({ length: points.length / 2 }, (_, i) => points[2 * i] / points[2 * i + 1]);
  const rises = xs.flatMap((x, i) => (i > 0 && Math.abs(x - xs[i - 1]) > noise / 8 ? [x > xs[i - 1]] : []));
  const turns = rises.filter((rise, i) => i > 0 && rise !== rises[i - 1]).length;
  const [x0, x1] = [xs[0], xs[xs.length - 1]];
  if (turns === 0) slopes.push({ piece, t0: 0, t1: 1, x0, x1 });
  else if (turns > 1)
    for (const half of halve(piece, { p: xs.length - 1, q: 0, width: 2 }, 0)) addSlopes(half, noise, slopes);
  else {
    let t = 0.5;
    for (let step = 0.25; step > Number.EPSILON / 4; step /= 2) {
      evaluate(piece, t);
      if (jet[1] === 0) break;
      t += jet[1] > 0 === rises[0] ? step : -step;
    }
    slopes.push({ piece, t0: 0, t1: t, x0, x1: jet[0] }, { piece, t0: t, t1: 1, x0: jet[0], x1 });
  }
}

function treeOf(runs: Slope[][]): RunTree {
  const [run] = runs;
  const middle = runs.length >> 1;
  const halves = middle > 0 ? [treeOf(runs.slice(0, middle)), treeOf(runs.slice(middle))] : [];
  const ends = middle > 0 ? halves.flatMap(({ least, most }) => [least, most]) : [run[0].x0, run[run.length - 1].x1];
  return { least: Math.min(...ends), most: Math.max(...ends), run, halves };
}

function lookupOf(curve: Curve, net: Net, coordinate: number): Lookup {
  const values = net.points.filter((_, at) => at % net.dimension === coordinate);
  const line = new Net(net.axes, 1, values, net.weights);
  const frame = frameOf([line]);
  const noise = noiseIn(frame);
  const slopes: Slope[] = [];
  for (const piece of positivePieces(line, frame, 1 / 4)) addSlopes(piece, noise, slopes);

  const runs: Slope[][] = [];
  const trend = ({ x0, x1 }: Slope): number => (Math.abs(x1 - x0) <= noise ? 0 : Math.sign(x1 - x0));
  slopes.forEach((slope, i) => {
    const goesOn = i > 0 && trend(slope) === trend(slopes[i - 1]) && Math.abs(slope.x0 - slopes[i - 1].x1) <= noise;
    if (goesOn) runs[runs.length - 1].push(slope);
    else runs.push([slope]);
  });
  const [start, end] = curve.domain.map((u) => curve.point(u));
  const meet = start.every((x, c) => Math.abs(x - end[c]) <= 16 * Number.EPSILON * net.magnitude);
  // A function of one coordinate that ends at the value it began with is no loop.
  return { frame, tree: treeOf(runs), closed: net.axes[0].periodic || (meet && net.dimension > 1) };
}

const parameterAt = ({ u0, u1 }: Piece, t: number): number => (t === 1 ? u1 : u0 + t * (u1 - u0));

/** The value lies strictly between the ends of the run. */
function solve(run: Slope[], value: number): number {
  const sign = Math.sign(run[run.length - 1].x1 - run[0].x0);
  let first = 0;
  for (let last = run.length - 1; first < last;) {
    const middle = (first + last) >> 1;
    if (sign * (value - run[middle].x1) > 0) first = middle + 1;
    else last = middle;
  }
  const { piece, t0, t1, x0, x1 } = run[first];
  let t = t0 + (t1 - t0) * Math.min(Math.max((value - x0) / (x1 - x0) || 0, 0), 1);
  for (let step = 0, lo = t0, hi = t1; step < MAX_STEPS; step++) {
    evaluate(piece, t);
    const miss = jet[0] - value;
    if (miss === 0) break;
    if (sign * miss > 0) hi = t;
    else lo = t;
    const next = t - miss / jet[1];
    const inside = next >= lo && next <= hi;
    if (Math.abs(miss) <= Number.EPSILON) return parameterAt(piece, inside ? next : t);
    t = inside ? next : (lo + hi) / 2;
  }
  return parameterAt(piece, t);
}

/** Adds a value's parameters to `found`, where they begin at `start`. */
function collect(tree: RunTree, value: number, tolerance: number, found: number[], start: number): void {
  if (value < tree.least - tolerance || value > tree.most + tolerance) return;
  for (const half of tree.halves) collect(half, value, tolerance, found, start);
  if (tree.halves.length > 0) return;
  const first = tree.run[0];
  const last = tree.run[tree.run.length - 1];
  const atFirst = Math.abs(value - first.x0) <= tolerance;
  const atLast = Math.abs(value - last.x1) <= tolerance;
  const from = parameterAt(first.piece, first.t0);
  if (atFirst && (found.length === start || found[found.length - 1] !== from)) found.push(from);
  if (atLast) found.push(parameterAt(last.piece, last.t1));
  else if (!atFirst) found.push(solve(tree.run, value));
}

/**
 * For each value, every parameter at which a coordinate of the curve equals it: the way to y for a
 * given x. A stretch that stays at the value gives its two ends. An end or a turning point counts if it is
 * within `tolerance` of the value, which by default allows only for rounding.
 */
export function parametersWhere(curve: Curve, values: Numbers, options: ParametersWhereOptions = {}): ParameterLists {
  const net = netOf("curve", curve, [1]);
  checkOptions(options, ["coordinate", "tolerance"]);
  const coordinate = checkInteger("coordinate", options.coordinate ?? 0, 0, net.dimension - 1);
  const wanted = readNumbers("values", values);
  let kept = lookups.get(net);
  if (!kept) lookups.set(net, (kept = []));
  const { frame, tree, closed } = (kept[coordinate] ??= lookupOf(curve, net, coordinate));
  const floor = (noiseIn(frame) * frame.unit) / 4 || Number.MIN_VALUE;
  const tolerance = readTolerance(options.tolerance, 0, floor) / frame.unit;

  const { lo, hi } = net.axes[0];
  const found: number[] = [];
  const starts = new Uint32Array(wanted.length + 1);
  for (let i = 0; i < wanted.length; i++) {
    collect(tree, (wanted[i] - frame.center[0]) / frame.unit, tolerance, found, starts[i]);
    if (closed && found[starts[i]] === lo && found[found.length - 1] === hi) found.pop();
    starts[i + 1] = found.length;
  }
  return { parameters: new Float64Array(found), starts };
}
