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
import { cornersOf, unevenAxis } from "../../bezier/pieces.js";
import { cellOver, cutOf, type Cell } from "./cell.js";
import { Flatness } from "./flatness.js";

/** At this depth a cell is narrower than doubles can tell, along both axes. */
const MAX_DEPTH = 120;
/**
 * The most sag, as a fraction of its length, of a cell of several spans. It keeps a ring smaller than the
 * tolerance from collapsing.
 */
const MOST_SAG = 0.25;

/** The axis to halve, or `LEAF_CELL` for a cell that is done. */
function axisToHalve(cell: Cell, { chordalTolerance, angle, smallest }: CellCriteria): number {
  const uneven = cell.net.source.weightRatio > 0 ? -1 : unevenAxis(cell, 0);
  // A corner lies on the surface, so there w itself has passed through zero.
  if (uneven >= 0) return cornersOf(cell.form).every((i) => cell.points[4 * i + 3] > 0) ? uneven : VANISHING_CELL;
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
  const visit = (part: Rectangle, alongU: number, alongV: number): boolean => {
    const cell = cellOver(net, part);
    let axis = alongU < least[0] ? 0 : alongV < least[1] ? 1 : axisToHalve(cell, criteria);
    if (axis === LEAF_CELL) return cuts.push(axis, 0) <= 4 * most;
    const cut = axis >= 0 ? cutOf(cell, axis) : NaN;
    if (axis >= 0 && !(cut > part[2 * axis] && cut < part[2 * axis + 1] && alongU + alongV < MAX_DEPTH))
      axis = STUCK_CELL;
    cuts.push(axis, cut);
    return axis >= 0 && [1, 0].every((end) => visit(part.with(2 * axis + end, cut), alongU + 1 - axis, alongV + axis));
  };
  visit(bounds, 0, 0);
  return cuts.length > 4 * most ? undefined : Float64Array.from(cuts);
}

/** For each rectangle, what `axisToHalve` says of it, without an angle. */
export function judgeRectangles(net: BezierNet, rectangles: readonly number[], chordalTolerance: number): number[] {
  const criteria = { chordalTolerance, angle: Infinity, smallest: 0 };
  return Array.from({ length: rectangles.length / 4 }, (_, i) =>
    axisToHalve(cellOver(net, rectangles.slice(4 * i, 4 * i + 4)), criteria),
  );
}
