// The points, curves and surfaces of ISO 10303-42, as basis curves and basis surfaces.

import { curveOnSurface } from "../../brep/approximate.js";
import { joined, pointOnBasisCurve, type BasisCurve, type Conic } from "../../brep/basis-curve.js";
import { coneOf, isElementary, torusOf, type BasisSurface } from "../../brep/basis-surface.js";
import { offsetSurface } from "../../brep/offsets.js";
import { applied } from "../../math/matrix.js";
import { minus, type Vector } from "../../math/vector.js";
import { B_SPLINE_CURVE, B_SPLINE_SURFACE, readPolyline, readSplineCurve, readSplineSurface } from "./b-splines.js";
import {
  backwards,
  composite,
  curveReplica,
  offsetStepCurve,
  parameterOf,
  segmentsOf,
  splinesOf,
  trimmed,
  type Segment,
  type StepCurve,
} from "./curves.js";
import { Memo, type Entity } from "./entity.js";
import { Reference } from "./scanner.js";
import { Space } from "./space.js";
import { pointOnSurface, surfaceReplica, type StepSurface } from "./surfaces.js";

export const CURVE =
  /^(LINE|CIRCLE|ELLIPSE|HYPERBOLA|PARABOLA|POLYLINE|PCURVE|CURVE_REPLICA|OFFSET_CURVE_.D)$|^(?!POINT_ON)\w+_CURVE(_WITH_KNOTS|_ON_SURFACE)?$/;
export const SURFACE = /^(PLANE|SURFACE_(OF_\w+|REPLICA))$|^(?!POINT_ON)\w+_SURFACE(_WITH_KNOTS)?$/;

/** A bound on control points. Composite curves that each use the next twice would double them at every level. */
const MOST_COMPOSITE_POINTS = 100_000;
/** The work of a point inversion for each control point, counted in the bytes that could be parsed in that time. */
const SEARCH_WORK = 16;

/** A surface whose parameters are the file's times two factors. */
const plain = (basis: BasisSurface, alongU: number, alongV: number): StepSurface => ({
  basis,
  reversed: false,
  toBasis: (u, v) => [u * alongU, v * alongV],
});

export class Geometry extends Space {
  readonly #curves = new Memo<StepCurve>(({ basis, segments }) => basis.kind === "spline" || segments !== undefined);
  readonly #surfaces = new Memo<StepSurface>(({ basis }) => !isElementary(basis));
  readonly #points = new Memo<Vector>();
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

  /** Any kind of point. Only a control point must be a Cartesian one. */
  location(holder: Entity, id: number): Vector {
    if (!holder.file.typeOf(id).startsWith("POINT_")) return this.point(holder, id);
    return this.#points.of(holder, id, (entity) => this.#readLocation(entity));
  }

