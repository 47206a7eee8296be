// Cuts a patch's cells into triangles. A cell takes in every vertex that its neighbours have on its
// sides, so there is no T-junction.

import { firstAbove } from "../../common/knot-vector.js";
import type { Borders, Points, Side } from "./borders.js";

/** A patch's own vertices, before any are welded. */
export interface Sheet {
  /** s and t of each, in [0, 1]. */
  places: number[];
  /** The point of the mesh that each is. */
  points: number[];
  /** Counter-clockwise, as four vertices each. The fourth of a triangle is -1. */
  faces: number[];
}

/** Which side a place lies on, or -1. */
function sideAt(s: number, t: number): number {
  return t === 0 ? 0 : s === 1 ? 1 : t === 1 ? 2 : s === 0 ? 3 : -1;
}

/** Tells the sides where the cells, given as s0 s1 t0 t1 each, have vertices. */
export function markBorders(cells: readonly number[], sides: readonly Side[], borders: Borders): void {
  for (let at = 0; at < cells.length; at += 4) {
    if (cells[at + 2] === 0) borders.stop(sides[0], cells[at]);
    if (cells[at + 1] === 1) borders.stop(sides[1], cells[at + 2]);
    if (cells[at + 3] === 1) borders.stop(sides[2], cells[at]);
    if (cells[at] === 0) borders.stop(sides[3], cells[at + 2]);
  }
}

export function triangulate(cells: readonly number[], sides: readonly Side[], points: Points): Sheet {
  const sheet: Sheet = { places: [], points: [], faces: [] };
  const stops = sides.map(
    ({ edge, reversed }) => new Map([...edge.stops].map(([t, id]) => [reversed ? 1 - t : t, id])),
  );
  const sorted = stops.map((own) => Float64Array.from(own.keys()).sort());
  const vertices = new Map<number, Map<number, number>>();
  const vertexAt = (s: number, t: number): number => {
    let column = vertices.get(s);
    if (!column) vertices.set(s, (column = new Map<number, number>()));
    let vertex = column.get(t);
    if (vertex !== undefined) return vertex;
    column.set(t, (vertex = sheet.points.length));
    const side = sideAt(s, t);
    sheet.places.push(s, t);
    // A collapsed side has only its ends as stops.
    sheet.points.push(
      side < 0 ? points.add() : points.root(stops[side].get(side % 2 ? t : s) ?? stops[side].get(0) ?? 0),
    );
    return vertex;
  };
  const corners: number[] = [];
  for (let at = 0; at < cells.length; at += 4) {
    const [s0, s1, t0, t1] = [cells[at], cells[at + 1], cells[at + 2], cells[at + 3]];
    corners.push(vertexAt(s0, t0), vertexAt(s1, t0), vertexAt(s1, t1), vertexAt(s0, t1));
  }

  const ring: number[] = [];
  /** Cells come from halving, so a side with any vertex inside has one at its middle. */
  const addInner = (s0: number, t0: number, s1: number, t1: number): void => {
    const s = (s0 + s1) / 2;
    const t = (t0 + t1) / 2;
    const middle = vertices.get(s)?.get(t);
    if (middle === undefined) return;
    addInner(s0, t0, s, t);
    ring.push(middle);
    addInner(s, t, s1, t1);
  };
  const addSide = (side: number, s0: number, t0: number, s1: number, t1: number): void => {
    if ((side % 2 ? s0 : t0) % 1 !== 0) return void addInner(s0, t0, s1, t1);
    const [from, to] = side % 2 ? [t0, t1] : [s0, s1];
    const between = sorted[side].slice(
      firstAbove(sorted[side], Math.min(from, to)),
      firstAbove(sorted[side], Math.max(from, to), true),
    );
    for (const x of side < 2 ? between : between.reverse()) ring.push(side % 2 ? vertexAt(s0, x) : vertexAt(x, t0));
  };
  for (let at = 0; at < cells.length; at += 4) {
    const [s0, s1, t0, t1] = [cells[at], cells[at + 1], cells[at + 2], cells[at + 3]];
    ring.length = 0;
    ring.push(corners[at]);
    addSide(0, s0, t0, s1, t0);
    ring.push(corners[at + 1]);
    addSide(1, s1, t0, s1, t1);
    ring.push(corners[at + 2]);
    addSide(2, s1, t1, s0, t1);
    ring.push(corners[at + 3]);
    addSide(3, s0, t1, s0, t0);
    if (ring.length === 4) sheet.faces.push(ring[0], ring[1], ring[2], ring[3]);
    else {
      // A fan from the middle never joins three vertices of one side, which would make a sliver.
      const middle = sheet.points.push(points.add()) - 1;
      sheet.places.push((s0 + s1) / 2, (t0 + t1) / 2);
      ring.forEach((vertex, k) => sheet.faces.push(middle, vertex, ring[(k + 1) % ring.length], -1));
    }
  }
  return sheet;
}
