// One Bézier piece of a curve or surface in space, over [0, 1]².

import type { Net } from "../../../bindings/backend/net.js";
import { Scratch } from "../../../bindings/backend/scratch.js";
import { coefficientsOf, derivative, product, scaled, sum, type Scaled } from "../../bezier/bernstein.js";
import { hullBounds } from "../../bezier/convex-hull.js";
import { patchTangents, TANGENTS } from "../../bezier/derivatives.js";
import { invertOnSurface } from "../../bezier/inversion.js";
import { positivePieces, type Form, type Piece } from "../../bezier/pieces.js";
import { LEAST_WEIGHT_RATIO } from "../../bezier/spatial-index.js";
import { buildTree, searchPairs } from "../../math/box-tree.js";
import { crossInto, distance, dotAt, norm3, vectorAt, type Vector } from "../../math/vector.js";
import type { ModelFrame } from "../../spline/model-frame.js";

/** A point of a patch, with its tangent plane. */
export interface Spot {
  point: number[];
  /** Of unit length; not a number where the patch has no area. */
  normal: number[];
  /** The gradients of u and v in that plane: a step in space changes each by the dot product. */
  gradients: number[][];
}

/** Directions as the coefficients of a polynomial, which is halved along with its patch. */
export interface Field {
  vectors: number[];
  form: Form;
}

/** At a pole, the tangent plane is taken this far inside. */
const POLE_STEP = 1e-8;
/** A place is a pole if its derivatives span less area than this share of their squares. */
const POLE_AREA = 1e-10;
const scratch = {
  jet: /* @__PURE__ */ new Scratch(),
  spot: /* @__PURE__ */ new Scratch(),
};

export class Patch {
  readonly piece: Piece;
  readonly form: Form;

  constructor(piece: Piece) {
    this.piece = piece;
    this.form = piece.form;
  }

  /** The point, and its derivative along u. */
  derivatives(u: number, v: number): number[][] {
    const own = scratch.jet.take(TANGENTS);
    patchTangents(this.piece.points, this.form, u, v, own);
    return [vectorAt(own, 0), vectorAt(own, 3)];
  }

  /** Writes a `Spot` as twelve numbers: the point, the normal and the two gradients. Newton's method makes no garbage so. */
  writeSpot(u: number, v: number, out: Float64Array): void {
    const jet = scratch.jet.take(TANGENTS);
    patchTangents(this.piece.points, this.form, u, v, jet);
    for (let c = 0; c < 3; c++) out[c] = jet[c];
    crossInto(jet, 3, jet, 6, 1, out, 3);
    const uu = dotAt(jet, 3, jet, 3);
    const vv = dotAt(jet, 6, jet, 6);
    const isPole = Math.sqrt(dotAt(out, 3, out, 3)) <= POLE_AREA * (uu + vv);
    if (isPole) {
      patchTangents(
        this.piece.points,
        this.form,
        u + (u < 0.5 ? POLE_STEP : -POLE_STEP),
        v + (v < 0.5 ? POLE_STEP : -POLE_STEP),
        jet,
      );
      crossInto(jet, 3, jet, 6, 1, out, 3);
    }
    const inverse = 1 / Math.sqrt(dotAt(out, 3, out, 3));
    for (let c = 3; c < 6; c++) out[c] *= inverse;
    crossInto(jet, 6, out, 3, inverse, out, 6);
    crossInto(out, 3, jet, 3, inverse, out, 9);
    // The parameter that runs round a pole moves nothing there, so it is left as it is.
    for (let c = 0; isPole && c < 3; c++) {
      out[6 + c] = uu > vv ? jet[3 + c] / uu : 0;
      out[9 + c] = uu > vv ? 0 : jet[6 + c] / vv;
    }
  }

  spot(u: number, v: number): Spot {
    const own = scratch.spot.take(12);
    this.writeSpot(u, v, own);
    return { point: vectorAt(own, 0), normal: vectorAt(own, 3), gradients: [vectorAt(own, 6), vectorAt(own, 9)] };
  }

