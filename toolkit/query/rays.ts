// Where rays first meet surfaces.
//
// Seen along a ray, a patch is a map to the plane, and a hit is a zero of it. A piece is dropped if
// a line parts its control points from the origin, solved by Newton's method once the map is one to
// one on it, and halved otherwise.

import type { Net } from "../../bindings/backend/net.js";
import { checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { readQueries, readSurfaces } from "../common/arguments.js";
import { cutOff, formOf, halve, positivePieces, type Form, type Piece } from "../common/bezier-pieces.js";
import { buildTree, search, type BoxTree } from "../common/box-tree.js";
import { toCartesian } from "../common/convex-hull.js";
import { frameOf, type ModelFrame } from "../common/model-frame.js";
import { readTolerance, type ToleranceOption } from "../common/tolerance.js";
import { cross, dot, norm, perpendicular, unit } from "../common/vector.js";

export interface RayHits {
  /** For each ray, the index of the surface that it hits, or -1. */
  surfaces: Int32Array;
  /** From its origin, in the model's units. Infinity for a miss. */
  distances: Float64Array;
  /** u and v. NaN for a miss, as are the points. */
  parameters: Float64Array;
  points: Float64Array;
}

interface Leaf {
  piece: Piece;
  form: Form;
  surface: number;
}

interface Hit {
  /** The distance so far. */
  bar: number;
  u: number;
  v: number;
}

/** The homogeneous point at (s, t) of [0, 1]², and its two derivatives. */
function jetAt(points: readonly number[], form: Form, s: number, t: number): number[][] {
  const { p, q } = form;
  const row = 4 * (q + 1);
  // Subdivision leaves the point with its neighbours on both sides, whose difference is the derivative.
  const along = (values: number[], own: Form, axis: number, x: number, step: number, degree: number): number[][] => {
    const first = cutOff(values, own, axis, x);
    const slope = values.slice(step, 2 * step).map((after, c) => degree * (after - first[(degree - 1) * step + c]));
    return [values.slice(0, step), slope];
  };
  const [curve, slopes] = along([...points], form, 0, s, row, p);
  const [value, dv] = along(curve, { ...form, p: 0 }, 1, t, 4, q);
  return [value, along(slopes, { ...form, p: 0 }, 1, t, 4, q)[0], dv];
}

/** Whether, against the mean directions a and b, every step along u is mostly a and every step along v mostly b. */
function isOneToOne(points: readonly number[], { q }: Form): boolean {
  const [row, last] = [4 * (q + 1), points.length - 4];
  const [ax, ay] = [0, 1].map((c) => points[last + c] - points[4 * q + c] + points[last - 4 * q + c] - points[c]);
  const [bx, by] = [0, 1].map((c) => points[last + c] - points[last - 4 * q + c] + points[4 * q + c] - points[c]);
  const sign = Math.sign(ax * by - ay * bx);
  for (let at = 0; at <= last; at += 4) {
    for (const step of [row, 4]) {
      if (step === row ? at < row : at % row === 0) continue;
      const [x, y] = [points[at] - points[at - step], points[at + 1] - points[at + 1 - step]];
      const [a, b] = [sign * (x * by - y * bx), sign * (ax * y - ay * x)];
      if (!(step === row ? a > Math.abs(b) : b > Math.abs(a))) return false;
    }
  }
  return true;
}

/** The zero inside the piece and the distance there, if Newton's method finds one. */
function newton(points: readonly number[], form: Form, noise: number): number[] | undefined {
  let [s, t] = [0.5, 0.5];
  for (let step = 0; step < 8; step++) {
    const [[x, y, depth, w], du, dv] = jetAt(points, form, s, t);
    if (Math.abs(x) + Math.abs(y) <= noise * w) return [s, t, depth / w];
    const determinant = du[0] * dv[1] - du[1] * dv[0];
    s = Math.min(Math.max(s - (x * dv[1] - y * dv[0]) / determinant, 0), 1);
    t = Math.min(Math.max(t - (y * du[0] - x * du[1]) / determinant, 0), 1);
  }
  return undefined;
}

/** Whether all the points lie to one side of the origin, in the direction (x, y). */
function parts(points: readonly number[], x: number, y: number, noise: number): boolean {
  let [least, most] = [Infinity, -Infinity];
  for (let at = 0; at < points.length; at += 3) {
    least = Math.min(least, x * points[at] + y * points[at + 1]);
    most = Math.max(most, x * points[at] + y * points[at + 1]);
  }
  const margin = noise * (Math.abs(x) + Math.abs(y));
  return least > margin || most < -margin;
}

/** The piece's coordinates are across the ray, twice, and along it. */
function trace(piece: Piece, form: Form, hit: Hit, slack: number, noise: number): void {
  const points = toCartesian(piece.points, 4);
  const [row, last] = [3 * (form.q + 1), points.length - 3];
  const crossesLine = (a: number, b: number): boolean =>
    !parts(points, points[a + 1] - points[b + 1], points[b] - points[a], noise);
  if (parts(points, 1, 0, noise) || parts(points, 0, 1, noise)) return;
  if (!(
    crossesLine(0, row - 3) &&
    crossesLine(0, last - row + 3) &&
    crossesLine(last, row - 3) &&
    crossesLine(last, last - row + 3)
  ))
    return;
  let [near, far] = [Infinity, -Infinity];
  const lengths = [0, 0];
  for (let at = 0; at <= last; at += 3) {
    near = Math.min(near, points[at + 2]);
    far = Math.max(far, points[at + 2]);
    for (let c = at; c < at + 3; c++) {
      if (at >= row) lengths[0] = Math.max(lengths[0], form.p * Math.abs(points[c] - points[c - row]));
      if (at % row > 0) lengths[1] = Math.max(lengths[1], form.q * Math.abs(points[c] - points[c - 3]));
    }
  }
  if (far < -noise || near >= hit.bar - slack / 2) return;
  const tiny = lengths[0] + lengths[1] <= slack / 4;
  const zero = tiny
    ? [0.5, 0.5, Math.max((near + far) / 2, 0)]
    : isOneToOne(piece.points, form) && newton(piece.points, form, noise);
  if (zero) {
    const [s, t, distance] = zero;
    if (distance < -noise || distance >= hit.bar) return;
    hit.bar = Math.max(distance, 0);
    hit.u = Math.min(piece.u0 + s * (piece.u1 - piece.u0), piece.u1);
    hit.v = Math.min(piece.v0 + t * (piece.v1 - piece.v0), piece.v1);
    return;
  }
  const axis = +(lengths[1] > lengths[0]);
  const halves = halve(piece, form, axis);
  const [a, b] = axis === 0 ? [row - 3, last - row + 3] : [last - row + 3, row - 3];
  if (points[last + 2] + points[b + 2] < points[2] + points[a + 2]) halves.reverse();
  for (const half of halves) trace(half, form, hit, slack, noise);
}

/** The distance at which a ray enters a box, or Infinity. */
function entry(origin: number[], direction: number[], min: number[], max: number[], noise: number): number {
  let [near, far] = [0, Infinity];
  for (let c = 0; c < 3; c++) {
    const [a, b] = [(min[c] - noise - origin[c]) / direction[c], (max[c] + noise - origin[c]) / direction[c]];
    // Written so that the NaN of 0 / 0 changes nothing.
    if (Math.min(a, b) > near) near = Math.min(a, b);
    if (Math.max(a, b) < far) far = Math.max(a, b);
  }
  return near <= far ? near : Infinity;
}

/** Kept with the first surface, since picking asks about the same ones again and again. */
const scenes = /* @__PURE__ */ new WeakMap<Net, { nets: Net[]; frame: ModelFrame; tree: BoxTree<Leaf> }>();

function sceneOf(nets: Net[]): { frame: ModelFrame; tree: BoxTree<Leaf> } {
  const kept = scenes.get(nets[0]);
  if (kept?.nets.length === nets.length && kept.nets.every((net, i) => net === nets[i])) return kept;
  const frame = frameOf(nets);
  const leaves = nets.flatMap((net, surface) =>
    positivePieces(net, frame, 1e-3).map((piece) => ({ piece, form: formOf(net), surface })),
  );
  const scene = { nets, frame, tree: buildTree(leaves, 3) };
  scenes.set(nets[0], scene);
  return scene;
}

export type IntersectRaysOptions = ToleranceOption;

/** The first hit of each ray, within `tolerance`: by default 1e-9 of the model's size. Directions may have any length. */
export function intersectRays(
  surfaces: Surface | readonly Surface[],
  origins: Numbers | ArrayLike<Numbers>,
  directions: Numbers | ArrayLike<Numbers>,
  options: IntersectRaysOptions = {},
): RayHits {
  const nets = readSurfaces(surfaces);
  const [starts, ways] = [readQueries("origins", origins, 3), readQueries("directions", directions, 3)];
  if (ways.length !== starts.length)
    throw wrongValue("the number of directions", `${starts.length / 3}, one for each origin`, ways.length / 3);
  const count = starts.length / 3;
  const hits: RayHits = {
    surfaces: new Int32Array(count).fill(-1),
    distances: new Float64Array(count).fill(Infinity),
    parameters: new Float64Array(2 * count).fill(NaN),
    points: new Float64Array(3 * count).fill(NaN),
  };
  checkOptions(options, ["tolerance"]);
  if (nets.length === 0) return hits;
  const { frame, tree } = sceneOf(nets);
  const tolerance = readTolerance(options.tolerance, 1e-9 * frame.diagonal, 64 * Number.EPSILON * frame.diagonal);
  for (let i = 0; i < count; i++) {
    const way = Array.from(ways.subarray(3 * i, 3 * i + 3));
    if (norm(way) === 0) throw new RangeError(`directions must each have a length, but number ${i} is zero`);
    const direction = unit(way);
    const origin = frame.center.map((center, c) => (starts[3 * i + c] - center) / frame.unit);
    const across = perpendicular(direction);
    const view = [across, cross(direction, across), direction].map((axis) => [...axis, -dot(axis, origin)]);
    const noise = 8 * Number.EPSILON * (1 + norm(origin));
    const hit: Hit = { bar: Infinity, u: NaN, v: NaN };
    search(
      tree,
      (min, max) => entry(origin, direction, min, max, noise),
      hit,
      ({ piece, form, surface }) => {
        const points = piece.points.slice();
        for (let at = 0; at < points.length; at += 4) {
          const [x, y, z, w] = [points[at], points[at + 1], points[at + 2], points[at + 3]];
          for (let c = 0; c < 3; c++)
            points[at + c] = view[c][0] * x + view[c][1] * y + view[c][2] * z + view[c][3] * w;
        }
        const before = hit.bar;
        trace({ ...piece, points }, form, hit, Math.max(tolerance / frame.unit, 8 * noise), noise);
        if (hit.bar < before) hits.surfaces[i] = surface;
      },
    );
    if (hits.surfaces[i] < 0) continue;
    hits.distances[i] = hit.bar * frame.unit;
    hits.parameters.set([hit.u, hit.v], 2 * i);
    hits.points.set(
      direction.map((x, c) => starts[3 * i + c] + x * hits.distances[i]),
      3 * i,
    );
  }
  return hits;
}
