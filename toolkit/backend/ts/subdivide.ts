// Halves a rectangle of a surface until every cell is flat enough. The fallback for assembly/mesher/subdivide.ts.

import {
  LEAF_CELL,
  STUCK_CELL,
  VANISHING_CELL,
  type BezierNet,
  type CellCriteria,
  type Cuts,
  type Rectangle,
} from "../../bezier/net.js";
import { cellOver, halveCell, linesOf, type Cell } from "./cell.js";
import { Flatness } from "./flatness.js";

/** At this depth a cell is narrower than doubles can tell, along both axes. */
const MAX_DEPTH = 120;
/**
 * The most sag, as a fraction of its length, of a cell of several spans. It keeps a ring smaller than the
 * tolerance from collapsing.
 */
const MOST_SAG = 0.25;

/** `LEAF_CELL` if all weights are positive, else the axis along which they vary most. */
function axisToEvenWeights(cell: Cell): number {
  const { points, stride } = cell;
  const [rows, columns] = [linesOf(cell, 1).lines, linesOf(cell, 0).lines];
  const weightAt = (i: number, j: number): number => points[cell.at + i * stride + 4 * j + 3];
  let least = Infinity;
  const jumps = [0, 0];
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const w = weightAt(i, j);
      const jump = (other: number): number => Math.abs(w - other) / (Math.abs(w) + Math.abs(other) || 1);
      least = Math.min(least, w);
      if (i > 0) jumps[0] += jump(weightAt(i - 1, j));
      if (j > 0) jumps[1] += jump(weightAt(i, j - 1));
    }
  }
  if (least > 0) return LEAF_CELL;
  // A corner lies on the surface, so there w itself has passed through zero.
  const corners = [weightAt(0, 0), weightAt(rows - 1, 0), weightAt(0, columns - 1), weightAt(rows - 1, columns - 1)];
  return corners.every((w) => w > 0) ? +(jumps[1] > jumps[0]) : VANISHING_CELL;
}

/** The axis to halve, or `LEAF_CELL` for a cell that is done. */
function axisToHalve(cell: Cell, { chordalTolerance, angle, smallest }: CellCriteria): number {
  const uneven = cell.net.source.weightRatio > 0 ? LEAF_CELL : axisToEvenWeights(cell);
  if (uneven !== LEAF_CELL) return uneven;
  const flatness = new Flatness(cell);
  const distance = flatness.distance(chordalTolerance);
  const [u, v] = [flatness.along(0), flatness.along(1)];
  // If neither family of rows sags much, the cell is twisted, and halving either axis halves the twist.
  if (distance > chordalTolerance)
    return Math.max(u.sag, v.sag) > distance / 3 ? +(v.sag > u.sag) : +(v.length > u.length);
  if (cell.spans[0] > 1 && u.sag > MOST_SAG * u.length) return 0;
  if (cell.spans[1] > 1 && v.sag > MOST_SAG * v.length) return 1;
  return angle === Infinity || u.length + v.length < smallest ? LEAF_CELL : flatness.turningAxis(angle);
}

/** Each axis is halved at least `least` times. Undefined if there would be more than `most` cells. */
export function subdivide(
  net: BezierNet,
  bounds: Rectangle,
  criteria: CellCriteria,
  least: readonly number[],
  most: number,
): Cuts | undefined {
  const cuts: number[] = [];
  const visit = (cell: Cell, alongU: number, alongV: number): boolean => {
    let axis = alongU < least[0] ? 0 : alongV < least[1] ? 1 : axisToHalve(cell, criteria);
    if (axis === LEAF_CELL) return cuts.push(axis, 0) <= 4 * most;
    const halves = axis >= 0 && halveCell(cell, axis);
    const cut = halves ? halves[1].bounds[2 * axis] : NaN;
    if (halves && !(cut > cell.bounds[2 * axis] && cut < cell.bounds[2 * axis + 1] && alongU + alongV < MAX_DEPTH))
      axis = STUCK_CELL;
    cuts.push(axis, cut);
    return axis >= 0 && !!halves && halves.every((half) => visit(half, alongU + 1 - axis, alongV + axis));
  };
  visit(cellOver(net, bounds), 0, 0);
  return cuts.length > 4 * most ? undefined : Float64Array.from(cuts);
}

/** For each rectangle, what `axisToHalve` says of it, without an angle. */
export function judgeRectangles(net: BezierNet, rectangles: readonly number[], chordalTolerance: number): number[] {
  const criteria = { chordalTolerance, angle: Infinity, smallest: 0 };
  return Array.from({ length: rectangles.length / 4 }, (_, i) =>
    axisToHalve(cellOver(net, rectangles.slice(4 * i, 4 * i + 4)), criteria),
  );
}
