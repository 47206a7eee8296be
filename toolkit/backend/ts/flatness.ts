// How far a cell can lie from the triangles that will stand for it. The fallback for assembly/mesher/flatness.ts.
//
// Take a plane through the cell. Across it, the cell lies in a slab, and so does any triangle
// between its points. Within it, the cell's edges lie in bands along its quad's sides, and the
// rest of it lies over the quad. So each is within the slab's thickness and the band's width of the
// other, however the quad is cut into triangles. The parameterisation plays no part: a flat cell
// with straight edges is never halved.

import { innerFraction, squareToSegment, toCartesian } from "../../bezier/convex-hull.js";
import { LEAF_CELL } from "../../bezier/net.js";
import { cornersOf, splitBezier } from "../../bezier/pieces.js";
import { cross, dot, minus, norm, norm3, perpendicular, times, unit } from "../../math/vector.js";
import type { Cell } from "./cell.js";

/** Measures one cell, whose weights are positive. */
export class Flatness {
  readonly #cell: Cell;
  readonly #rows: number;
  readonly #columns: number;
  readonly #corners: number[];
  readonly #points: number[];
  /** The points in the plane, as x and y. */
  readonly #planar: number[] = [];
  /** Their heights times their weights, and their weights. */
  readonly #heights: number[] = [];
  readonly #normal: number[];

  constructor(cell: Cell) {
    this.#cell = cell;
    this.#rows = cell.form.p + 1;
    this.#columns = cell.form.q + 1;
    this.#points = toCartesian(cell.points, 4);
    const corners = (this.#corners = cornersOf(cell.form));
    const diagonal = this.#between(corners[0], corners[2]);
    const product = cross(diagonal, this.#between(corners[1], corners[3]));
    const [long, size] = [norm3(diagonal), norm3(product)];
    // Any plane gives a bound that holds, so a quad without area may take any.
    const x = long > 0 ? times(diagonal, 1 / long) : [1, 0, 0];
    const z = (this.#normal = size > 1e-9 * long * long && long > 0 ? times(product, 1 / size) : perpendicular(x));
    const y = cross(z, x);
    for (let i = 0; 4 * i < cell.points.length; i++) {
      const offset = this.#between(0, i);
      const w = cell.points[4 * i + 3];
      this.#planar.push(dot(offset, x), dot(offset, y));
      this.#heights.push(dot(offset, z) * w, w);
    }
  }

  #between(from: number, to: number): number[] {
    const points = this.#points;
    return [
      points[3 * to] - points[3 * from],
      points[3 * to + 1] - points[3 * from + 1],
      points[3 * to + 2] - points[3 * from + 2],
    ];
  }

  /** The hull of each patch's quarters, which is up to twice as tight as the whole patch's. */
  #quarters(): number[][] {
    const { p, q } = this.#cell.net;
    const form = { p, q, width: 2 };
    const parts: number[][] = [];
    for (let top = 0; top < this.#rows; top += p + 1) {
      for (let left = 0; left < this.#columns; left += q + 1) {
        const second: number[] = [];
        for (let i = top; i <= top + p; i++)
          second.push(...this.#heights.slice(2 * (i * this.#columns + left), 2 * (i * this.#columns + left + q + 1)));
        const first = splitBezier(second, form, 0, 0.5);
        parts.push(splitBezier(first, form, 1, 0.5), first, splitBezier(second, form, 1, 0.5), second);
      }
    }
    return parts;
  }

  #thickness(parts: readonly number[][]): number {
    let low = 0;
    let high = 0;
    for (const heights of parts) {
      for (let at = 0; at < heights.length; at += 2) {
        low = Math.min(low, heights[at] / heights[at + 1]);
        high = Math.max(high, heights[at] / heights[at + 1]);
      }
    }
    return high - low;
  }

  /** Twice the area of the planar triangle a, b, c: positive if it turns left. */
  #turn(a: number, b: number, c: number): number {
    const planar = this.#planar;
    return (
      (planar[2 * b] - planar[2 * a]) * (planar[2 * c + 1] - planar[2 * a + 1]) -
      (planar[2 * b + 1] - planar[2 * a + 1]) * (planar[2 * c] - planar[2 * a])
    );
  }

