// Where each item is sampled. Points are made a block at a time, so their number costs no memory.

import { evenParameter } from "../../bindings/backend/backend.js";
import { evaluateList } from "../../bindings/spline/batch.js";
import { checkInteger } from "../../bindings/spline/check.js";
import { Curve } from "../../bindings/spline/curve.js";
import { trimmedDomainOf } from "../face/domain.js";
import type { Face } from "../face/face.js";
import { evenParameters } from "../measure/along.js";
import { lengthTableOf } from "../measure/length-table.js";
import { flatten } from "../mesh/flatten.js";
import { withDimension } from "../spline/dimension.js";
import { counted } from "./counted.js";
import { blaming, FormatError, quoted } from "./error.js";
import { inPlace, type InPlaceOptions } from "./in-place.js";
import { MAX_OUTPUT_POINTS } from "./limits.js";
import { warner, type Item } from "./model.js";
import { usable } from "./usable.js";

export interface SampleOptions extends InPlaceOptions {
  /** Points on each curve, evenly spaced in its parameter. By default 100. Or, */
  count?: number;
  /** the length along the curve between them. Or, */
  spacing?: number;
  /** how far the curve may lie from the polyline through them. */
  tolerance?: number;
  /** Points along each axis of a surface or volume. By default `count`, or else 32. */
  grid?: number;
  /** Adds every derivative up to this order. */
  derivatives?: number;
  onProgress?: (done: number, total: number) => void;
}

const BLOCK = 2048;
const MAX_ORDER = 8;
/** As a fraction of the domain: a point this near to a face is on its edge, and so part of it. */
const ON_EDGE = 1e-6;

export interface Series {
  item: Item;
  rank: number;
  count: number;
  /** The parameters of the points from `from` up to `to`. */
  parameters: (from: number, to: number) => Float64Array;
  /** Their positions, where those differ from what the parameters evaluate to, as at the end of a piece before a gap. */
  positions?: Float64Array;
}

function onGrid(item: Item, side: number): Series {
  const { axes } = item.geometry.shape.net;
  const rank = axes.length;
  const parameters = (from: number, to: number): Float64Array => {
    const out = new Float64Array((to - from) * rank);
    // The last axis steps at every point, and each other one when the axis after it starts again.
    for (let a = rank - 1, period = 1; a >= 0; a--, period *= side) {
      let index = Math.floor(from / period) % side;
      for (let at = a, waited = from % period; at < out.length; at += rank) {
        out[at] = evenParameter(axes[a], side, index);
        if (++waited < period) continue;
        waited = 0;
        if (++index === side) index = 0;
      }
    }
    return out;
  };
  return { item, rank, count: side ** rank, parameters };
}

/** The points of a grid that are part of a face, as runs [from, to) of their indices. */
function runsInside(face: Face, side: number): [number, number][] {
  const region = trimmedDomainOf(face);
  // Loops often run along a line of the grid, where `contains` may say either, so it is asked a little to each side.
  const [us, vs] = face.surface.shape.net.axes.map((axis) => {
    const step = ON_EDGE * (axis.hi - axis.lo);
    return Array.from({ length: side }, (_, i) =>
      [-step, step].map((by) => Math.min(Math.max(evenParameter(axis, side, i) + by, axis.lo + step), axis.hi - step)),
    );
  });
  const runs: [number, number][] = [];
  for (let k = 0; k < side * side; k++) {
    if (!us[Math.floor(k / side)].some((u) => vs[k % side].some((v) => region.contains(u, v)))) continue;
    const last = runs.at(-1);
    if (last?.[1] === k) last[1]++;
    else runs.push([k, k + 1]);
  }
  return runs;
}

/** Those points of a surface's grid that are part of a face. */
function withinTrims(grid: Series, face: Face): Series {
  const runs = runsInside(face, Math.sqrt(grid.count));
  let count = 0;
  const ends = runs.map(([from, to]) => (count += to - from));
  // Blocks are asked for in order, so the search for a run goes on from the last.
  let k = 0;
  const parameters = (from: number, to: number): Float64Array => {
    const out = new Float64Array(2 * (to - from));
    if (from < (ends[k - 1] ?? 0)) k = 0;
    for (let at = from; at < to;) {
      while (ends[k] <= at) k++;
      const [shift, stop] = [runs[k][1] - ends[k], Math.min(to, ends[k])];
      out.set(grid.parameters(at + shift, stop + shift), 2 * (at - from));
      at = stop;
    }
    return out;
  };
  return { ...grid, count, parameters };
}

