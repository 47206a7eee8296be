// What a face lies on. Apart from the splines, the parameters that IGES gives a surface are not those
// of its exact spline, so each also says where its own (u, v) are in space.

import type { Curve } from "../../../bindings/spline/curve.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { joined } from "../../brep/basis-curve.js";
import type { BasisSurface } from "../../brep/fit-surface.js";
import { offsetBasisSurface, offsetPoint } from "../../brep/offsets.js";
import { TURN } from "../../brep/splines.js";
import { extruded, revolved } from "../../brep/sweeps.js";
import { ruled } from "../../construct/loft.js";
import { reverse } from "../../edit/reparameterise.js";
import { coordinatesIn, frameAt, pointIn, type Frame } from "../../math/frame.js";
import { applied, IDENTITY, mirrors } from "../../math/matrix.js";
import { dot, minus, norm3, plusTimes, times, type Vector } from "../../math/vector.js";
import { FormatError } from "../error.js";
import { curvesOf, isArc, pointOnPieces } from "./curves.js";
import type { Entity, Matrix } from "./file.js";
import { unsupported } from "./kinds.js";
import { bSplineSurface, cubicSurface, place } from "./splines.js";

export interface Base {
  carrier: BasisSurface;
  /** The carrier's normal is the opposite of the surface's. */
  isMirrored?: boolean;
  /** From the parameters of IGES into space, if it has any. */
  pointAt?: (uv: Vector) => number[];
  /** Those parameters are the spline's own. */
  isExact?: boolean;
  /** How the spline differs from the surface, if it does. */
  caveat?: string;
}

const DEGREE = Math.PI / 180;
/** Files write a whole turn as 6.283. */
const TURN_SLACK = 2e-4;

const spline = (surface: Surface): BasisSurface => ({ kind: "spline", surface });

function placedFrame({ origin, x, z }: Frame, m: Matrix): Frame {
  return frameAt(applied(m, origin), applied(m, z, 0), applied(m, x, 0));
}

function freeForm(surface: Surface): Base {
  const { axes } = surface.shape.net;
  const within = (uv: Vector, axis: number): number => Math.min(Math.max(uv[axis], axes[axis].lo), axes[axis].hi);
  return { carrier: spline(surface), pointAt: (uv) => surface.point(within(uv, 0), within(uv, 1)), isExact: true };
}

function profileOf(entity: Entity, index: number, matrix: Matrix): { pieces: Curve[]; curve: Curve } {
  const pieces = curvesOf(entity.child(index), matrix);
  if (pieces.length === 0) throw new FormatError("its curve is empty");
  return { pieces, curve: joined(pieces) };
}

function pointAtShare({ pieces, curve }: { pieces: Curve[]; curve: Curve }, share: number): number[] {
  const [lo, hi] = curve.domain;
  return pointOnPieces(pieces, share * (hi - lo));
}

function ruledSurface(entity: Entity, matrix: Matrix): Base {
  const rails = [1, 2].map((index) => profileOf(entity, index, matrix));
  const isOpposed = entity.at(3, 0) === 1;
  const [a, b] = rails.map(({ curve }) => curve);
  // The rulings of the spline join equal parameters. Those of IGES join equal angles, and in form 0 equal lengths.
  const paces = rails.map(({ pieces, curve }) => {
    if (pieces.length === 1 && isArc(curve)) return curve.domain[1] - curve.domain[0];
    const isEven = entity.form === 1 ? !pieces.some(isArc) : curve.shape.net.size === 2;
    return isEven && !curve.shape.net.weights ? 0 : NaN;
  });
  return {
    carrier: spline(ruled(a, isOpposed ? reverse(b) : b)),
    pointAt([u, v]) {
      const start = pointAtShare(rails[0], u);
      return plusTimes(start, minus(pointAtShare(rails[1], isOpposed ? 1 - u : u), start), v);
    },
    caveat: Math.abs(paces[0] - paces[1]) < 1e-6 ? undefined : "its rulings are approximated",
  };
}

/** u follows the generatrix, and v is the angle. */
function revolution(entity: Entity, matrix: Matrix): Base {
  const axis = profileOf(entity, 1, matrix).curve;
  const [start, end] = axis.domain.map((t) => axis.point(t));
  const frame = frameAt(start, times(minus(end, start), mirrors(matrix) ? -1 : 1));
  const { pieces, curve } = profileOf(entity, 2, matrix);
  // A composite curve's parameter starts at 0, whatever that of its first piece.
  const first = entity.child(2).type === 102 ? 0 : curve.domain[0];
  const from = entity.at(3, 0);
  const given = entity.at(4, TURN) - from;
  const sweep = given > 0 ? given : given + TURN;
  const turned = sweep > TURN - TURN_SLACK ? TURN : sweep;
  if (!(turned > 0)) throw new FormatError("it ends at an angle before its start");
  return {
    // The spline has the angle first, so it runs backwards to keep the normal.
    carrier: spline(revolved(frame, { from: from + turned, sweep: -turned }, curve)),
    pointAt([t, angle]) {
      const [x, y, z] = coordinatesIn(frame, pointOnPieces(pieces, t - first));
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      return pointIn(frame, x * cos - y * sin, x * sin + y * cos, z);
    },
  };
}

