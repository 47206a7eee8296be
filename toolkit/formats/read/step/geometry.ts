// The curves and surfaces of ISO 10303-42, as paths and carriers.

import type { Curve } from "../../../../bindings/spline/curve.js";
import type { Surface } from "../../../../bindings/spline/surface.js";
import { minus, plus, times, type Vector } from "../../../common/vector.js";
import { reverse } from "../../../edit/reparameterise.js";
import type { FaceInSpace } from "../../../mesh/mesher.js";
import { fitSurface, type Carrier } from "../cad/fit-surface.js";
import { curveOnCarrier, patchOf } from "../cad/patch.js";
import { isClosed, joined, parameterOn, partOfPath, type Path } from "../cad/path.js";
import { TURN } from "../cad/splines.js";
import { B_SPLINE_CURVE, B_SPLINE_SURFACE, readPolyline, readSplineCurve, readSplineSurface } from "./b-splines.js";
import { Memo, type Entity } from "./entity.js";
import { Reference } from "./scanner.js";
import { Space } from "./space.js";

export interface StepCurve {
  /** What it lies on, in the file's parameters. */
  path: Path;
  /** It runs against the path. */
  reversed: boolean;
  /** Its pieces in its own order and direction, where it is less than the whole path. */
  pieces?: () => Curve[];
}

export interface StepSurface {
  carrier: Carrier;
  /** Its normal is the opposite of the carrier's. */
  reversed: boolean;
  /** Turns the file's u and v into the carrier's. */
  factors: Vector;
  /** Where it is trimmed to a rectangle: the least and greatest u, and then v, in the carrier's parameters. */
  bounds?: Vector;
  /** For a revolution, the part of its path that is turned, in the path's direction. */
  profile?: Curve;
}

export const CURVE =
  /^(LINE|CIRCLE|ELLIPSE|HYPERBOLA|PARABOLA|POLYLINE|PCURVE|CURVE_REPLICA|OFFSET_CURVE_.D)$|_CURVE(_WITH_KNOTS|_ON_SURFACE)?$/;
export const SURFACE = /^(PLANE|SURFACE_(OF_\w+|REPLICA))$|_SURFACE(_WITH_KNOTS)?$/;

/** Composite curves that each use the next twice would double at every level. */
const MOST_COMPOSITE_POINTS = 100_000;

/** The pieces of a curve that has ends or is closed. */
export function piecesOf({ path, pieces }: StepCurve): Curve[] | undefined {
  if (pieces) return pieces();
  return path.kind === "spline" ? [path.curve] : path.kind === "ellipse" ? [partOfPath(path, 0, TURN)] : undefined;
}

const backwards = (curves: readonly Curve[]): Curve[] => curves.map((curve) => reverse(curve)).reverse();

export class Geometry extends Space {
  readonly #curves = new Memo<StepCurve>(({ path, pieces }) => path.kind === "spline" || pieces !== undefined);
  readonly #surfaces = new Memo<StepSurface>(({ carrier }) => !("frame" in carrier) || "path" in carrier);
  /** For curves in (u, v), which have no unit of length. */
  #planar: Geometry | undefined;
  readonly #isPlanar: boolean;

  constructor(scale: number, angle: number, isPlanar = false) {
    super(scale, angle);
    this.#isPlanar = isPlanar;
  }

  /** The curve with a number that `holder` holds. */
  curve(holder: Entity, id: number): StepCurve {
    return this.#curves.of(holder, id, (entity) => this.#readCurve(entity));
  }

  surface(holder: Entity, id: number): StepSurface {
    return this.#surfaces.of(holder, id, (entity) => this.#readSurface(entity));
  }

  bounded(holder: Entity, id: number): Curve[] {
    const pieces = piecesOf(this.curve(holder, id));
    if (!pieces) throw holder.error(`needs a curve with ends, but #${id} has none`);
    return pieces;
  }