function seriesOf(item: Item, { count, spacing, tolerance, grid }: SampleOptions): Series {
  const { geometry } = item;
  if (!(geometry instanceof Curve)) return onGrid(item, grid ?? count ?? 32);
  if (tolerance !== undefined) {
    const { parameters: all, points: positions } = flatten(geometry, { tolerance });
    return { item, rank: 1, count: all.length, parameters: (from, to) => all.subarray(from, to), positions };
  }
  if (spacing === undefined) return onGrid(item, count ?? grid ?? 100);
  const even = evenParameters(lengthTableOf(geometry.shape.net, {}), { spacing }, MAX_OUTPUT_POINTS);
  return { item, rank: 1, count: even.count, parameters: (from, to) => even.write(from, new Float64Array(to - from)) };
}

/** The orders along each axis whose sum is `total`, those along u first. */
function ordersSummingTo(total: number, rank: number): number[][] {
  if (rank === 1) return [[total]];
  return Array.from({ length: total + 1 }, (_, rest) =>
    ordersSummingTo(rest, rank - 1).map((later) => [total - rest, ...later]),
  ).flat();
}

/** The samples of all the items, with the same columns for each. */
export class Samples {
  readonly series: Series[] = [];
  readonly count: number = 0;
  /** The highest of any item. */
  readonly rank: number;
  readonly dimension: number;
  /** The position, and then each derivative. */
  readonly orders: number[][];
  readonly #onProgress: SampleOptions["onProgress"];
  #done = 0;

  constructor(items: readonly Item[], options: SampleOptions, keepsTrims: boolean) {
    const { count, spacing, tolerance, grid, derivatives = 0 } = options;
    if ([count, spacing, tolerance].filter((value) => value !== undefined).length > 1)
      throw new RangeError("only one of count, spacing and tolerance may be given");
    if (count !== undefined) checkInteger("count", count, 1, MAX_OUTPUT_POINTS);
    if (grid !== undefined) checkInteger("grid", grid, 1, MAX_OUTPUT_POINTS);
    const curvesOnly = grid === undefined && (spacing ?? tolerance) !== undefined;
    const given = curvesOnly
      ? usable(items, ["curve"], "for a spacing or a tolerance without a grid", options)
      : usable(items, ["curve", "surface", "volume"], "to sample", options, keepsTrims);
    const kept = inPlace(given, options);
    let onGrids = 0;
    this.dimension = kept.reduce((most, { geometry }) => Math.max(most, geometry.dimension), 1);
    for (const item of kept) {
      const series = blaming(quoted(item.name), undefined, () =>
        seriesOf({ ...item, geometry: withDimension(item.geometry, this.dimension) }, options),
      );
      if ((onGrids += series.count) > MAX_OUTPUT_POINTS)
        throw new FormatError(`its samples would pass the limit of ${MAX_OUTPUT_POINTS} points`);
      const { face } = item;
      const inside = face ? blaming(quoted(item.name), undefined, () => withinTrims(series, face)) : series;
      this.series.push(inside);
      this.count += inside.count;
    }
    if (this.count < onGrids)
      warner(options)(`left out ${counted(onGrids - this.count, "point")} of its grids, outside the trims`);
    const rank = (this.rank = this.series.reduce((most, series) => Math.max(most, series.rank), 1));
    this.orders = Array.from({ length: checkInteger("derivatives", derivatives, 0, MAX_ORDER) + 1 }, (_, total) =>
      ordersSummingTo(total, rank),
    ).flat();
    this.#onProgress = options.onProgress;
  }

  /** The ranges of a series' blocks. A writer that goes over each series `passes` times says so, for the progress. */
  *blocks({ count }: Series, passes = 1): Generator<[number, number]> {
    for (let from = 0; from < count; from += BLOCK) {
      const to = Math.min(from + BLOCK, count);
      yield [from, to];
      this.#onProgress?.(Math.round((this.#done += (to - from) / passes)), this.count);
    }
  }

  /** One of `orders` for a block. Undefined for a derivative along an axis that the item lacks. */
  values(series: Series, orders: readonly number[], from: number, parameters: Float64Array): Float64Array | undefined {
    const { item, rank, positions } = series;
    if (orders.slice(rank).some((order) => order > 0)) return undefined;
    if (positions && orders[0] === 0)
      return positions.subarray(from * this.dimension, (from + parameters.length) * this.dimension);
    const derivative = rank === 1 ? orders[0] : orders.slice(0, rank);
    const { net } = item.geometry.shape;
    return blaming(quoted(item.name), undefined, () => evaluateList(net, parameters, { derivative }) as Float64Array);
  }
}
