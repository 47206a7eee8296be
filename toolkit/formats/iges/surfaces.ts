// What a face lies on. Apart from the splines, the parameters that IGES gives a surface are not those
// of its exact spline, so each also says where its own (u, v) are in space.

import type { Surface } from "../../../bindings/spline/surface.js";
import type { TrimmedCurve } from "../../brep/basis-curve.js";
import { coneOf, offsetPoint, pointOnBasisSurface, torusOf, type BasisSurface } from "../../brep/basis-surface.js";
import type { GivenFace } from "../../brep/given-face.js";
import { offsetSurface } from "../../brep/offsets.js";
import { TURN } from "../../brep/splines.js";
import { extruded, revolved } from "../../brep/sweeps.js";
import { transformBasisSurface } from "../../brep/transform.js";
import { ruled } from "../../construct/loft.js";
import { reverse } from "../../edit/reparameterise.js";
import { coordinatesIn, frameAt, pointIn, type Frame } from "../../math/frame.js";
import { applied, IDENTITY, mirrors, applyToPoints } from "../../math/matrix.js";
import { dot, minus, norm3, plusTimes, times, type Vector } from "../../math/vector.js";
import { FormatError } from "../error.js";
import { asOneCurve, curvesOf, pointOnPieces, type IgesCurve } from "./curves.js";
import type { Entity, Matrix } from "./file.js";
import { unsupported } from "./kinds.js";
import { bSplineSurface, cubicSurface } from "./splines.js";

export type IgesSurface = GivenFace["surface"] & {
  /** How the spline differs from the surface, if it does. */
  caveat?: string;
};

const DEGREE = Math.PI / 180;
/** An angle this close to a whole turn is one, since files write it as 6.283. */
const TURN_SLACK = 2e-4;

function freeForm(surface: Surface): IgesSurface {
  const basis = { kind: "spline", surface } as const;
  return { basis, reversed: false, pointAt: (u, v) => pointOnBasisSurface(basis, u, v), hasSplineParameters: true };
}

/** A curve that a surface is made from. */
interface Profile extends TrimmedCurve {
  pieces: IgesCurve[];
}

function profileOf(entity: Entity, index: number, matrix: Matrix): Profile {
  const pieces = curvesOf(entity.child(index), matrix);
  if (pieces.length === 0) throw new FormatError("its curve is empty");
  return { ...asOneCurve(pieces), pieces };
}

function pointAtFraction({ pieces, spline }: Profile, fraction: number): number[] {
  const [lo, hi] = spline.domain;
  return pointOnPieces(pieces, fraction * (hi - lo));
}

const isArc = ({ parameter }: IgesCurve): boolean => parameter === "angle";

function ruledSurface(entity: Entity, matrix: Matrix): IgesSurface {
  const rails = [1, 2].map((index) => profileOf(entity, index, matrix));
  const isOpposed = entity.at(3, 0) === 1;
  const [a, b] = rails.map(({ spline }) => spline);
  // The rulings of the spline join equal parameters. Those of IGES join equal angles, and in form 0 equal lengths.
  // The two agree only if both rails are even, or both are arcs of one angle.
  const paces = rails.map(({ pieces, spline: curve }) => {
    if (pieces.length === 1 && isArc(pieces[0])) return curve.domain[1] - curve.domain[0];
    const isEven = entity.form === 1 ? !pieces.some(isArc) : curve.shape.net.size === 2;
    return isEven && !curve.shape.net.weights ? 0 : NaN;
  });
  return {
    basis: { kind: "spline", surface: ruled(a, isOpposed ? reverse(b) : b) },
    reversed: false,
    pointAt(u, v) {
      const start = pointAtFraction(rails[0], u);
      return plusTimes(start, minus(pointAtFraction(rails[1], isOpposed ? 1 - u : u), start), v);
    },
    caveat: Math.abs(paces[0] - paces[1]) < 1e-6 ? undefined : "its rulings are approximated",
  };
}

/** u follows the generatrix, and v is the angle. */
function revolution(entity: Entity, matrix: Matrix): IgesSurface {
  const axis = profileOf(entity, 1, matrix).spline;
  const [start, end] = axis.domain.map((t) => axis.point(t));
  const frame = frameAt(start, times(minus(end, start), mirrors(matrix) ? -1 : 1));
  const { pieces, basis: curve, spline: profile } = profileOf(entity, 2, matrix);
  // A composite curve's parameter starts at 0, whatever that of its first piece.
  const first = entity.child(2).type === 102 ? 0 : profile.domain[0];
  const from = entity.at(3, 0);
  const given = entity.at(4, TURN) - from;
  const sweep = given > 0 ? given : given + TURN;
  const turned = sweep > TURN - TURN_SLACK ? TURN : sweep;
  if (!(turned > 0)) throw new FormatError("it ends at an angle before its start");
  return {
    // The basis has the angle first, so its normal is the opposite. The spline runs backwards to keep that of IGES.
    basis: { kind: "revolution", curve, frame },
    reversed: true,
    profile,
    spline: revolved(frame, { from: from + turned, sweep: -turned }, profile),
    pointAt(t, angle) {
      const [x, y, z] = coordinatesIn(frame, pointOnPieces(pieces, t - first));
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return pointIn(frame, x * cos - y * sin, x * sin + y * cos, z);
    },
  };
}