  #readPath(entity: Entity): Path | undefined {
    if (entity.is("LINE"))
      return { kind: "line", origin: this.point(entity, entity.reference(1)), direction: this.vector(entity, 2) };
    const conic = (kind: "ellipse" | "hyperbola" | "parabola", a: number, b: number): Path => ({
      kind,
      frame: this.frame(entity, 1),
      a: a * this.scale,
      b: b * this.scale,
    });
    if (entity.is("CIRCLE")) return conic("ellipse", entity.positive(2), entity.positive(2));
    if (entity.is(B_SPLINE_CURVE)) return { kind: "spline", curve: readSplineCurve(this, entity) };
    if (entity.is("ELLIPSE")) return conic("ellipse", entity.positive(2), entity.positive(3));
    if (entity.is("HYPERBOLA")) return conic("hyperbola", entity.positive(2), entity.positive(3));
    if (entity.is("PARABOLA")) return conic("parabola", entity.number(2), 2 * entity.number(2));
    if (entity.is("POLYLINE")) return { kind: "spline", curve: readPolyline(this, entity) };
    if (!entity.is(/^(BOUNDED_)?PCURVE$/) || this.#isPlanar) return undefined;
    const { carrier, factors } = this.surface(entity, entity.reference(1));
    const representation = entity.child(2);
    const planar = (this.#planar ??= new Geometry(1, this.angle, true));
    const trim = joined(planar.bounded(representation, representation.reference(1, representation.list(1)[0] ?? NaN)));
    return { kind: "spline", curve: curveOnCarrier(carrier, trim, factors) };
  }

  #readCurve(entity: Entity): StepCurve {
    const path = this.#readPath(entity);
    if (path) return { path, reversed: false };
    if (entity.is("TRIMMED_CURVE")) return this.#readTrimmed(entity);
    if (entity.is(/^((BOUNDED_)?SURFACE|SEAM|INTERSECTION)_CURVE$/))
      return this.curve(entity, entity.has(1) ? entity.reference(1) : entity.reference(2, entity.list(2)[0] ?? NaN));
    if (!entity.is(/^COMPOSITE_CURVE|BOUNDARY_CURVE$/))
      throw entity.error(entity.is(CURVE) ? "is not supported" : "is not a curve");
    let size = 0;
    const pieces = entity.children(1).flatMap((segment) => {
      const own = this.bounded(segment, segment.reference(2));
      for (const piece of own) size += piece.shape.net.size;
      if (size > MOST_COMPOSITE_POINTS)
        throw entity.error(`expands past the limit of ${MOST_COMPOSITE_POINTS} control points`);
      return segment.flag(1) ? own : backwards(own);
    });
    if (pieces.length === 0) throw entity.error("has no segments");
    let whole: Curve | undefined;
    return {
      path: {
        kind: "spline",
        get curve() {
          return (whole ??= joined(pieces));
        },
      },
      reversed: false,
      pieces: () => pieces,
    };
  }