function tabulatedCylinder(entity: Entity, matrix: Matrix): Base {
  const directrix = profileOf(entity, 1, matrix);
  const along = minus(place(entity.slice(2, 3), matrix), pointAtShare(directrix, 0));
  return {
    carrier: spline(extruded(directrix.curve, along, 0, 1)),
    pointAt: ([u, v]) => plusTimes(pointAtShare(directrix, u), along, v),
  };
}

/** A x + B y + C z = D. */
function plane(entity: Entity, matrix: Matrix): Base {
  const normal = entity.slice(1, 3);
  const frame = frameAt(times(normal, entity.at(4) / dot(normal, normal)), normal);
  return { carrier: { kind: "plane", frame: placedFrame(frame, matrix) }, isMirrored: mirrors(matrix) };
}

/** The plane, cylinder, cone, sphere and torus of solids. Their angles are in degrees. */
function analytic(entity: Entity, matrix: Matrix): Base {
  const { type } = entity;
  const vectorAt = (index: number, kind: number): number[] | undefined => {
    if (entity.at(index, 0) === 0) return undefined;
    const own = entity.child(index, kind);
    const [vector, zero] = [own.slice(1, 3), [0, 0, 0]].map((point) => place(point, own.placedIn(IDENTITY)));
    return kind === 116 ? vector : minus(vector, zero);
  };
  const reference = entity.form === 1 ? vectorAt({ 190: 3, 192: 4, 196: 4 }[type] ?? 5, 123) : undefined;
  const own = frameAt(vectorAt(1, 116) ?? [0, 0, 0], vectorAt(type === 196 ? 3 : 2, 123), reference);
  const [frame, scale] = [placedFrame(own, matrix), norm3(matrix.slice(0, 3))];
  const base = (carrier: BasisSurface, local: (uv: Vector) => number[]): Base => ({
    carrier,
    isMirrored: mirrors(matrix),
    pointAt: (uv) => place(local(uv), matrix),
  });
  const round = (u: number, radius: number, z: number): number[] =>
    pointIn(own, radius * Math.cos(u * DEGREE), radius * Math.sin(u * DEGREE), z);
  if (type === 190) return base({ kind: "plane", frame }, ([u, v]) => pointIn(own, u, v, 0));
  if (type < 196) {
    const [radius, slope] = [entity.at(3), type === 194 ? Math.tan(entity.at(4) * DEGREE) : 0];
    if (!(radius > 0 || slope !== 0)) throw new FormatError("its radius must be positive");
    return base({ kind: "cone", frame, radius: scale * radius, slope }, ([u, v]) => round(u, radius + slope * v, v));
  }
  const [major, minor] = type === 196 ? [0, entity.at(2)] : entity.slice(3, 2);
  if (!(minor > 0)) throw new FormatError("its radius must be positive");
  // A torus has the angle round its tube first, and the other clockwise.
  return base({ kind: "torus", frame, major: scale * major, minor: scale * minor }, ([u, v]) => {
    const [about, tube] = type === 196 ? [u, v] : [-v, u];
    return round(about, major + minor * Math.cos(tube * DEGREE), minor * Math.sin(tube * DEGREE));
  });
}

/** The normal where IGES takes it for an offset: in the middle of a bounded surface, and at (0, 0) of an unbounded one. */
function normalOf(carrier: BasisSurface): Vector {
  if (carrier.kind === "spline") {
    const [u, v] = carrier.surface.domain.map(([lo, hi]) => lo / 2 + hi / 2);
    return carrier.surface.normal(u, v);
  }
  if (carrier.kind === "cone") return plusTimes(carrier.frame.x, carrier.frame.z, -carrier.slope);
  return carrier.kind === "plane" ? carrier.frame.z : (carrier as { frame: Frame }).frame.x;
}

/** The entity's vector says which side of its basis is meant. */
function offsetOf(entity: Entity, matrix: Matrix): Base {
  const given = entity.child(5);
  const basis = baseOf(given, matrix, false);
  const { pointAt, isExact, isMirrored } = basis;
  // A round surface of form 0 has no (0, 0) to compare the vector at, so its normal points outward.
  const hasSides = given.type < 192 || given.form === 1;
  const side = hasSides && dot(normalOf(basis.carrier), applied(matrix, entity.slice(1, 3), 0)) < 0 ? -1 : 1;
  const distance = side * entity.at(4) * norm3(matrix);
  const carrier = offsetBasisSurface(basis.carrier, distance, entity.file.spend) ?? basis.carrier;
  const caveat = carrier.kind === "spline" ? "its offset surface is approximated" : undefined;
  if (isExact && carrier.kind === "spline") return { ...freeForm(carrier.surface), caveat };
  return {
    carrier,
    isMirrored,
    caveat,
    pointAt: pointAt && ((uv) => offsetPoint(pointAt, uv, isMirrored ? -distance : distance)),
  };
}

export function baseOf(entity: Entity, outer: Matrix, isTrimmed: boolean): Base {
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
