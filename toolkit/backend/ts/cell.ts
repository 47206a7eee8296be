// The part of a Bézier net over a rectangle of parameters, as patches that can be cut further.

import { privateArray } from "../../../bindings/backend/scratch.js";
import { spanWithin, type BezierNet, type Rectangle } from "../../bezier/net.js";
import { splitPolynomials } from "../../bezier/pieces.js";

export interface Cell {
  readonly net: BezierNet;
  /** Homogeneous, and a copy of the net's, since cutting changes them. Its first point is at `at`. */
  readonly points: Float64Array;
  readonly at: number;
  readonly stride: number;
  /** For each axis: the first span, and how many there are. */
  readonly first: readonly number[];
  readonly spans: readonly number[];
  readonly bounds: Rectangle;
}

/** Along an axis: its degree, the step between points, and the same across it with the number of lines. */
export function linesOf(
  { net, stride, spans }: Cell,
  axis: number,
): { degree: number; step: number; across: number; lines: number } {
  return axis === 0
    ? { degree: net.p, step: stride, across: 4, lines: spans[1] * (net.q + 1) }
    : { degree: net.q, step: 4, across: stride, lines: spans[0] * (net.p + 1) };
}

/** Cuts one span at t along an axis, in place. It keeps the part after t, or by reversing the span, the part before. */
function trimSpan(cell: Cell, axis: number, span: number, t: number, keepsAfter: boolean): void {
  const { degree, step, across, lines } = linesOf(cell, axis);
  const start = cell.at + (span * (degree + 1) + (keepsAfter ? 0 : degree)) * step;
  for (let line = 0; line < lines; line++)
    splitPolynomials(cell.points, start + line * across, 4, keepsAfter ? step : -step, degree, keepsAfter ? t : 1 - t);
}

function copyOf(cell: Cell): Cell {
  const [rows, stride] = [cell.spans[0] * (cell.net.p + 1), 4 * cell.spans[1] * (cell.net.q + 1)];
  const points = privateArray(rows * stride);
  for (let i = 0; i < rows; i++)
    for (let k = 0; k < stride; k++) points[i * stride + k] = cell.points[cell.at + i * cell.stride + k];
  return { ...cell, points, at: 0, stride };
}

export function cellOver(net: BezierNet, bounds: Rectangle): Cell {
  const first = [0, 1].map((a) => spanWithin(net.breaks[a], bounds[2 * a], Infinity));
  const spans = [0, 1].map(
    (a) => Math.max(spanWithin(net.breaks[a], bounds[2 * a + 1], bounds[2 * a + 1]) - first[a], 0) + 1,
  );
  const at = first[0] * (net.p + 1) * net.stride + 4 * first[1] * (net.q + 1);
  const cell = copyOf({ net, points: net.points, at, stride: net.stride, first, spans, bounds });
  for (let a = 0; a < 2; a++) {
    const [lo, hi, breaks, last] = [bounds[2 * a], bounds[2 * a + 1], net.breaks[a], first[a] + spans[a] - 1];
    if (hi < breaks[last + 1])
      trimSpan(cell, a, spans[a] - 1, (hi - breaks[last]) / (breaks[last + 1] - breaks[last]), false);
    const [start, end] = [breaks[first[a]], Math.min(breaks[first[a] + 1], hi)];
    if (lo > start) trimSpan(cell, a, 0, (lo - start) / (end - start), true);
  }
  return cell;
}

/**
 * Cuts a cell in two, at the knot nearest to its middle or else at the middle. That depends on the
 * cell's range along this axis alone, so neighbours cut their common side at the same places.
 */
export function halveCell(cell: Cell, axis: number): [Cell, Cell] {
  const { net, first, spans, bounds } = cell;
  const [lo, hi] = [bounds[2 * axis], bounds[2 * axis + 1]];
  let cut = lo / 2 + hi / 2;
  let halves: [Cell, Cell];
  if (spans[axis] === 1) {
    halves = [copyOf(cell), cell];
    halves.forEach((half, k) => void trimSpan(half, axis, 0, (cut - lo) / (hi - lo), k === 1));
  } else {
    const breaks = net.breaks[axis];
    const below = spanWithin(breaks, cut, Infinity);
    const nearest = cut - breaks[below] <= breaks[below + 1] - cut ? below : below + 1;
    const count = Math.min(Math.max(nearest - first[axis], 1), spans[axis] - 1);
    const { degree, step } = linesOf(cell, axis);
    cut = breaks[first[axis] + count];
    halves = [
      { ...cell, spans: spans.with(axis, count) },
      {
        ...cell,
        at: cell.at + count * (degree + 1) * step,
        first: first.with(axis, first[axis] + count),
        spans: spans.with(axis, spans[axis] - count),
      },
    ];
  }
  return [
    { ...halves[0], bounds: bounds.with(2 * axis + 1, cut) },
    { ...halves[1], bounds: bounds.with(2 * axis, cut) },
  ];
}