  #readTrimmed(entity: Entity): StepCurve {
    const basis = this.curve(entity, entity.reference(1));
    const { path } = basis;
    const reversed = basis.reversed === entity.flag(4);
    // A point is safer than a parameter, whose unit of angle some writers get wrong.
    const end = (k: number): number => {
      const trims = entity.list(k);
      const point = trims.find((trim) => trim instanceof Reference);
      if (point) return parameterOn(path, this.point(entity, point.id));
      return entity.number(k, trims[0]) * (path.kind === "ellipse" ? this.angle : 1);
    };
    const pieces = (): Curve[] =>
      entity.blame(() => {
        const [from, to] = [end(2), end(3)];
        const wraps = path.kind === "ellipse" || (path.kind === "spline" && isClosed(path.curve));
        const against = wraps ? reversed : to < from;
        return [against ? reverse(partOfPath(path, to, from)) : partOfPath(path, from, to)];
      });
    return { path, reversed, pieces };
  }

  #readTorus(entity: Entity): StepSurface {
    const [major, minor] = [entity.number(2) * this.scale, entity.positive(3) * this.scale];
    const isInner = entity.is("DEGENERATE_TOROIDAL_SURFACE") && !entity.flag(4);
    const carrier = {
      kind: "torus",
      frame: this.frame(entity, 1),
      major: isInner ? -Math.abs(major) : major,
      minor,
    } as const;
    return { carrier, reversed: false, factors: [this.angle, this.angle] };
  }

  #readSwept(entity: Entity): StepSurface {
    const curve = this.curve(entity, entity.reference(1));
    const { path, reversed } = curve;
    const along = path.kind === "ellipse" ? this.angle : 1;
    if (entity.is("SURFACE_OF_LINEAR_EXTRUSION"))
      return { carrier: { kind: "extrusion", path, direction: this.vector(entity, 2) }, reversed, factors: [along, 1] };
    const frame = this.frame(entity, 2);
    // The trims of a profile say on which side of the axis it lies.
    const profile = curve.pieces && joined(reversed ? backwards(curve.pieces()) : curve.pieces());
    return { carrier: { kind: "revolution", path, frame }, reversed, factors: [this.angle, along], profile };
  }

  #readSurface(entity: Entity): StepSurface {
    const { scale, angle } = this;
    const plain = (carrier: Carrier, u: number, v: number): StepSurface => ({
      carrier,
      reversed: false,
      factors: [u, v],
    });
    if (entity.is("PLANE")) return plain({ kind: "plane", frame: this.frame(entity, 1) }, scale, scale);
    if (entity.is("CYLINDRICAL_SURFACE"))
      return plain(
        { kind: "cone", frame: this.frame(entity, 1), radius: entity.positive(2) * scale, slope: 0 },
        angle,
        scale,
      );
    if (entity.is(B_SPLINE_SURFACE)) return plain({ kind: "spline", surface: readSplineSurface(this, entity) }, 1, 1);
    if (entity.is("CONICAL_SURFACE")) {
      // No cone opens by more than a right angle, so such a number is in degrees, whatever the file says.
      const given = entity.number(3);
      const slope = Math.tan(given * (Math.abs(given * angle) > Math.PI / 2 ? Math.PI / 180 : angle));
      return plain(
        { kind: "cone", frame: this.frame(entity, 1), radius: entity.number(2) * scale, slope },
        angle,
        scale,
      );
    }
    if (entity.is("SPHERICAL_SURFACE"))
      return plain(
        { kind: "torus", frame: this.frame(entity, 1), major: 0, minor: entity.positive(2) * scale },
        angle,
        angle,
      );
    if (entity.is(/TOROIDAL_SURFACE$/)) return this.#readTorus(entity);
    if (entity.is(/^SURFACE_OF_(LINEAR_EXTRUSION|REVOLUTION)$/)) return this.#readSwept(entity);
    if (entity.is("CURVE_BOUNDED_SURFACE")) return this.surface(entity, entity.reference(1));
    if (!entity.is("RECTANGULAR_TRIMMED_SURFACE"))
      throw entity.error(entity.is(SURFACE) ? "is not supported" : "is not a surface");
    const basis = this.surface(entity, entity.reference(1));
    const bounds = [0, 1].flatMap((axis) => {
      const ends = [2, 3].map((k) => entity.number(k + 2 * axis) * basis.factors[axis]);
      return entity.flag(6 + axis) ? ends : ends.reverse();
    });
    return { ...basis, reversed: basis.reversed !== (entity.flag(6) !== entity.flag(7)), bounds };
  }
}

/** The surface for a face with these loops: see `fitSurface`. Without any, it is all that the file gives of it. */
export function surfaceFor(
  given: StepSurface,
  loops: FaceInSpace["loops"],
  reversed: boolean,
  vertices?: readonly Vector[],
): Surface {
  const { carrier, bounds, profile } = given;
  const turned = reversed !== given.reversed;
  if (bounds && loops.length === 0)
    return fitSurface({ kind: "spline", surface: patchOf(carrier, bounds) }, loops, turned);
  if (!profile || carrier.kind !== "revolution") return fitSurface(carrier, loops, turned, vertices);
  const { points } = profile.shape.net;
  const [start, end] = [0, points.length - 3].map((at) => Array.from(points.subarray(at, at + 3)));
  const path: Path =
    carrier.path.kind === "line" && loops.length > 0
      ? { kind: "line", origin: times(plus(start, end), 0.5), direction: minus(end, start) }
      : { kind: "spline", curve: profile };
  return fitSurface({ ...carrier, path }, loops, turned, vertices);
}