function tabulatedCylinder(entity: Entity, matrix: Matrix): IgesSurface {
  const directrix = profileOf(entity, 1, matrix);
  const along = minus(applyToPoints(matrix, entity.slice(2, 3)), pointAtFraction(directrix, 0));
  return {
    basis: { kind: "extrusion", curve: directrix.basis, direction: along },
    reversed: false,
    spline: extruded(directrix.spline, along, 0, 1),
    pointAt: (u, v) => plusTimes(pointAtFraction(directrix, u), along, v),
  };
}

/** A x + B y + C z = D. */
function plane(entity: Entity, matrix: Matrix): IgesSurface {
  const normal = entity.slice(1, 3);
  const frame = frameAt(times(normal, entity.at(4) / dot(normal, normal)), normal);
  return { basis: transformBasisSurface({ kind: "plane", frame }, matrix).basis, reversed: mirrors(matrix) };
}

/** The plane, cylinder, cone, sphere and torus of solids. Their angles are in degrees. */
function analytic(entity: Entity, matrix: Matrix): IgesSurface {
  const { type } = entity;
  const vectorAt = (index: number, kind: number): number[] | undefined => {
    if (entity.at(index, 0) === 0) return undefined;
    const given = entity.child(index, kind);
    return applied(given.placedIn(IDENTITY), given.slice(1, 3), kind === 116 ? 1 : 0);
  };
  const reference = entity.form === 1 ? vectorAt({ 190: 3, 192: 4, 196: 4 }[type] ?? 5, 123) : undefined;
  const frame = frameAt(vectorAt(1, 116) ?? [0, 0, 0], vectorAt(type === 196 ? 3 : 2, 123), reference);
  const placed = (local: BasisSurface, toBasis: (u: number, v: number) => [number, number]): IgesSurface => ({
    basis: transformBasisSurface(local, matrix).basis,
    reversed: mirrors(matrix),
    pointAt: (u, v) => applied(matrix, pointOnBasisSurface(local, ...toBasis(u, v))),
  });
  if (type === 190) return placed({ kind: "plane", frame }, (u, v) => [u, v]);
  if (type < 196) {
    const [radius, slope] = [entity.at(3), type === 194 ? Math.tan(entity.at(4) * DEGREE) : 0];
    if (!(radius > 0 || slope !== 0)) throw new FormatError("its radius must be positive");
    return placed(coneOf(frame, radius, slope), (u, v) => [u * DEGREE, v]);
  }
  const [major, minor] = type === 196 ? [0, entity.at(2)] : entity.slice(3, 2);
  if (!(minor > 0)) throw new FormatError("its radius must be positive");
  // A torus has the angle round its tube first, and the other clockwise.
  const torus = torusOf(frame, major, minor);
  return placed(torus, (u, v) => (type === 196 ? [u * DEGREE, v * DEGREE] : [-v * DEGREE, u * DEGREE]));
}

/** The normal where IGES takes it for an offset: in the middle of a bounded surface, and at (0, 0) of an unbounded one. */
function normalOf(basis: BasisSurface): Vector {
  if (basis.kind === "spline") {
    const [u, v] = basis.surface.domain.map(([lo, hi]) => lo / 2 + hi / 2);
    return basis.surface.normal(u, v);
  }
  const { x, z } = (basis as { frame: Frame }).frame;
  return basis.kind === "plane" ? z : plusTimes(x, z, "slope" in basis ? -basis.slope : 0);
}

/** The entity's vector says which side of its parent is meant. */
function offsetOf(entity: Entity, matrix: Matrix): IgesSurface {
  const given = entity.child(5);
  const parent = surfaceOf(given, matrix, false);
  const { pointAt, spline } = parent;
  // A swept surface has a border in IGES, so its spline can be offset at once.
  const bounded: IgesSurface = spline ? { basis: { kind: "spline", surface: spline }, reversed: false } : parent;
  // A round surface of form 0 has no (0, 0) to compare the vector at, so its normal points outward.
  const hasSides = given.type < 192 || given.form === 1;
  const side = hasSides && dot(normalOf(bounded.basis), applied(matrix, entity.slice(1, 3), 0)) < 0 ? -1 : 1;
  const distance = side * entity.at(4) * norm3(matrix);
  const { basis, reversed } = offsetSurface(bounded, distance, entity.file.spend);
  const caveat = basis.kind === "spline" ? "its offset surface is approximated" : undefined;
  if (parent.hasSplineParameters && basis.kind === "spline") return { ...freeForm(basis.surface), caveat };
  const along = reversed ? -distance : distance;
  return { basis, reversed, caveat, pointAt: pointAt && ((u, v) => offsetPoint(pointAt, u, v, along)) };
}

export function surfaceOf(entity: Entity, outer: Matrix, isTrimmed: boolean): IgesSurface {
  const { type, file } = entity;
  return file.within(entity, () => {
    const matrix = entity.placedIn(outer);
    file.spend(entity.values.length >> 2);
    if (type === 128) return freeForm(bSplineSurface(entity, matrix, isTrimmed));
    if (type === 114) return freeForm(cubicSurface(entity, matrix));
    if (type === 108) return plane(entity, matrix);
    if (type === 118) return ruledSurface(entity, matrix);
    if (type === 120) return revolution(entity, matrix);
    if (type === 122) return tabulatedCylinder(entity, matrix);
    if (type === 140) return offsetOf(entity, matrix);
    if (type >= 190 && type <= 198 && type % 2 === 0) return analytic(entity, matrix);
    throw unsupported(entity, "a surface");
  });
}
