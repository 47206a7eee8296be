// Loops in the plane as lists of monotone arcs, and the cutting of those at lines of constant u or v.

import type { Curve } from "../../bindings/spline/curve.js";
import { highEnd, lowEnd, monotoneArcs, parameterWhere, pointAt, type MonotoneArc } from "../bezier/monotone.js";
import { pieceOf, positivePieces } from "../bezier/pieces.js";
import { clampTo } from "../math/interval.js";
import type { Vector } from "../math/vector.js";

const AS_GIVEN = { center: [0, 0], unit: 1 };

/** The arc's other coordinate, where the one along `axis` has this value. */
export function otherCoordinate(
  arc: MonotoneArc,
  axis: number,
  value: number,
  t = parameterWhere(arc, axis, value),
): number {
  return clampTo(pointAt(arc.piece, t)[1 - axis], lowEnd(arc, 1 - axis), highEnd(arc, 1 - axis));
}

/** The parts before and after the point where a coordinate has this value. */
export function cutArc(arc: MonotoneArc, axis: number, value: number): [MonotoneArc, MonotoneArc] {
  const { piece, t0, t1, from, to } = arc;
  const t = parameterWhere(arc, axis, value);
  const point = [value, value];
  point[1 - axis] = otherCoordinate(arc, axis, value, t);
  return [
    { piece, t0, t1: t, from, to: point },
    { piece, t0: t, t1, from: point, to },
  ];
}

/** Cuts the arc at each of these values of a coordinate, which must ascend, and adds the parts to `parts`. */
export function cutAtEach(arc: MonotoneArc, axis: number, values: ArrayLike<number>, parts: MonotoneArc[]): void {
  const rises = arc.from[axis] < arc.to[axis];
  for (let i = 0; i < values.length; i++) {
    const value = values[rises ? i : values.length - 1 - i];
    if (!(value > lowEnd(arc, axis) && value < highEnd(arc, axis))) continue;
    const [before, after] = cutArc(arc, axis, value);
    parts.push(before);
    arc = after;
  }
  parts.push(arc);
}

function lineBetween(from: Vector, to: Vector): MonotoneArc {
  return { piece: pieceOf([from[0], from[1], 1, to[0], to[1], 1]), t0: 0, t1: 1, from, to };
}

/** The sides of a closed polygon. Each corner is a u and a v. */
export function arcsOfPolygon(corners: readonly Vector[]): MonotoneArc[] {
  return corners.map((corner, i) => lineBetween(corner, corners[(i + 1) % corners.length]));
}

/** A straight line closes each gap between the curves, and the one from the last back to the first. */
export function arcsOfLoop(loop: readonly Curve[]): MonotoneArc[] {
  const arcs: MonotoneArc[] = [];
  const closeGapTo = (start: Vector): void => {
    const end = arcs.at(-1)?.to;
    if (end && (end[0] !== start[0] || end[1] !== start[1])) arcs.push(lineBetween(end, start));
  };
  for (const curve of loop) {
    for (const piece of positivePieces(curve.shape.net, AS_GIVEN, 1 / 16)) {
      const parts = monotoneArcs(piece);
      closeGapTo(parts[0].from);
      arcs.push(...parts);
    }
  }
  closeGapTo(arcs[0].from);
  return arcs;
}
