// A surface of ISO 10303-42 as a carrier, with what the file does to it: a trim, an offset, or a copy.

import type { Curve } from "../../../bindings/spline/curve.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { pointOnBasisCurve, endPointOf, type BasisCurve } from "../../brep/basis-curve.js";
import { splineOfBasisSurface, pointOnBasisSurface } from "../../brep/basis-surface.js";
import { fitSurface, type BasisSurface } from "../../brep/fit-surface.js";
import { offsetBasisSurface, offsetPoint, offsetSurface } from "../../brep/offsets.js";
import { transform } from "../../edit/transform.js";
import { cached } from "../../math/cached.js";
import { matrixInto, normalised } from "../../math/frame.js";
import { applied, IDENTITY, mirrors, product } from "../../math/matrix.js";
import { cross, dot, minus, norm3, plus, times, type Vector } from "../../math/vector.js";
import type { FaceInSpace } from "../../mesh/mesher.js";
import type { EdgeInSpace } from "../../mesh/trim-edges.js";
import type { Spend } from "../read/work-limit.js";

export interface StepSurface {
  carrier: BasisSurface;
  /** Its normal is the opposite of the carrier's. */
  reversed: boolean;
  /** Turns the file's u and v into the carrier's. */
  toCarrier: (u: number, v: number) => Vector;
  /** Where it is trimmed to a rectangle: the least and greatest u, and then v, in the carrier's parameters. */
  bounds?: Vector;
  /** For a revolution, the part of its path that is turned, in the path's direction. */
  profile?: Curve;
  /** It lies this far along the carrier's normal. */
  offset?: number;
  /** After that, it is moved by this: a motion or a mirror, with one scale for all axes. */
  matrix?: readonly number[];
}

type Loops = FaceInSpace["loops"];

export function surfaceReplica(parent: StepSurface, matrix: readonly number[]): StepSurface {
  return { ...parent, matrix: product(matrix, parent.matrix ?? IDENTITY) };
}

/** A line that is turned about an axis in its plane makes a cone, whose offset is that of the line. */
function offsetCone(basis: StepSurface, distance: number): StepSurface | undefined {
  const { carrier, profile } = basis;
  if (carrier.kind !== "revolution" || carrier.path.kind !== "line") return undefined;
  const { frame, path } = carrier;
  const turnAt = (point: Vector): Vector => cross(frame.z, minus(point, frame.origin));
  const ends = profile
    ? [endPointOf(profile, false), endPointOf(profile, true)]
    : [path.origin, pointOnBasisCurve(path, 1)];
  const [first, second] = ends.map(turnAt);
  const turn = norm3(first) > 1e-6 * norm3(second) ? first : second;
  if (Math.abs(dot(turn, path.direction)) > 1e-9 * norm3(turn) * norm3(path.direction)) return undefined;
  const step = times(normalised(cross(turn, path.direction)), distance);
  return {
    ...basis,
    carrier: { ...carrier, path: { ...path, origin: plus(path.origin, step) } },
    profile: profile && transform(profile, [...IDENTITY.slice(0, 12), ...step, 1]),
  };
}

/** The surface moved by `distance` along its own normal. */
export function offsetStepSurface(basis: StepSurface, distance: number, spend: Spend): StepSurface {
  const { matrix = IDENTITY, reversed, offset = 0 } = basis;
  // A mirror turns the normal over, as the product of two mirrored tangents.
  const along = (reversed === mirrors(matrix) ? distance : -distance) / norm3(matrix);
  const carrier = offsetBasisSurface(basis.carrier, along, spend);
  return carrier ? { ...basis, carrier } : (offsetCone(basis, along) ?? { ...basis, offset: offset + along });
}

/** The point at the file's own parameters. */
export function pointOnSurface({ carrier, toCarrier, offset, matrix }: StepSurface, s: number, t: number): Vector {
  const pointAt = (uv: Vector): Vector => pointOnBasisSurface(carrier, uv[0], uv[1]);
  const point = offset ? offsetPoint(pointAt, toCarrier(s, t), offset) : pointAt(toCarrier(s, t));
  return matrix ? applied(matrix, point) : point;
}

function fitCarrier(
  { carrier, bounds, profile }: StepSurface,
  loops: Loops,
  turned: boolean,
  vertices: readonly Vector[],
): Surface {
  if (bounds && loops.length === 0)
    return fitSurface({ kind: "spline", surface: splineOfBasisSurface(carrier, bounds) }, loops, turned);
  if (!profile || carrier.kind !== "revolution") return fitSurface(carrier, loops, turned, vertices);
  const { points } = profile.shape.net;
  const [start, end] = [0, points.length - 3].map((at) => Array.from(points.subarray(at, at + 3)));
  const path: BasisCurve =
    carrier.path.kind === "line" && loops.length > 0
      ? { kind: "line", origin: times(plus(start, end), 0.5), direction: minus(end, start) }
      : { kind: "spline", curve: profile };
  return fitSurface({ ...carrier, path }, loops, turned, vertices);
}

/** The inverse of a matrix whose axes are at right angles, and equally long. */
function inverseOf(matrix: readonly number[]): readonly number[] {
  const [x, y, z] = [0, 4, 8].map((at) => times(matrix.slice(at, at + 3), norm3(matrix) ** -2));
  return matrixInto({ origin: matrix.slice(12, 15), x, y, z });
}

/** An edge that is used twice stays one edge, since that is how a seam is known. */
export function placedLoops(loops: Loops, matrix: readonly number[]): Loops {
  const edges = new Map<EdgeInSpace, EdgeInSpace>();
  const placed = (edge: EdgeInSpace): EdgeInSpace => ({
    ...edge,
    curve: transform(edge.curve, matrix),
    start: applied(matrix, edge.start),
    end: applied(matrix, edge.end),
  });
  return loops.map((loop) =>
    loop.map(({ edge, reversed }) => ({ edge: cached(edges, edge, () => placed(edge)), reversed })),
  );
}

/** The surface for a face with these loops: see `fitSurface`. Without any, it is all that the file gives of it. */
export function surfaceFor(
  given: StepSurface,
  loops: Loops,
  reversed: boolean,
  spend: Spend,
  vertices: readonly Vector[] = [],
): Surface {
  const { offset, matrix } = given;
  if (matrix) {
    const back = inverseOf(matrix);
    const points = vertices.map((vertex) => applied(back, vertex));
    return transform(
      surfaceFor({ ...given, matrix: undefined }, placedLoops(loops, back), reversed, spend, points),
      matrix,
    );
  }
  const turned = reversed !== given.reversed;
  const surface = fitCarrier(given, loops, turned, vertices);
  return offset ? offsetSurface(surface, turned ? -offset : offset, spend) : surface;
}
