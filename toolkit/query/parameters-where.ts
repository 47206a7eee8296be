// The parameters at which one coordinate of a curve takes given values.
//
// The coordinate is cut once into runs: chains of monotone arcs that only rise, only fall or stay level. A value
// then has at most one parameter in each run, which a bracketed Newton's method cannot miss.

import { Net } from "../../bindings/backend/net.js";
import { checkInteger, checkOptions, readNumbers } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import { monotoneArcs, parameterWhere, type MonotoneArc } from "../bezier/monotone.js";
import { positivePieces } from "../bezier/pieces.js";
import { buildOrderedTree, searchOverlaps, type BoxTree } from "../math/box-tree.js";
import { between } from "../math/interval.js";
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

/** Consecutive arcs that go the same way, and the coordinate's values at their two ends. */
interface Run {
  arcs: MonotoneArc[];
  from: number;
  to: number;
}

/** What is kept for one coordinate of one curve. Its values are in the frame's units. */
interface Lookup {
  frame: ModelFrame;
  tree: BoxTree<Run>;
  closed: boolean;
}

const lookups = /* @__PURE__ */ new WeakMap<Net, (Lookup | undefined)[]>();

function lookupOf(curve: Curve, net: Net, coordinate: number): Lookup {
  const values = net.points.filter((_, at) => at % net.dimension === coordinate);
  const line = new Net(net.axes, 1, values, net.weights);
  const frame = frameOf([line]);
  const noise = noiseIn(frame);
  const trend = ({ from, to }: MonotoneArc): number =>
    Math.abs(to[0] - from[0]) <= noise ? 0 : Math.sign(to[0] - from[0]);
  const runs: Run[] = [];
  for (const piece of positivePieces(line, frame, 1 / 4)) {
    for (const arc of monotoneArcs(piece, noise / 8)) {
      const run = runs.at(-1);
      if (run && trend(arc) === trend(run.arcs[0]) && Math.abs(arc.from[0] - run.to) <= noise) {
        run.arcs.push(arc);
        run.to = arc.to[0];
      } else runs.push({ arcs: [arc], from: arc.from[0], to: arc.to[0] });
    }
  }
  const tree = buildOrderedTree(runs, ({ from, to }) => ({ min: [Math.min(from, to)], max: [Math.max(from, to)] }));
  const [start, end] = curve.domain.map((u) => curve.point(u));
  const endsMeet = start.every((x, c) => Math.abs(x - end[c]) <= 16 * Number.EPSILON * net.magnitude);
  // A function of one coordinate that ends at the value it began with is no loop.
  return { frame, tree, closed: net.axes[0].periodic || (endsMeet && net.dimension > 1) };
}

const parameterAt = ({ piece }: MonotoneArc, t: number): number => between(piece.u0, piece.u1, t);

/** The value must lie strictly between the ends of the run. */
function solve({ arcs, from, to }: Run, value: number): number {
  const sign = Math.sign(to - from);
  let first = 0;
  for (let last = arcs.length - 1; first < last;) {
    const middle = (first + last) >> 1;
    if (sign * (value - arcs[middle].to[0]) > 0) first = middle + 1;
    else last = middle;
  }
  return parameterAt(arcs[first], parameterWhere(arcs[first], 0, value));
}

/** Adds the parameters of one value to `found`. */
function collect(tree: BoxTree<Run>, value: number, tolerance: number, found: number[]): void {
  const count = found.length;
  searchOverlaps(tree, { min: [value - tolerance], max: [value + tolerance] }, (run) => {
    const first = run.arcs[0];
    const last = run.arcs[run.arcs.length - 1];
    const atFirst = Math.abs(value - run.from) <= tolerance;
    const atLast = Math.abs(value - run.to) <= tolerance;
    const start = parameterAt(first, first.t0);
    if (atFirst && (found.length === count || found[found.length - 1] !== start)) found.push(start);
    if (atLast) found.push(parameterAt(last, last.t1));
    else if (!atFirst) found.push(solve(run, value));
  });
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
    collect(tree, (wanted[i] - frame.center[0]) / frame.unit, tolerance, found);
    if (closed && found[starts[i]] === lo && found[found.length - 1] === hi) found.pop();
    starts[i + 1] = found.length;
  }
  return { parameters: new Float64Array(found), starts };
}
