// The curves of ISO 10303-42 that are made from others: trimmed, composite, offset and copied ones.

import type { Curve } from "../../../bindings/spline/curve.js";
import { withinTurn } from "../../brep/angles.js";
import {
  arcIn,
  isClosed,
  joined,
  invertOnBasisCurve,
  splineOfBasisCurve,
  pointOnBasisCurve,
  type BasisCurve,
} from "../../brep/basis-curve.js";
import { sweepBetween } from "../../brep/basis-surface.js";
import { offsetAlong, offsetCurve } from "../../brep/offsets.js";
import { TURN } from "../../brep/splines.js";
import { reverse, withDomain } from "../../edit/reparameterise.js";
import { transform } from "../../edit/transform.js";
import { frameAt, normalised, pointIn } from "../../math/frame.js";
import { applied } from "../../math/matrix.js";
import { cross, dot, norm3, plusTimes, times, type Vector } from "../../math/vector.js";
import type { Spend } from "../read/work-limit.js";

export interface StepCurve {
  /** What it lies on. */
  path: BasisCurve;
  /** It runs against the path. */
  reversed: boolean;
  /** Its pieces in its own order and direction, where it is less than the whole path. */
  pieces?: () => Piece[];
  /** The path's parameter for one of the file's, where they differ. */
  parameterAt?: (given: number) => number;
}

/** One spline of a curve that has ends. */
export interface Piece {
  curve: Curve;
  /** How far the file's parameter runs along it. */
  length: number;
  /** For a part of a line or a conic: that path, and its parameters at the piece's start and end. */
  source?: { path: BasisCurve; from: number; to: number };
}

/** Trims by points that are this close, in radians, bound a whole ellipse. */
const CLOSING_ANGLE = 1e-6;

const ofSpline = (curve: Curve): Piece => ({ curve, length: curve.domain[1] - curve.domain[0] });

/** The part of a line or a conic from one parameter to another, either way. */
function ofPath(path: BasisCurve, from: number, to: number, length: number): Piece {
  const [lo, hi] = [Math.min(from, to), Math.max(from, to)];
  const curve =
    path.kind === "ellipse" ? arcIn(path.frame, path.a, path.b, lo, hi - lo) : splineOfBasisCurve(path, lo, hi);
  return { curve: to < from ? reverse(curve) : curve, length, source: { path, from, to } };
}

/** The pieces of a curve that has ends or is closed. `angle` is the file's unit in radians. */
export function piecesOf({ path, pieces }: StepCurve, angle: number): Piece[] | undefined {
  if (pieces) return pieces();
  if (path.kind === "spline") return [ofSpline(path.curve)];
  return path.kind === "ellipse" ? [ofPath(path, 0, TURN, TURN / angle)] : undefined;
}

export function backwards(pieces: readonly Piece[]): Piece[] {
  return pieces
    .map(({ curve, length, source }) => ({
      curve: reverse(curve),
      length,
      source: source && { path: source.path, from: source.to, to: source.from },
    }))
    .reverse();
}

export const curvesOf = (pieces: readonly Piece[]): Curve[] => pieces.map(({ curve }) => curve);

/** Makes a value when it is first asked for. */
function lazy<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** Most curves that are made of pieces are only ever used piece by piece. */
function lazyPath(make: () => Curve): BasisCurve {
  const curve = lazy(make);
  return {
    kind: "spline",
    get curve() {
      return curve();
    },
  };
}

/** The parameter on a curve's path for one of the file's. `angle` is the file's unit in radians. */
export function parameterOf({ path, parameterAt }: StepCurve, given: number, angle: number): number {
  return parameterAt?.(given) ?? (path.kind === "ellipse" ? given * angle : given);
}

/** The part of a curve between two trims, each a point or one of the file's parameters. Without `agrees`, it runs against its basis. */
export function trimmed(basis: StepCurve, trims: readonly (Vector | number)[], agrees: boolean, angle: number): Piece {
  const { path } = basis;
  const reversed = basis.reversed === agrees;
  const unit = path.kind === "ellipse" ? angle : 1;
  const [from, to] = trims.map((trim) =>
    typeof trim === "number" ? parameterOf(basis, trim, angle) : invertOnBasisCurve(path, trim),
  );
  if (path.kind === "spline") {
    const against = isClosed(path.curve) ? reversed : to < from;
    return ofSpline(against ? reverse(splineOfBasisCurve(path, to, from)) : splineOfBasisCurve(path, from, to));
  }
  if (path.kind !== "ellipse") return ofPath(path, from, to, Math.abs(to - from));
  const [start, end] = reversed ? [to, from] : [from, to];
  let sweep = withinTurn(end - start);
  if (trims.every((trim) => typeof trim === "number")) ({ sweep } = sweepBetween(start, end));
  else if (sweep < CLOSING_ANGLE) sweep = TURN;
  return reversed ? ofPath(path, start + sweep, start, sweep / unit) : ofPath(path, start, start + sweep, sweep / unit);
}

/** One spline of several pieces, whose parameter starts at 0 and runs through each for its length. */
function chainOf(pieces: readonly Piece[]): Curve {
  const sound = pieces.filter(({ length }) => length > 0);
  return joined(sound.length > 0 ? sound.map(({ curve, length }) => withDomain(curve, [0, length])) : curvesOf(pieces));
}

