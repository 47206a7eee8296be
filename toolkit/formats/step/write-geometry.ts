// Splines as STEP geometry, and a whole surface as a face bounded by its four sides.

import type { Net } from "../../../bindings/backend/net.js";
import type { Curve } from "../../../bindings/spline/curve.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { isocurve } from "../../edit/calculus.js";
import { clamp, subrange } from "../../edit/knots.js";
import { breakpoints, multiplicity } from "../../spline/knot-vector.js";
import { frameOf } from "../../spline/model-frame.js";
import { flag, list, real, type Records } from "./write-records.js";

/** Corners and sides that are within this fraction of a surface's size are the same vertex or edge. */
const SAME = 1e-10;

/** STEP's splines are neither periodic nor discontinuous, so this clamps one, and splits it where it may jump. */
export function piecesOf<S extends Curve | Surface>(spline: S): S[] {
  const { axes, weights } = spline.shape.net;
  if (axes.some(({ degree }) => degree === 0)) throw new RangeError("STEP needs a degree of at least 1");
  let pieces = [axes.reduce((clamped, _, axis) => clamp(clamped, { axis }), spline)];
  for (const [axis, knotted] of pieces[0].shape.net.axes.entries()) {
    const cuts = breakpoints(knotted).filter((u) => multiplicity(knotted.knots, u) > knotted.degree);
    if (cuts.length > 2)
      pieces = pieces.flatMap((piece) =>
        Array.from(cuts.subarray(1), (to, i) => subrange(piece, cuts[i], to, { axis })),
      );
  }
  if (weights?.some((w) => Math.sign(w) !== Math.sign(weights[0])))
    throw new RangeError("STEP needs weights that are all positive");
  return pieces;
}

function pointOf(records: Records, point: Float64Array): string {
  return records.add(`CARTESIAN_POINT('',(${Array.from(point, real).join(",")}))`);
}

/** `name` must be quoted and escaped. A rational spline is a complex entity, with its parts in alphabetical order. */
export function splineOf(records: Records, spline: Net, name = "''", closed = spline.axes.map(() => false)): string {
  const { axes, points, weights, size } = spline;
  const kind = axes.length === 1 ? "CURVE" : "SURFACE";
  const across = size / axes[0].count;
  const nested = (entry: (i: number) => string): string =>
    list(
      Array.from({ length: axes[0].count }, (_, i) =>
        axes.length === 1 ? entry(i) : list(Array.from({ length: across }, (_, j) => entry(i * across + j))),
      ),
    );
  const net = nested((i) => pointOf(records, points.subarray(3 * i, 3 * i + 3)));
  const shape = `${axes.map(({ degree }) => degree).join(",")},${net},.UNSPECIFIED.,${closed.map(flag).join(",")},.U.`;
  const breaks = axes.map((axis) => [...breakpoints(axis)]);
  const counts = breaks.map((values, a) => list(values.map((u) => multiplicity(axes[a].knots, u))));
  const knots = `${counts.join(",")},\n${breaks.map((values) => list(values.map(real))).join(",")},.UNSPECIFIED.`;
  if (!weights) return records.add(`B_SPLINE_${kind}_WITH_KNOTS(${name},${shape},\n${knots})`);
  const parts = [
    `BOUNDED_${kind}()`,
    `B_SPLINE_${kind}(${shape})`,
    `B_SPLINE_${kind}_WITH_KNOTS(${knots})`,
    `${kind}()`,
    "GEOMETRIC_REPRESENTATION_ITEM()",
    `RATIONAL_B_SPLINE_${kind}(${nested((i) => real(Math.abs(weights[i])))})`,
    `REPRESENTATION_ITEM(${name})`,
  ];
  return records.add(`(${parts.sort().join("\n")})`);
}

/** The whole surface as an ADVANCED_FACE. A seam is one edge that is used twice, and a pole has no edge. */
export function faceRecordOf(records: Records, surface: Surface, name: string): string {
  const { net } = surface.shape;
  const { diagonal, magnitude } = frameOf([net]);
  const near = (a: number, b: number): boolean => Math.abs(a - b) <= SAME * diagonal + 8 * Number.EPSILON * magnitude;
  const isSame = (a: Net, b: Net): boolean =>
    a.points.every((x, at) => near(x, b.points[at])) &&
    (a.weights ?? []).every(
      (w, i, all) => Math.abs(((b.weights?.[i] ?? 1) / (b.weights?.[0] ?? 1)) * (all[0] / w) - 1) <= SAME,
    );
  const corners: { point: Float64Array; vertex: string }[] = [];
  const vertexAt = (point: Float64Array): string => {
    const known = corners.find((corner) => corner.point.every((x, c) => near(x, point[c])));
    if (!known) corners.push({ point, vertex: records.add(`VERTEX_POINT('',${pointOf(records, point)})`) });
    return (known ?? corners[corners.length - 1]).vertex;
  };
  const edgeAlong = (side: Net): string | undefined => {
    const { points } = side;
    if (points.every((x, at) => near(x, points[at % 3]))) return undefined;
    const [start, end] = [vertexAt(points.subarray(0, 3)), vertexAt(points.subarray(-3))];
    return records.add(`EDGE_CURVE('',${start},${end},${splineOf(records, side, "''", [start === end])},.T.)`);
  };
  const [u, v] = net.axes.map(({ lo, hi }, axis) => {
    const [low, high] = [lo, hi].map((at) => isocurve(surface, axis === 0 ? { u: at } : { v: at }).shape.net);
    const [closed, first] = [isSame(low, high), edgeAlong(low)];
    return { closed, low: first, high: closed ? first : edgeAlong(high) };
  });
  // Anticlockwise in (u, v), so the last two run against their curves.
  const coedges = [v.low, u.high, v.high, u.low].flatMap((edge, k) =>
    edge ? [records.add(`ORIENTED_EDGE('',*,*,${edge},${flag(k < 2)})`)] : [],
  );
  const loop =
    coedges.length > 0 ? `EDGE_LOOP('',${list(coedges)})` : `VERTEX_LOOP('',${vertexAt(net.points.subarray(0, 3))})`;
  const bound = records.add(`FACE_OUTER_BOUND('',${records.add(loop)},.T.)`);
  return records.add(`ADVANCED_FACE(${name},(${bound}),${splineOf(records, net, "''", [u.closed, v.closed])},.T.)`);
}
