// The curves of ISO 10303-42 that are made from others: trimmed, composite, offset and copied ones.

import type { Curve } from "../../../bindings/spline/curve.js";
import { angleRangeBetween, withinTurn } from "../../brep/angles.js";
import {
  curveBetween,
  invertOnBasisCurve,
  isElliptic,
  joined,
  pointOnBasisCurve,
  reversedCurve,
  trimCurve,
  wholeSpline,
  type BasisCurve,
  type TrimmedCurve,
} from "../../brep/basis-curve.js";
import type { Spend } from "../../brep/limits.js";
import { exactOffset, offsetCurve } from "../../brep/offsets.js";
import { isClosed, TURN } from "../../brep/splines.js";
import { transformBasisCurve, transformCurve } from "../../brep/transform.js";
import { reverse, withDomain } from "../../edit/reparameterise.js";
import { transform } from "../../edit/transform.js";
import { lazy } from "../../math/cached.js";
import { normalised } from "../../math/frame.js";
import type { Vector } from "../../math/vector.js";

export interface StepCurve {
  basis: BasisCurve;
  /** It runs against its basis. */
  reversed: boolean;
  /** Its segments in its own order and direction, where it is less than the whole basis. */
  segments?: () => Segment[];
  /** The basis's parameter for one of the file's, where they differ. */
  parameterAt?: (given: number) => number;
}

/** One part of a curve that has ends. */
export interface Segment extends TrimmedCurve {
  /** How far the file's parameter runs along it. */
  length: number;
}

/** Trims by points that are this close, in radians, bound a whole ellipse. */
const CLOSING_ANGLE = 1e-6;

/** The file's parameter is the basis's over `unit`. */
const segmentOf = (curve: TrimmedCurve, unit = 1): Segment => ({
  ...curve,
  length: Math.abs(curve.to - curve.from) / unit,
});

/** The segments of a curve that has ends or is closed. `angle` is the file's unit in radians. */
export function segmentsOf({ basis, segments }: StepCurve, angle: number): Segment[] | undefined {
  if (segments) return segments();
  if (basis.kind === "spline") return [segmentOf(wholeSpline(basis.curve))];
  return isElliptic(basis) ? [segmentOf(curveBetween(basis, 0, TURN), angle)] : undefined;
}

export function backwards(segments: readonly Segment[]): Segment[] {
  return segments.map((segment) => ({ ...segment, ...reversedCurve(segment) })).reverse();
}

export const splinesOf = (curves: readonly TrimmedCurve[]): Curve[] => curves.map(({ spline }) => spline);

/** Most curves that are made of segments are only ever used segment by segment. */
function lazySpline(make: () => Curve): BasisCurve {
  const curve = lazy(make);
  return {
    kind: "spline",
    get curve() {
      return curve();
    },
  };
}

/** The parameter on a curve's basis for one of the file's. `angle` is the file's unit in radians. */
export function parameterOf({ basis, parameterAt }: StepCurve, given: number, angle: number): number {
  return parameterAt?.(given) ?? (isElliptic(basis) ? given * angle : given);
}

/** The part of a curve between two trims, each a point or one of the file's parameters. Unless it `agrees`, it runs against that curve. */
export function trimmed(
  whole: StepCurve,
  trims: readonly (Vector | number)[],
  agrees: boolean,
  angle: number,
): Segment {
  const { basis } = whole;
  const reversed = whole.reversed === agrees;
  const [from, to] = trims.map((trim) =>
    typeof trim === "number" ? parameterOf(whole, trim, angle) : invertOnBasisCurve(basis, trim),
  );
  if (basis.kind === "spline") {
    const against = isClosed(basis.curve) ? reversed : to < from;
    return segmentOf(against ? reversedCurve(trimCurve(basis, to, from)) : trimCurve(basis, from, to));
  }
  if (!isElliptic(basis)) return segmentOf(curveBetween(basis, from, to));
  const [start, end] = reversed ? [to, from] : [from, to];
  let sweep = withinTurn(end - start);
  if (trims.every((trim) => typeof trim === "number")) ({ sweep } = angleRangeBetween(start, end));
  else if (sweep < CLOSING_ANGLE) sweep = TURN;
  const forward = curveBetween(basis, start, start + sweep);
  return segmentOf(reversed ? reversedCurve(forward) : forward, angle);
}

/** One spline of several segments, whose parameter starts at 0 and runs through each for its length. */
function chainOf(segments: readonly Segment[]): Curve {
  const sound = segments.filter(({ length }) => length > 0);
  return joined(
    sound.length > 0 ? sound.map(({ spline, length }) => withDomain(spline, [0, length])) : splinesOf(segments),
  );
}

export function composite(segments: Segment[]): StepCurve {
  // A conic's spline has the file's parameter only at its ends, so between them the point is inverted.
  const parameterAt = (given: number): number => {
    let start = 0;
    for (const { basis, from, to, spline, length } of segments) {
      const fraction = (given - start) / length;
      if (basis.kind !== "spline" && fraction > 1e-9 && fraction < 1 - 1e-9) {
        const [lo, hi] = spline.domain;
        const point = pointOnBasisCurve(basis, from + fraction * (to - from));
        return start + (length * (invertOnBasisCurve(wholeSpline(spline).basis, point) - lo)) / (hi - lo);
      }
      start += length;
    }
    return given;
  };
  return { basis: lazySpline(() => chainOf(segments)), reversed: false, segments: () => segments, parameterAt };
}

/** `matrix` is a similarity. The parameters stay as they are. */
export function curveReplica(parent: StepCurve, matrix: readonly number[]): StepCurve {
  const { basis, segments } = parent;
  return {
    ...parent,
    basis:
      basis.kind === "spline" ? lazySpline(() => transform(basis.curve, matrix)) : transformBasisCurve(basis, matrix),
    segments: segments && lazy(() => segments().map((segment) => ({ ...segment, ...transformCurve(segment, matrix) }))),
  };
}

/** The curve moved by `distance` along `direction` × its tangent. `angle` is the file's unit in radians. */
export function offsetStepCurve(
  parent: StepCurve,
  direction: Vector,
  distance: number,
  angle: number,
  spend: Spend,
): StepCurve {
  const normal = normalised(direction);
  const { basis, reversed } = parent;
  const segments = lazy(() => {
    const given = segmentsOf(parent, angle);
    if (!given) throw new RangeError("an offset of a parabola or hyperbola without ends is not supported");
    return given.map((segment) => ({ ...segment, ...offsetCurve(segment, normal, distance, spend) }));
  });
  const exact = exactOffset(basis, normal, reversed ? -distance : distance);
  if (exact) return { basis: exact, reversed, segments: parent.segments && segments };
  // A single segment keeps the parameters of its basis. Several are a composite curve.
  const whole = (): Curve =>
    segments().length > 1 ? chainOf(segments()) : reversed ? reverse(segments()[0].spline) : segments()[0].spline;
  const parameterAt = (given: number): number => {
    const t = parameterOf(parent, given, angle);
    // An ellipse has any angle, but the spline of its offset has only one turn.
    return isElliptic(basis) && !parent.segments && (t < 0 || t > TURN) ? withinTurn(t) : t;
  };
  return { basis: lazySpline(whole), reversed, segments, parameterAt };
}
