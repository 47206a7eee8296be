// How far a piece of surface can lie from the triangles that will stand for it.
//
// Take a plane through the piece. Across it, the piece lies in a slab, and so does any triangle
// between its points. Within it, the piece's edges lie in bands along its quad's sides, and the
// rest of it lies over the quad. So each is within the slab's thickness and the band's width of the
// other, however the quad is cut into triangles. The parameterisation plays no part: a flat piece
// with straight edges is never halved.

import { cornersOf, cutOff, type Form } from "../../common/bezier-pieces.js";
import { innerShare, squareToSegment, toCartesian } from "../../common/convex-hull.js";
import { cross, norm, perpendicular, unit } from "../../common/vector.js";

/** Measures pieces of one form. Their weights are positive. */
export class Flatness {
  readonly #form: Form;
  readonly #corners: number[];
  /** For each side: its first control point, the step to the next, and its degree. */
  readonly #sides: number[][];
  readonly #points: number[] = [];
  /** The points in the plane, as x and y. */
  readonly #planar: number[] = [];
  /** Their heights times their weights, and their weights. */
  readonly #heights: number[] = [];
  #normal = [0, 0, 1];

  constructor(form: Form) {
    const { p, q } = form;
    this.#form = form;
    this.#corners = cornersOf(form);
    this.#sides = [
      [q + 1, p],
      [1, q],
      [-q - 1, p],
      [-1, q],
    ].map((side, k) => [this.#corners[k], ...side]);
  }

  #between(from: number, to: number): number[] {
    const points = this.#points;
    return [
      points[3 * to] - points[3 * from],
      points[3 * to + 1] - points[3 * from + 1],
      points[3 * to + 2] - points[3 * from + 2],
    ];
  }