  /** Moves `place` to the foot of a point, at most `beyond` outside the patch, and returns their distance. */
  project(target: Vector, place: number[], beyond = 0): number {
    const tangents = scratch.jet.take(TANGENTS);
    const evaluate = (s: number, t: number): Float64Array => {
      patchTangents(this.piece.points, this.form, s, t, tangents);
      return tangents;
    };
    const bounds = [-beyond, 1 + beyond, -beyond, 1 + beyond];
    const { u, v, distance } = invertOnSurface(evaluate, target, place[0], place[1], bounds, 1e-8 / (1 + 2 * beyond));
    place[0] = u;
    place[1] = v;
    return distance;
  }

  /** The spline's own parameters at a place. */
  parameters(u: number, v: number): number[] {
    const { u0, u1, v0, v1 } = this.piece;
    const between = (lo: number, hi: number, t: number): number => (t >= 1 ? hi : lo + Math.max(t, 0) * (hi - lo));
    return [between(u0, u1, u), between(v0, v1, v)];
  }

  /** A polynomial with the direction of a curve's tangent, or of a surface's normal. */
  field(): Field {
    const { points } = this.piece;
    const { q } = this.form;
    const [x, y, z, w] = [0, 1, 2, 3].map((c) => {
      // About the first point, so that a small patch loses no digits.
      const origin = c < 3 ? points[c] / points[3] : 0;
      const own: number[] = [];
      for (let at = 0; at < points.length; at += 4) own.push(points[at + c] - origin * points[at + 3]);
      return scaled(own, q + 1);
    });
    const minor = (a: Scaled, b: Scaled, c: Scaled, d: Scaled): Scaled => sum(product(a, b), product(c, d), -1);
    const us = [x, y, z, w].map((own) => derivative(own, 0));
    let parts: Scaled[];
    if (q === 0) parts = [x, y, z].map((own, c) => minor(us[c], w, own, us[3]));
    else {
      const vs = [x, y, z, w].map((own) => derivative(own, 1));
      const wedge = (i: number, j: number): Scaled => minor(us[i], vs[j], us[j], vs[i]);
      const isRational = points.some((value, at) => at % 4 === 3 && value !== points[3]);
      parts = [0, 1, 2].map((c) => {
        const [i, j] = [(c + 1) % 3, (c + 2) % 3];
        if (!isRational) return wedge(i, j);
        return sum(product(w, wedge(i, j)), minor([x, y, z][i], wedge(j, 3), [x, y, z][j], wedge(i, 3)));
      });
    }
    const [xs, ys, zs] = parts.map(coefficientsOf);
    const sizes = xs.map((_, k) => norm3([xs[k], ys[k], zs[k]]));
    // Along a pole the coefficients are rounding alone, and point anywhere.
    const least = 1e-11 * sizes.reduce((most, size) => Math.max(most, size));
    const vectors: number[] = [];
    sizes.forEach((size, k) => void (size > least ? vectors.push(xs[k], ys[k], zs[k]) : vectors.push(0, 0, 0)));
    const { columns } = parts[0];
    return { vectors, form: { p: xs.length / columns - 1, q: columns - 1, width: 3 } };
  }
}

export function patchesOf(net: Net, frame: ModelFrame): Patch[] {
  if (net.axes.some(({ degree }) => degree === 0))
    throw new RangeError("a spline of degree 0 is a set of steps, and cannot be intersected");
  return positivePieces(net, frame, LEAST_WEIGHT_RATIO).map((piece) => new Patch(piece));
}

/** Each pair of patches, one from each list, whose boxes come within `margin`. */
export function nearPairs(as: readonly Patch[], bs: readonly Patch[], margin: number): [Patch, Patch][] {
  const pairs: [Patch, Patch][] = [];
  const [a, b] = [as, bs].map((patches) => buildTree(patches, ({ piece }) => hullBounds(piece.points, 4)));
  searchPairs(a, b, margin, (...pair) => void pairs.push(pair));
  return pairs;
}