  /** The width of the band about the side from corner a to b. A neighbour may add vertices on either side of its chord. */
  #band(a: number, b: number, step: number, degree: number): number {
    const weightOf = (i: number): number => this.#heights[2 * i + 1];
    const offsetOf = (i: number): number =>
      (this.#turn(a, b, i) > 0 ? 1 : -1) * Math.sqrt(squareToSegment(this.#planar, 2, 2 * i, 2 * a, 2 * b));
    let left = 0;
    let right = 0;
    for (let start = a; start !== b + step; start += (degree + 1) * step) {
      const end = start + degree * step;
      const [first, last] = [start === a ? 0 : offsetOf(start), end === b ? 0 : offsetOf(end)];
      const [low, high] = [Math.min(first, last, 0), Math.max(first, last, 0)];
      let [least, most, heaviest] = [low, high, 0];
      for (let i = start + step; i !== end; i += step) {
        least = Math.min(least, offsetOf(i));
        most = Math.max(most, offsetOf(i));
        heaviest = Math.max(heaviest, weightOf(i));
      }
      const fraction = innerFraction(degree, heaviest / Math.min(weightOf(start), weightOf(end)));
      left = Math.max(left, high + fraction * (most - high));
      right = Math.min(right, low + fraction * (least - low));
    }
    return left - right;
  }

  /** How far apart the cell and its polygon can be within the plane. */
  #width(): number {
    const { p, q } = this.#cell.net;
    const [planar, corners, columns] = [this.#planar, this.#corners, this.#columns];
    let band = 0;
    let dent = 0;
    for (let k = 0; k < 4; k++) {
      const [a, b, c] = [corners[k], corners[(k + 1) % 4], corners[(k + 2) % 4]];
      band = Math.max(band, this.#band(a, b, (k < 2 ? 1 : -1) * (k % 2 ? 1 : columns), k % 2 ? q : p));
      if (this.#turn(a, b, c) < 0) dent = Math.max(dent, squareToSegment(planar, 2, 2 * b, 2 * a, 2 * c));
    }
    let outside = 0;
    for (let i = 1; i < this.#rows - 1; i++) {
      for (let at = i * columns + 1; at < (i + 1) * columns - 1; at++) {
        if (corners.every((corner, k) => this.#turn(corner, corners[(k + 1) % 4], at) > 0)) continue;
        const toSide = (a: number, k: number): number =>
          squareToSegment(planar, 2, 2 * at, 2 * a, 2 * corners[(k + 1) % 4]);
        outside = Math.max(outside, Math.min(...corners.map(toSide)));
      }
    }
    return band + Math.sqrt(outside) + Math.sqrt(dent);
  }

  /** A bound on the distance. Work to tighten it is done only if that may bring it within `limit`. */
  distance(limit: number): number {
    const rough = this.#thickness([this.#heights]);
    if (rough > 2.5 * limit) return rough;
    const width = this.#width();
    const thickness =
      rough * rough + width * width > limit * limit && width < limit ? this.#thickness(this.#quarters()) : rough;
    return Math.sqrt(thickness * thickness + width * width);
  }

  /** How far the cell's rows along an axis sag from their chords, and the longest chord. */
  along(axis: number): { sag: number; length: number } {
    const [rows, columns, points] = [this.#rows, this.#columns, this.#points];
    const [count, lines, step, across] = axis === 0 ? [rows, columns, 3 * columns, 3] : [columns, rows, 3, 3 * columns];
    let sag = 0;
    let length = 0;
    for (let start = 0; start < lines * across; start += across) {
      const end = start + (count - 1) * step;
      for (let at = start + step; at < end; at += step) sag = Math.max(sag, squareToSegment(points, 3, at, start, end));
      length = Math.max(length, squareToSegment(points, 3, start, end, end));
    }
    return { sag: Math.sqrt(sag), length: Math.sqrt(length) };
  }

  /** The axis along which the net's normals turn most, or `LEAF_CELL` if all are within `angle` of each other. */
  turningAxis(angle: number): number {
    const { p, q, source } = this.#cell.net;
    const [rows, columns] = [this.#rows, this.#columns];
    const normals = Array.from({ length: rows * columns }, (_, at) => {
      const [i, j] = [Math.floor(at / columns) % (p + 1), (at % columns) % (q + 1)];
      const du = this.#between(i > 0 ? at - columns : at, i < p ? at + columns : at);
      const dv = this.#between(j > 0 ? at - 1 : at, j < q ? at + 1 : at);
      const product = cross(du, dv);
      return dot(product, product) > (1e-12 * source.magnitude) ** 2 * (dot(du, du) + dot(dv, dv))
        ? unit(product)
        : undefined;
    });
    const apart = (a: number[] | undefined, b: number[] | undefined): number => (a && b ? norm(minus(a, b)) : 0);
    if (normals.every((normal) => apart(normal, this.#normal) <= 2 * Math.sin(angle / 4))) return LEAF_CELL;
    let [turnU, turnV] = [0, 0];
    normals.forEach((normal, at) => {
      turnU += apart(normal, normals.at(at + columns));
      if ((at + 1) % columns > 0) turnV += apart(normal, normals[at + 1]);
    });
    return +(turnV / rows > turnU / columns);
  }
}
