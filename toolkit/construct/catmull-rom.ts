// Cubic splines whose tangent at each point comes from its two neighbours, so that a point acts
// only nearby. At an open end, the missing neighbour is the other one's mirror image.

import { checkFinite, checkOptions, isList, readVector, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import { minus, plusTimes, times, type Vector } from "../math/vector.js";
import { countOfData, distinct, rowsOf, spaced, type Data, type Points } from "./data-points.js";
import { readKeys, readTimes, throughKeys, type LoopOptions } from "./hermite.js";

/** The chord from one key to the next, and the time that it takes. */
interface Side {
  chord: Vector;
  time: number;
}

/** `tangents` gives the derivative on arriving at key i, and on leaving it. */
function fromNeighbours(
  data: Data,
  sites: Float64Array,
  tangents: (before: Side, after: Side, i: number) => [Vector, Vector],
): Curve {
  const keys = rowsOf(data);
  if (keys.length < 2) throw wrongValue("the number of distinct points", "at least 2", keys.length);
  const sides = Array.from(sites.subarray(1), (end, i) => ({
    chord: minus(keys[(i + 1) % keys.length], keys[i]),
    time: end - sites[i],
  }));
  const last = sides[sides.length - 1];
  const both = keys.map((_, i) =>
    tangents(i > 0 ? sides[i - 1] : sides.length === keys.length ? last : sides[0], sides.at(i) ?? last, i),
  );
  const [arriving, leaving] = [0, 1].map((side) => keys.map((key, i) => [key, both[i][side]]));
  return throughKeys(sites, leaving, arriving);
}

export interface CatmullRomOptions extends LoopOptions {
  /** From 0 to 1. By default 0.5. */
  alpha?: number;
}

/**
 * A Catmull-Rom spline over [0, 1]. Knots lie apart as distance^alpha: 0 is uniform, 1 chordal,
 * and the default of 0.5 centripetal, which makes no cusp or loop within a segment.
 */
export function catmullRom(points: Points, options: CatmullRomOptions = {}): Curve {
  const { alpha = 0.5 } = checkOptions(options, ["alpha", "periodic", "dimension"]);
  if (checkFinite("alpha", alpha) < 0 || alpha > 1) throw wrongValue("alpha", "from 0 to 1", alpha);
  const [given, periodic] = readKeys(points, options);
  const [data, sites] = distinct(given, spaced(given, alpha, periodic));
  return fromNeighbours(data, sites, (before, after) => {
    // The derivative of the parabola through the three points.
    const total = before.time + after.time;
    const [ofBefore, ofAfter] = [after.time / total / before.time, before.time / total / after.time];
    const tangent = plusTimes(times(before.chord, ofBefore), after.chord, ofAfter);
    return [tangent, tangent];
  });
}

export interface KochanekBartelsOptions extends LoopOptions {
  /** Each is one number, or one for each key, and 0 by default. Tension 1 stops at the key. */
  tension?: number | Numbers;
  /** 1 overshoots along the chord before, and -1 along the chord after. */
  bias?: number | Numbers;
  /** Any other than 0 makes a corner. */
  continuity?: number | Numbers;
  /** By default evenly spaced over [0, 1]. A loop has one more. */
  times?: Numbers;
}

/** The animator's spline, with tension, bias and continuity at each key. */
export function kochanekBartels(points: Points, options: KochanekBartelsOptions = {}): Curve {
  checkOptions(options, ["tension", "bias", "continuity", "times", "periodic", "dimension"]);
  const [data, periodic, given] = readKeys(points, options);
  const count = countOfData(data);
  const [tension, bias, continuity] = (["tension", "bias", "continuity"] as const).map((name) => {
    const value = options[name] ?? 0;
    return isList(value)
      ? readVector(name, value, value.length === given ? given : count)
      : Array<number>(count).fill(checkFinite(name, value));
  });
  return fromNeighbours(data, readTimes(options.times, count + +periodic), (before, after, i) => {
    const scale = (1 - tension[i]) / (before.time + after.time);
    const blend = (c: number): Vector =>
      plusTimes(times(before.chord, scale * (1 + bias[i]) * (1 + c)), after.chord, scale * (1 - bias[i]) * (1 - c));
    return [blend(-continuity[i]), blend(continuity[i])];
  });
}

export type CardinalOptions = Omit<KochanekBartelsOptions, "bias" | "continuity">;

/** A uniform Catmull-Rom spline whose tangents are scaled by 1 - tension. */
export function cardinal(points: Points, options: CardinalOptions = {}): Curve {
  return kochanekBartels(points, checkOptions(options, ["tension", "times", "periodic", "dimension"]));
}
