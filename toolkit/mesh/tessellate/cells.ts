// Halves a patch until every cell is flat enough.

import { checkDenominator, halve, unevenAxis, type Form, type Piece } from "../../common/bezier-pieces.js";
import type { Flatness } from "./flatness.js";

/** One span of one surface. */
export interface Patch {
  form: Form;
  piece: Piece;
  flatness: Flatness;
  /** For each axis, whether an edge along it is a loop, which needs three vertices at least. */
  loops: boolean[];
}

export interface Criteria {
  /** In a frame's units. */
  limit: number;
  angle: number | undefined;
}

/** Halves of [0, 1] are exact down to here. */
const NARROWEST = 2 ** -50;
/** Normals never settle along a fold, so the angle stops counting in cells this small. */
const SMALLEST_FOR_ANGLE = 1e-3;

export function toParameters({ u0, u1, v0, v1 }: Piece, s: number, t: number): [number, number] {
  return [s === 1 ? u1 : Math.min(u0 + s * (u1 - u0), u1), t === 1 ? v1 : Math.min(v0 + t * (v1 - v0), v1)];
}

/** The axis to halve, or -1 for a cell that is done. */
function axisToHalve(cell: Piece, { form, flatness, loops, piece }: Patch, { limit, angle }: Criteria): number {
  const uneven = unevenAxis(cell, form, 0);
  if (uneven >= 0) {
    checkDenominator(cell, form, 2, ([s, t]) => toParameters(piece, s, t));
    return uneven;
  }
  if (loops[0] && cell.u1 - cell.u0 > 0.25) return 0;
  if (loops[1] && cell.v1 - cell.v0 > 0.25) return 1;
  const distance = flatness.distance(cell.points, limit);
  if (distance <= limit && angle === undefined) return -1;
  const [u, v] = [flatness.along(0), flatness.along(1)];
  if (distance <= limit)
    return angle === undefined || u.length + v.length < SMALLEST_FOR_ANGLE ? -1 : flatness.turningAxis(angle);
  // If neither family of rows sags much, the fault is a twist, which halving either side halves.
  return Math.max(u.sag, v.sag) > distance / 3 ? +(v.sag > u.sag) : +(v.length > u.length);
}

/** Visits the cells, whose parameters run over [0, 1]², while `patch.flatness` still holds each. */
export function forEachCell(patch: Patch, criteria: Criteria, visit: (cell: Piece) => void): void {
  const descend = (cell: Piece): void => {
    const axis = axisToHalve(cell, patch, criteria);
    if (axis < 0) return void visit(cell);
    if ((axis === 0 ? cell.u1 - cell.u0 : cell.v1 - cell.v0) < NARROWEST) {
      const [u, v] = toParameters(patch.piece, cell.u0, cell.v0);
      throw new RangeError(
        `the weights must be less extreme: near u = ${u}, v = ${v} the surface moves too fast for its parameters`,
      );
    }
    for (const half of halve(cell, patch.form, axis)) descend(half);
  };
  descend({ points: patch.piece.points, u0: 0, u1: 1, v0: 0, v1: 1 });
}

/** Tolerances this fine, in a frame's units, get a count beforehand. */
const COARSE = 2e-3;

/** About how many cells the patches need, from a quick coarse pass, so that a refusal is quick too. */
export function estimateCells(patches: readonly Patch[], { limit, angle }: Criteria): number {
  const coarse = { limit: Math.max(limit, COARSE), angle: angle === undefined ? undefined : Math.max(angle, 0.5) };
  if (limit > COARSE / 16 && (angle ?? 1) > 0.05) return 0;
  let count = 0;
  for (const patch of patches) {
    forEachCell(patch, coarse, (cell) => {
      const distance = patch.flatness.distance(cell.points, Infinity);
      const [u, v] = [patch.flatness.along(0), patch.flatness.along(1)];
      const parts = [u, v].map(({ sag, length }) =>
        Math.max(1, Math.sqrt(sag / limit), length > 0 ? (4 * sag) / length / (angle ?? Infinity) : 0),
      );
      count += Math.max(parts[0] * parts[1], (distance - 2 * (u.sag + v.sag)) / limit);
    });
  }
  return count;
}