export function composite(pieces: Piece[]): StepCurve {
  // A conic's spline has the file's parameter only at its ends, so between them the point is looked for.
  const parameterAt = (given: number): number => {
    let start = 0;
    for (const { curve, length, source } of pieces) {
      const share = (given - start) / length;
      if (source && share > 1e-9 && share < 1 - 1e-9) {
        const [lo, hi] = curve.domain;
        const point = pointOnBasisCurve(source.path, source.from + share * (source.to - source.from));
        return start + (length * (invertOnBasisCurve({ kind: "spline", curve }, point) - lo)) / (hi - lo);
      }
      start += length;
    }
    return given;
  };
  return { path: lazyPath(() => chainOf(pieces)), reversed: false, pieces: () => pieces, parameterAt };
}

/** `matrix` is a motion or a mirror, with one scale for all axes. The parameters stay as they are. */
function placedPath(path: BasisCurve, matrix: readonly number[]): BasisCurve {
  if (path.kind === "spline") return lazyPath(() => transform(path.curve, matrix));
  if (path.kind === "line")
    return { kind: "line", origin: applied(matrix, path.origin), direction: applied(matrix, path.direction, 0) };
  const [x, y] = [path.frame.x, path.frame.y].map((axis) => applied(matrix, axis, 0));
  const frame = frameAt(applied(matrix, path.frame.origin), cross(x, y), x);
  return { kind: path.kind, frame, a: path.a * norm3(x), b: path.b * norm3(x) };
}

export function curveReplica(parent: StepCurve, matrix: readonly number[]): StepCurve {
  const placed = ({ curve, length, source }: Piece): Piece => ({
    curve: transform(curve, matrix),
    length,
    source: source && { ...source, path: placedPath(source.path, matrix) },
  });
  const { path, pieces } = parent;
  return { ...parent, path: placedPath(path, matrix), pieces: pieces && lazy(() => pieces().map(placed)) };
}

/** The offset of a line, or of a circle within its plane, which is one again. */
function exactOffset(path: BasisCurve, normal: Vector, distance: number): BasisCurve | undefined {
  if (path.kind === "line")
    return { ...path, origin: plusTimes(path.origin, normalised(cross(normal, path.direction)), distance) };
  if (path.kind !== "ellipse" || path.a !== path.b || norm3(cross(normal, path.frame.z)) > 1e-12) return undefined;
  const radius = path.a - Math.sign(dot(normal, path.frame.z)) * distance;
  return { ...path, a: radius, b: radius };
}

/** The offset of a part of a conic, under the conic's own parameter. */
function conicOffset(
  path: BasisCurve,
  from: number,
  to: number,
  normal: Vector,
  distance: number,
  spend: Spend,
): Curve {
  if (path.kind === "line" || path.kind === "spline") throw new RangeError("it is no conic");
  const { kind, frame, a, b } = path;
  const derivative = (t: number): Vector => {
    const [x, y] =
      kind === "ellipse"
        ? [-Math.sin(t), Math.cos(t)]
        : kind === "parabola"
          ? [2 * t, 1]
          : [Math.sinh(t), Math.cosh(t)];
    return pointIn({ ...frame, origin: [0, 0, 0] }, a * x, b * y, 0);
  };
  const breaks = [0, 1, 2, 3, 4, 5, 6, 7, 8].map((k) => from + (k / 8) * (to - from));
  return offsetAlong({ point: (t) => pointOnBasisCurve(path, t), derivative }, breaks, normal, distance, spend);
}

/** The curve moved by `distance` along `direction` × its tangent. `angle` is the file's unit in radians. */
export function offsetStepCurve(
  basis: StepCurve,
  direction: Vector,
  distance: number,
  angle: number,
  spend: Spend,
): StepCurve {
  const normal = normalised(direction);
  const moved = ({ curve, length, source }: Piece): Piece => {
    if (!source) return { curve: offsetCurve(curve, normal, distance, spend), length };
    const { path, from, to } = source;
    const side = times(normal, to < from ? -1 : 1);
    const exact = exactOffset(path, side, distance);
    if (exact) return ofPath(exact, from, to, length);
    const forward = conicOffset(path, Math.min(from, to), Math.max(from, to), side, distance, spend);
    return { curve: to < from ? reverse(forward) : forward, length };
  };
  const { path, reversed } = basis;
  const pieces = lazy(() => {
    const given = piecesOf(basis, angle);
    if (!given) throw new RangeError("an offset of a parabola or hyperbola without ends is not supported");
    return given.map(moved);
  });
  const exact = exactOffset(path, normal, reversed ? -distance : distance);
  if (exact) return { path: exact, reversed, pieces: basis.pieces && pieces };
  // A single piece keeps the parameters of its basis. Several are a composite curve.
  const whole = (): Curve =>
    pieces().length > 1 ? chainOf(pieces()) : reversed ? reverse(pieces()[0].curve) : pieces()[0].curve;
  const parameterAt = (given: number): number => {
    const t = parameterOf(basis, given, angle);
    // An ellipse has any angle, but the spline of its offset has only one turn.
    return path.kind === "ellipse" && !basis.pieces && (t < 0 || t > TURN) ? withinTurn(t) : t;
  };
  return { path: lazyPath(whole), reversed, pieces, parameterAt };
}