  #readLocation(entity: Entity): Vector {
    const basis = entity.reference(1);
    if (entity.is("POINT_REPLICA")) return applied(this.matrix(entity, 2), this.location(entity, basis));
    if (entity.is("POINT_ON_SURFACE"))
      return pointOnSurface(this.surface(entity, basis), entity.number(2), entity.number(3));
    if (!entity.is("POINT_ON_CURVE")) throw entity.error("is not a point");
    const curve = this.curve(entity, basis);
    return pointOnBasisCurve(curve.basis, parameterOf(curve, entity.number(2), this.angle));
  }

  /** Of a curve that must have ends. */
  segments(holder: Entity, id: number): Segment[] {
    const segments = segmentsOf(this.curve(holder, id), this.angle);
    if (!segments) throw holder.error(`needs a curve with ends, but #${id} has none`);
    for (const { spline } of segments) holder.file.spend(spline.shape.net.size);
    return segments;
  }

  #readBasis(entity: Entity): BasisCurve | undefined {
    if (entity.is("LINE"))
      return { kind: "line", origin: this.point(entity, entity.reference(1)), direction: this.vector(entity, 2) };
    const conic = (kind: Conic["kind"], a: number, b: number): BasisCurve => ({
      kind: kind === "ellipse" && a === b ? "circle" : kind,
      frame: this.frame(entity, 1),
      a: a * this.scale,
      b: b * this.scale,
    });
    if (entity.is("CIRCLE")) return conic("circle", entity.positive(2), entity.positive(2));
    if (entity.is(B_SPLINE_CURVE)) return { kind: "spline", curve: readSplineCurve(this, entity) };
    if (entity.is("ELLIPSE")) return conic("ellipse", entity.positive(2), entity.positive(3));
    if (entity.is("HYPERBOLA")) return conic("hyperbola", entity.positive(2), entity.positive(3));
    if (entity.is("PARABOLA")) return conic("parabola", entity.number(2), 2 * entity.number(2));
    if (entity.is("POLYLINE")) return { kind: "spline", curve: readPolyline(this, entity) };
    if (!entity.is(/^(BOUNDED_)?PCURVE$/) || this.#isPlanar) return undefined;
    const surface = this.surface(entity, entity.reference(1));
    const representation = entity.child(2);
    const planar = (this.#planar ??= new Geometry(1, this.angle, true));
    const first = representation.reference(1, representation.list(1)[0] ?? NaN);
    const pcurve = joined(splinesOf(planar.segments(representation, first)));
    const curve = curveOnSurface(pcurve, (u, v) => pointOnSurface(surface, u, v), entity.file.spend);
    return { kind: "spline", curve };
  }

  #readCurve(entity: Entity): StepCurve {
    const basis = this.#readBasis(entity);
    if (basis) return { basis, reversed: false };
    if (entity.is("TRIMMED_CURVE")) return this.#readTrimmed(entity);
    if (entity.is(/^((BOUNDED_)?SURFACE|SEAM|INTERSECTION)_CURVE$/))
      return this.curve(entity, entity.has(1) ? entity.reference(1) : entity.reference(2, entity.list(2)[0] ?? NaN));
    if (entity.is("CURVE_REPLICA"))
      return curveReplica(this.curve(entity, entity.reference(1)), this.matrix(entity, 2));
    if (entity.is(/^OFFSET_CURVE_.D$/)) {
      const [parent, direction] = [this.curve(entity, entity.reference(1)), this.direction(entity, 4) ?? [0, 0, 1]];
      return offsetStepCurve(parent, direction, entity.number(2) * this.scale, this.angle, entity.file.spend);
    }
    if (!entity.is(/^COMPOSITE_CURVE|BOUNDARY_CURVE$/))
      throw entity.error(entity.is(CURVE) ? "is not supported" : "is not a curve");
    let size = 0;
    const segments = entity.children(1).flatMap((segment) => {
      let given = this.segments(segment, segment.reference(2));
      for (const { spline } of given) size += spline.shape.net.size;
      if (size > MOST_COMPOSITE_POINTS)
        throw entity.error(`expands past the limit of ${MOST_COMPOSITE_POINTS} control points`);
      if (segment.is("REPARAMETRISED_COMPOSITE_CURVE_SEGMENT")) {
        const factor = segment.positive(3) / given.reduce((sum, { length }) => sum + length, 0);
        given = given.map((part) => ({ ...part, length: factor * part.length }));
      }
      return segment.flag(1) ? given : backwards(given);
    });
    if (segments.length === 0) throw entity.error("has no segments");
    return composite(segments);
  }

  #readTrimmed(entity: Entity): StepCurve {
    const whole = this.curve(entity, entity.reference(1));
    // A point is safer than a parameter, whose unit of angle some writers get wrong.
    const trim = (k: number): Vector | number => {
      const given = entity.list(k);
      const point = given.find((value) => value instanceof Reference);
      return point ? this.location(entity, point.id) : entity.number(k, given[0]);
    };
    const segments = (): Segment[] =>
      entity.blame(() => {
        spendOnSearch(entity, whole);
        return [trimmed(whole, [trim(2), trim(3)], entity.flag(4), this.angle)];
      });
    return { ...whole, reversed: whole.reversed === entity.flag(4), segments };
  }

  #readTorus(entity: Entity): StepSurface {
    const { angle } = this;
    const [major, minor] = [entity.number(2) * this.scale, entity.positive(3) * this.scale];
    const frame = this.frame(entity, 1);
    if (!entity.is("DEGENERATE_TOROIDAL_SURFACE") || entity.flag(4))
      return plain(torusOf(frame, major, minor), angle, angle);
    // The file's inner sheet is the part of the tube that has crossed the axis, around v = 180°. The basis's is around 0.
    const basis = torusOf(frame, -Math.abs(major), minor);
    return { basis, reversed: false, toBasis: (u, v) => [u * angle + Math.PI, Math.PI - v * angle] };
  }

  #readSwept(entity: Entity): StepSurface {
    const { angle } = this;
    const curve = this.curve(entity, entity.reference(1));
    const { reversed } = curve;
    if (entity.is("SURFACE_OF_LINEAR_EXTRUSION")) {
      const basis = { kind: "extrusion", curve: curve.basis, direction: this.vector(entity, 2) } as const;
      return { basis, reversed, toBasis: (u, v) => [parameterOf(curve, u, angle), v] };
    }
    const basis = { kind: "revolution", curve: curve.basis, frame: this.frame(entity, 2) } as const;
    // The trims of a profile say on which side of the axis it lies.
    const profile = curve.segments && joined(splinesOf(reversed ? backwards(curve.segments()) : curve.segments()));
    return { basis, reversed, toBasis: (u, v) => [u * angle, parameterOf(curve, v, angle)], profile };
  }

  #readRectangle(entity: Entity): StepSurface {
    const whole = this.surface(entity, entity.reference(1));
    const [first, second] = [2, 3].map((k) => whole.toBasis(entity.number(k), entity.number(k + 2)));
    const rises = minus(whole.toBasis(1, 1), whole.toBasis(0, 0)).map((step) => step >= 0);
    const bounds = [0, 1].flatMap((axis) =>
      entity.flag(6 + axis) === rises[axis] ? [first[axis], second[axis]] : [second[axis], first[axis]],
    );
    return { ...whole, reversed: whole.reversed !== (entity.flag(6) !== entity.flag(7)), bounds };
  }

  #readSurface(entity: Entity): StepSurface {
    const { scale, angle } = this;
    if (entity.is("PLANE")) return plain({ kind: "plane", frame: this.frame(entity, 1) }, scale, scale);
    if (entity.is("CYLINDRICAL_SURFACE"))
      return plain(coneOf(this.frame(entity, 1), entity.positive(2) * scale, 0), angle, scale);
    if (entity.is(B_SPLINE_SURFACE)) return plain({ kind: "spline", surface: readSplineSurface(this, entity) }, 1, 1);
    if (entity.is("CONICAL_SURFACE")) {
      // No cone opens by more than a right angle, so such a number is in degrees, whatever the file says.
      const given = entity.number(3);
      const slope = Math.tan(given * (Math.abs(given * angle) > Math.PI / 2 ? Math.PI / 180 : angle));
      return plain(coneOf(this.frame(entity, 1), entity.number(2) * scale, slope), angle, scale);
    }
    if (entity.is("SPHERICAL_SURFACE"))
      return plain(torusOf(this.frame(entity, 1), 0, entity.positive(2) * scale), angle, angle);
    if (entity.is(/TOROIDAL_SURFACE$/)) return this.#readTorus(entity);
    if (entity.is(/^SURFACE_OF_(LINEAR_EXTRUSION|REVOLUTION)$/)) return this.#readSwept(entity);
    if (entity.is("CURVE_BOUNDED_SURFACE")) return this.surface(entity, entity.reference(1));
    if (entity.is("RECTANGULAR_TRIMMED_SURFACE")) return this.#readRectangle(entity);
    if (entity.is("SURFACE_REPLICA"))
      return surfaceReplica(this.surface(entity, entity.reference(1)), this.matrix(entity, 2));
    if (!entity.is("OFFSET_SURFACE")) throw entity.error(entity.is(SURFACE) ? "is not supported" : "is not a surface");
    const parent = this.surface(entity, entity.reference(1));
    return offsetSurface(parent, entity.number(2) * (parent.reversed ? -scale : scale), entity.file.spend);
  }
}

/** Finding a part of a spline takes a pass over all of it, and any number of edges and trims may lie on one. */
export function spendOnSearch(user: Entity, { basis }: StepCurve): void {
  if (basis.kind === "spline") user.file.spend(SEARCH_WORK * basis.curve.shape.net.size);
}
