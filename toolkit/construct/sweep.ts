// A profile swept along a rail.
//
// Frames are not rational, so the motion is fitted by a spline of affine maps, and spans that miss
// it are halved. Each map then takes the profile's control points, so the profile itself stays exact.

import { checkFinite, checkOptions } from "../../bindings/spline/check.js";
import { checkNetSize } from "../../bindings/spline/control-points.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { readAxis } from "../../bindings/spline/knots.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { pointOf, type Strip } from "../edit/strip.js";
import { coordinatesIn } from "../math/frame.js";
import { minus, norm, vectorAt, type Vector } from "../math/vector.js";
import { boundingBox } from "../measure/bounding-box.js";
import { rotationMinimizingFrames } from "../measure/rotation-minimizing.js";
import { assemble } from "../spline/assemble.js";
import { inSpace } from "../spline/dimension.js";
import { breakpoints, countOf, multiplicity, type Knotted } from "../spline/knot-vector.js";
import { frameOf } from "../spline/model-frame.js";
import { readTolerance, tooFine } from "../spline/tolerance.js";
import { clampedOver, collocate, pinned, quickly } from "./collocation.js";
import { POSE, Rail, type Law } from "./rail.js";

export interface SweepOptions {
  /** How far the surface may lie from the true sweep. By default 1e-6 of the size of the two curves. */
  tolerance?: number;
  /**
   * The profile's size at the end, about the rail, which it reaches evenly by length from 1. Or its
   * size as a function of the fraction of the length, from 0 to 1.
   */
  scale?: number | ((share: number) => number);
  /** The same for its turn about the rail: in radians, right-handed, from 0. */
  twist?: number | ((share: number) => number);
}

/** Halving a quintic's spans gains a factor of 64, so fine tolerances stay cheap. */
const DEGREE = 5;
/** For each span: over twice its unknowns, so that a fit cannot meet the samples and miss between them. */
const SAMPLES = 14;
const MAX_ADDED_SPANS = 16_384;
/** Over twice the halvings that make a span as narrow as rounding allows. */
const MAX_ROUNDS = 100;
/** In radians: what the frames are good to. */
const FRAME_ERROR = 1e-8;

function readLaw(name: string, value: SweepOptions["scale"], start: number): Law {
  if (typeof value === "function") return (fraction) => checkFinite(`what ${name} returns`, value(fraction));
  const end = checkFinite(name, value ?? start);
  return (fraction) => start + fraction * (end - start);
}

/** Chebyshev's points of each span, its ends among them. Even ones could all fall on whole turns of a twist. */
function samplesOf(breaks: readonly number[]): Float64Array {
  return Float64Array.from({ length: SAMPLES * (breaks.length - 1) + 1 }, (_, i) => {
    const [span, k] = [Math.floor(i / SAMPLES), i % SAMPLES];
    const fraction = Math.sin((Math.PI * k) / (2 * SAMPLES)) ** 2;
    return k === 0 ? breaks[span] : breaks[span] + (breaks[span + 1] - breaks[span]) * fraction;
  });
}

interface Motion {
  posesAt: (us: Float64Array) => Float64Array;
  /** The basis over these breakpoints. */
  basisOver: (breaks: readonly number[]) => Knotted;
  /** How far the profile extends along each axis of a pose. */
  extent: Vector;
}

function fitMotion({ posesAt, basisOver, extent }: Motion, start: number[], tolerance: number): Strip {
  const levers = [1, ...extent];
  const most = 16 * start.length + MAX_ADDED_SPANS;
  const narrowest = 512 * Number.EPSILON * Math.max(-start[0], start[start.length - 1]);
  for (let round = 0, breaks = start; ; round++) {
    const sites = samplesOf(breaks);
    const poses = { dimension: POSE, width: POSE, points: posesAt(sites) };
    const strip = pinned(collocate(quickly, basisOver(breaks), poses, sites, { pinEnds: true }).strip, poses);
    const fitted = (assemble([strip], POSE, strip.points) as Curve).evaluate(sites);
    const misses = sites.map((_, i) => {
      const off = (at: number): number => fitted[POSE * i + at] - poses.points[POSE * i + at];
      return levers.reduce((sum, lever, k) => sum + lever * Math.hypot(off(3 * k), off(3 * k + 1), off(3 * k + 2)), 0);
    });
    const worst = misses.reduce((most, miss) => Math.max(most, miss));
    // Half is kept for what lies between the samples.
    if (worst <= tolerance / 2) return strip;
    const at = misses.indexOf(worst);
    const hardest = Math.min(Math.floor(at / SAMPLES), breaks.length - 2);
    const splits = (span: number): boolean => breaks[span + 1] - breaks[span] > narrowest;
    if (!splits(hardest)) {
      throw new RangeError(
        `the sweep jumps near ${sites[at].toPrecision(6)}; expected a rail without a gap or cusp, and a scale and twist without a step`,
      );
    }
    // A bad span drags its neighbours with it, which may need nothing once it is mended. Spans that
    // barely pass are halved too, or each round would push one more over the limit.
    const limit = Math.max(tolerance / 4, worst / 1000);
    const fails = (span: number): boolean =>
      misses.subarray(SAMPLES * span, SAMPLES * (span + 1) + 1).some((miss) => miss > limit);
    const coarse = breaks;
    breaks = coarse.flatMap((u, span) => (splits(span) && fails(span) ? [u, u / 2 + coarse[span + 1] / 2] : [u]));
    if (breaks.length > most || round === MAX_ROUNDS) throw tooFine(tolerance, "spans", most);
  }
}