  #project(homogeneous: readonly number[]): void {
    const points = toCartesian(homogeneous, 4, this.#points);
    const corners = this.#corners;
    const diagonal = this.#between(corners[0], corners[2]);
    const product = cross(diagonal, this.#between(corners[1], corners[3]));
    const [long, size] = [
      Math.sqrt(diagonal[0] ** 2 + diagonal[1] ** 2 + diagonal[2] ** 2),
      Math.sqrt(product[0] ** 2 + product[1] ** 2 + product[2] ** 2),
    ];
    // Any plane gives a bound that holds, so a quad without area may take any.
    const x = long > 0 ? [diagonal[0] / long, diagonal[1] / long, diagonal[2] / long] : [1, 0, 0];
    const z = (this.#normal =
      size > 1e-9 * long * long ? [product[0] / size, product[1] / size, product[2] / size] : perpendicular(x));
    const y = cross(z, x);
    for (let i = 0, at = 0; 4 * i < homogeneous.length; i++, at += 3) {
      const dx = points[at] - points[0];
      const dy = points[at + 1] - points[1];
      const dz = points[at + 2] - points[2];
      this.#planar[2 * i] = dx * x[0] + dy * x[1] + dz * x[2];
      this.#planar[2 * i + 1] = dx * y[0] + dy * y[1] + dz * y[2];
      this.#heights[2 * i] = (dx * z[0] + dy * z[1] + dz * z[2]) * homogeneous[4 * i + 3];
      this.#heights[2 * i + 1] = homogeneous[4 * i + 3];
    }
  }

  /** The slab's thickness. The hull of the piece's quarters is up to twice as tight, and dearer. */
  #thickness(quartered: boolean): number {
    let parts = [this.#heights];
    if (quartered) {
      const form = { p: this.#form.p, q: this.#form.q, width: 2 };
      const right = this.#heights.slice();
      const left = cutOff(right, form, 0, 0.5);
      parts = [cutOff(left, form, 1, 0.5), left, cutOff(right, form, 1, 0.5), right];
    }
    let low = 0;
    let high = 0;
    for (const heights of parts) {
      for (let at = 0; at < heights.length; at += 2) {
        if (heights[at] < low * heights[at + 1]) low = heights[at] / heights[at + 1];
        else if (heights[at] > high * heights[at + 1]) high = heights[at] / heights[at + 1];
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

  /** How far apart the piece and its polygon can be within the plane. */
  #width(): number {
    const { p, q } = this.#form;
    const planar = this.#planar;
    const corners = this.#corners;
    let band = 0;
    let dent = 0;
    for (let k = 0; k < 4; k++) {
      const [a, step, degree] = this.#sides[k];
      const b = corners[(k + 1) % 4];
      let left = 0;
      let right = 0;
      let heaviest = 0;
      for (let i = a + step; i !== b; i += step) {
        const square = squareToSegment(planar, 2, 2 * i, 2 * a, 2 * b);
        if (this.#turn(a, b, i) > 0) left = Math.max(left, square);
        else right = Math.max(right, square);
        heaviest = Math.max(heaviest, this.#heights[2 * i + 1]);
      }
      // A neighbour may add vertices on this edge, on either side of its chord.
      const share = innerShare(degree, heaviest / Math.min(this.#heights[2 * a + 1], this.#heights[2 * b + 1]));
      band = Math.max(band, share * (Math.sqrt(left) + Math.sqrt(right)));
      const c = corners[(k + 2) % 4];
      if (this.#turn(a, b, c) < 0) dent = Math.max(dent, squareToSegment(planar, 2, 2 * b, 2 * a, 2 * c));
    }
    let outside = 0;
    for (let i = 1; i < p; i++) {
      for (let at = i * (q + 1) + 1; at < i * (q + 1) + q; at++) {
        let inside = true;
        for (let k = 0; k < 4; k++) inside &&= this.#turn(corners[k], corners[(k + 1) % 4], at) > 0;
        if (inside) continue;
        let nearest = Infinity;
        for (let k = 0; k < 4; k++)
          nearest = Math.min(nearest, squareToSegment(planar, 2, 2 * at, 2 * corners[k], 2 * corners[(k + 1) % 4]));
        outside = Math.max(outside, nearest);
      }
    }
    return band + Math.sqrt(outside) + Math.sqrt(dent);
  }

  /** A bound on the distance. Work to tighten it is done only if that may bring it within `limit`. */
  distance(homogeneous: readonly number[], limit: number): number {
    this.#project(homogeneous);
    const rough = this.#thickness(false);
    if (rough > 2.5 * limit) return rough;
    const width = this.#width();
    const thickness = rough * rough + width * width > limit * limit && width < limit ? this.#thickness(true) : rough;
    return Math.sqrt(thickness * thickness + width * width);
  }

  /** For the piece last measured: how far its rows along an axis sag from their chords, and their length. */
  along(axis: number): { sag: number; length: number } {
    const { p, q } = this.#form;
    const points = this.#points;
    const [degree, lines, step, across] = axis === 0 ? [p, q, 3 * (q + 1), 3] : [q, p, 3, 3 * (q + 1)];
    let sag = 0;
    let length = 0;
    for (let start = 0; start <= lines * across; start += across) {
      const end = start + degree * step;
      for (let at = start + step; at < end; at += step) sag = Math.max(sag, squareToSegment(points, 3, at, start, end));
      length = Math.max(length, squareToSegment(points, 3, start, end, end));
    }
    return { sag: Math.sqrt(sag), length: Math.sqrt(length) };
  }

  /** For the piece last measured: the axis along which its net's normals turn most, or -1 if all are within `angle` of each other. */
  turningAxis(angle: number): number {
    const { p, q } = this.#form;
    const normalAt = (i: number, j: number): number[] | undefined => {
      const at = i * (q + 1) + j;
      const du = this.#between(i > 0 ? at - q - 1 : at, i < p ? at + q + 1 : at);
      const dv = this.#between(j > 0 ? at - 1 : at, j < q ? at + 1 : at);
      return norm(cross(du, dv)) > 1e-12 * (norm(du) + norm(dv)) ? unit(cross(du, dv)) : undefined;
    };
    const normals = Array.from({ length: (p + 1) * (q + 1) }, (_, at) =>
      normalAt(Math.floor(at / (q + 1)), at % (q + 1)),
    );
    const apart = (a: number[] | undefined, b: number[] | undefined): number =>
      a && b ? Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) : 0;
    if (normals.every((normal) => apart(normal, this.#normal) <= 2 * Math.sin(angle / 4))) return -1;
    const turnU = normals.reduce((sum, normal, at) => sum + apart(normal, normals[at + q + 1]), 0) / (q + 1);
    const turnV =
      normals.reduce((sum, normal, at) => sum + (at % (q + 1) < q ? apart(normal, normals[at + 1]) : 0), 0) / (p + 1);
    return +(turnV > turnU);
  }
}
