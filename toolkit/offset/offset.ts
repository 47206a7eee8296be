// The curves at a distance from a planar curve: a raw offset, sliced, trimmed and stitched.

import { Net } from "../../bindings/backend/net.js";
import { checkChoice, checkFinite, checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import { positivePieces } from "../bezier/pieces.js";
import { piecewiseBezier } from "../construct/piecewise.js";
import { selfIntersections } from "../query/intersect-curves.js";
import { frameOf, noiseIn, type ModelFrame } from "../spline/model-frame.js";
import { readTolerance, type ToleranceOption } from "../spline/tolerance.js";
import { atCommonDegree, chordOf, discontinuousCurve, gapBetween, reversed } from "./planar-piece.js";
import { RawOffset, type OffsetSettings } from "./raw-offset.js";
import { stitch, type Chain } from "./stitch.js";
import { slicesClearOf, slicesOf } from "./trim.js";

export interface OffsetOptions extends ToleranceOption {
  /** The shape of an outer corner. By default `"round"`. */
  join?: "round" | "miter" | "bevel";
  /** A mitre whose tip is more than this many distances from its corner is bevelled. By default 10. */
  miterLimit?: number;
}

/** The net in x and y. */
function readPlanar(curve: Curve): Net {
  const net = netOf("curve", curve, [1]);
  const { axes, dimension, points, weights, magnitude } = net;
  if (dimension === 2) return net;
  if (dimension !== 3) throw wrongValue("curve.dimension", "2, or 3 with one z", dimension);
  const stray = points.find((z, at) => at % 3 === 2 && Math.abs(z - points[2]) > 16 * Number.EPSILON * magnitude);
  if (stray !== undefined) throw wrongValue("every z of the curve", `the same, ${points[2]}`, stray);
  const inPlane = points.filter((_, at) => at % 3 < 2);
  return new Net(axes, 2, inPlane, weights);
}

function readSettings(distance: number, options: OffsetOptions, frame: ModelFrame): OffsetSettings {
  checkOptions(options, ["tolerance", "join", "miterLimit"]);
  const join = checkChoice("join", options.join ?? "round", ["round", "miter", "bevel"] as const);
  const miterLimit = checkFinite("miterLimit", options.miterLimit ?? 10);
  if (miterLimit < 1) throw wrongValue("miterLimit", "at least 1", miterLimit);
  const { unit, diagonal } = frame;
  const size = Math.max(diagonal, Math.abs(checkFinite("distance", distance))) / unit;
  const noise = noiseIn(frame) + 16 * Number.EPSILON * size;
  const tolerance = readTolerance(options.tolerance, 1e-6 * size * unit, 256 * noise * unit) / unit;
  const weldDistance = Math.min(tolerance / 16, 1e-10 * size + 16 * noise);
  return { distance: distance / unit, tolerance, noise, weldDistance, unit, join, miterLimit };
}

/** A chain as one curve in the user's coordinates, with its knots spaced by chord length. */
function curveOf({ pieces, closed }: Chain, source: Net, { center, unit }: ModelFrame): Curve {
  const { degree, points: all, weights: given } = atCommonDegree(pieces);
  const [points, weights, breaks]: number[][] = [[], [], [0]];
  pieces.forEach((piece, k) => {
    const first = k * (degree + 1);
    for (let i = +(k > 0); i <= degree; i++) {
      const at = closed && k === pieces.length - 1 && i === degree ? 0 : 2 * (first + i);
      points.push(center[0] + unit * all[at], center[1] + unit * all[at + 1]);
      if (source.dimension === 3) points.push(source.points[2]);
      // The same shape with a weight of 1 at both ends, so that neighbours can share a point.
      if (given)
        weights.push(given[first + i] / (given[first] ** (1 - i / degree) * given[first + degree] ** (i / degree)));
    }
    breaks.push(breaks[k] + chordOf(piece));
  });
  const periodic = closed && source.axes[0].periodic && pieces.length > 1;
  if (periodic) points.length -= source.dimension;
  if (periodic) weights.pop();
  return piecewiseBezier(points, {
    degree,
    dimension: source.dimension,
    periodic,
    weights: given && weights,
    breaks: breaks.map((length) => length / breaks[pieces.length]),
  });
}

/**
 * The curves at `distance` to the right of a planar curve, so that a counter-clockwise loop grows.
 * Parts that would come nearer to the curve than that are cut away, which may leave several curves or
 * none. Lines and circular arcs stay exact, and the rest is within `tolerance`: by default 1e-6 of the size.
 */
export function offset(curve: Curve, distance: number, options: OffsetOptions = {}): Curve[] {
  const net = readPlanar(curve);
  const frame = frameOf([net]);
  const settings = readSettings(distance, options, frame);
  const { tolerance, weldDistance, noise } = settings;
  if (Math.abs(settings.distance) <= noise) return [curve];

  const pieces = positivePieces(net, frame, 1 / 4);
  const broken = pieces.findIndex((piece, i) => i > 0 && gapBetween(pieces[i - 1], piece) > weldDistance);
  if (broken > 0) throw new RangeError(`curve must be in one piece, but it breaks at ${pieces[broken].u0}`);
  const closed = gapBetween(pieces[pieces.length - 1], pieces[0]) <= weldDistance;
  const raw = new RawOffset(pieces, closed, settings);
  if (!raw.start) throw new RangeError("curve must have a direction, but it is a single point");
  if (raw.pieces.length === 0) return [];

  // The offset on the other side takes part in the trimming. The two can meet only round an end or through a
  // crossing, so a simple loop does without it.
  const source = discontinuousCurve(pieces);
  const crossings = closed ? selfIntersections(source) : undefined;
  const simple = crossings?.points.length === 0 && crossings.overlaps.length === 0;
  const opposite = new RawOffset(simple ? [] : pieces.map(reversed).reverse(), closed, settings);
  if (!closed) opposite.addCaps();

  const fitError = raw.approximate || opposite.approximate ? tolerance : 8 * weldDistance;
  const trimming = { ...settings, fitError, remnantLength: 8 * Math.sqrt(fitError * Math.abs(settings.distance)) };
  const slices = slicesOf(raw.pieces, opposite.pieces, closed, trimming);
  const kept = slicesClearOf(source, slices, [...raw.bevels, ...opposite.bevels], trimming);
  return stitch(kept, trimming).map((chain) => curveOf(chain, curve.shape.net, frame));
}