/** Knots that leave the surface as smooth as the frames are: one order less than the rail. */
function basisAlong(rail: Rail, axis: Knotted, degree: number, periodic: boolean): Motion["basisOver"] {
  const copiesOf = (u: number): number => {
    const inRail = multiplicity(axis.knots, u);
    if (rail.hasCornerAt(u)) return degree;
    return inRail === 0 ? 1 : Math.min(Math.max(degree - axis.degree + inRail + 1, 1), degree);
  };
  return (breaks) => {
    const inner = breaks.slice(periodic ? 0 : 1, -1).flatMap((u) => Array<number>(copiesOf(u)).fill(u));
    return periodic
      ? readAxis({ degree, knots: [...inner, breaks[breaks.length - 1]], periodic }, inner.length)
      : clampedOver(Float64Array.from(breaks), degree, inner.length, (i) => inner[i]);
  };
}

/**
 * The profile, along u, carried from where it lies along the rail, along v, on rotation-minimising
 * frames. Corners of the rail are mitred, and a closed rail gives a closed surface.
 */
export function sweep(profile: Curve, rail: Curve, options: SweepOptions = {}): Surface {
  const spatial = inSpace("profile", profile);
  const path = new Rail(rail);
  checkOptions(options, ["tolerance", "scale", "twist"]);
  const [scale, twist] = [readLaw("scale", options.scale, 1), readLaw("twist", options.twist, 0)];
  const [axis] = rail.shape.net.axes;

  const { tangents, normals, binormals } = rotationMinimizingFrames(path.curve, [axis.lo]);
  const frame = { origin: path.curve.point(axis.lo), x: [...tangents], y: [...normals], z: [...binormals] };
  const local = spatial.with({ points: spatial.points.map((point) => coordinatesIn(frame, point)) });
  const { min, max } = boundingBox(local);
  const extent = max.map((x, c) => Math.max(-min[c], x));
  const { diagonal, magnitude } = frameOf([spatial.shape.net, path.curve.shape.net]);
  const largest = Math.max(...[0, 0.25, 0.5, 0.75, 1].map((fraction) => Math.abs(scale(fraction))));
  const floor = FRAME_ERROR * largest * norm(extent) + 256 * Number.EPSILON * magnitude;
  const tolerance = readTolerance(options.tolerance, 1e-6 * diagonal, floor);

  const turn = twist(1) - twist(0);
  const gap = Math.abs(scale(1) - scale(0)) + 2 * Math.abs(scale(0) * Math.sin(turn / 2));
  const closes = path.endsMeet && gap * norm(extent) <= floor / 8;
  const posesAt = (us: Float64Array): Float64Array => {
    const poses = path.poses(us, scale, twist);
    // The two ends then agree bit for bit. They cannot where the rail leaves the way that it came.
    const end = poses.length - POSE;
    const meet =
      closes &&
      poses.subarray(3, POSE).every((x, c) => Math.abs(x - poses[end + 3 + c]) * norm(extent) <= tolerance / 32);
    return meet ? poses.copyWithin(end, 0, POSE) : poses;
  };
  // A polyline's mitred tube is linear along each leg, unless it has to turn: to close, or as asked.
  const [free, closed] = [false, undefined].map((setting) =>
    Array.from(rotationMinimizingFrames(path.curve, [axis.hi], { closed: setting }).normals),
  );
  const turns = options.twist !== undefined || norm(minus(free, closed)) > FRAME_ERROR;
  const straight = axis.degree === 1 && !rail.weights && options.scale === undefined && !turns;
  const basisOver = basisAlong(path, axis, straight ? 1 : DEGREE, closes && axis.periodic);
  const breaks = Array.from(breakpoints(path.curve.shape.net.axes[0]));
  const motion = fitMotion({ posesAt, basisOver, extent }, breaks, tolerance);

  const { net } = local.shape;
  const count = countOf(motion);
  checkNetSize(net.size * count, 3);
  const points = new Float64Array(net.size * count * 3);
  for (let i = 0, at = 0; i < net.size; i++) {
    const [t, n, b] = vectorAt(net.points, 3 * i);
    for (let j = 0; j < count; j++) {
      const pose = pointOf(motion, j);
      for (let c = 0; c < 3; c++) points[at++] = pose[c] + (t * pose[3 + c] + n * pose[6 + c] + b * pose[9 + c]);
    }
  }
  const { weights } = net;
  const spread = weights && new Float64Array(net.size * count).map((_, at) => weights[Math.floor(at / count)]);
  return assemble([net.axes[0], motion], 3, points, spread) as Surface;
}
