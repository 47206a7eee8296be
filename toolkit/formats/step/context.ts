// The units and the resolution of a representation's context.

import { MILLIMETRES } from "../units.js";
import { Memo, type Entity } from "./entity.js";

export interface Context {
  /** The unit of length in millimetres, if there is one. */
  length?: number;
  /** The unit of angle in radians. */
  angle: number;
  /** In millimetres, or in the file's coordinates if it has no unit. */
  uncertainty?: number;
}

const PREFIXES: Record<string, number | undefined> = {
  GIGA: 9,
  MEGA: 6,
  KILO: 3,
  HECTO: 2,
  DECA: 1,
  DECI: -1,
  CENTI: -2,
  MILLI: -3,
  MICRO: -6,
  NANO: -9,
  PICO: -12,
};
const DEGREE = Math.PI / 180;

const isNear = (size: number, exact: number, relativeError: number): boolean =>
  Math.abs(size / exact - 1) < relativeError;

/** The name of a unit of so many millimetres, if it has one. */
export function unitOfSize(size: number): string | undefined {
  return [...MILLIMETRES].find(([, exact]) => isNear(size, exact, 1e-7))?.[0];
}

export class Contexts {
  readonly #contexts = new Memo<Context>();
  readonly #units = new Memo<number>();

  /** A measure with its unit, in millimetres or radians. */
  #measure(measure: Entity): number {
    return measure.number(0) * this.#size(measure, measure.reference(1));
  }

  #size(holder: Entity, id: number): number {
    return this.#units.of(holder, id, (unit) => {
      if (unit.is("SI_UNIT")) {
        const [prefix, name] = unit.part("SI_UNIT", 2).values;
        const power = prefix === undefined ? 0 : typeof prefix === "string" ? PREFIXES[prefix] : undefined;
        if (power === undefined) throw unit.error("has a prefix that is not known");
        return Number(`1e${power + (name === "METRE" ? 3 : 0)}`);
      }
      if (!unit.is("CONVERSION_BASED_UNIT")) throw unit.error("is a unit of unknown size");
      const size = this.#measure(unit.part("CONVERSION_BASED_UNIT", 2).child(1));
      if (!(size > 0 && size < Infinity)) throw unit.error("is a unit whose size is not positive");
      // Files round these factors, a degree to as few as four digits.
      if (unit.is("PLANE_ANGLE_UNIT")) return isNear(size, DEGREE, 1e-3) ? DEGREE : size;
      return MILLIMETRES.get(unitOfSize(size) ?? "") ?? size;
    });
  }

  of(representation: Entity): Context {
    if (!representation.has(2)) return { angle: 1 };
    return this.#contexts.of(representation, representation.reference(2), (entity) => {
      const members = (type: string): Entity[] => (entity.is(type) ? entity.part(type, 1).children(0) : []);
      const context: Context = { angle: 1 };
      for (const unit of members("GLOBAL_UNIT_ASSIGNED_CONTEXT")) {
        if (unit.is("LENGTH_UNIT") || unit.values.includes("METRE")) context.length = this.#size(entity, unit.id);
        else if (unit.is("PLANE_ANGLE_UNIT")) context.angle = this.#size(entity, unit.id);
      }
      // A broken uncertainty need cost no geometry.
      entity.file.attempt("the file's resolution", () => {
        for (const measure of members("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT")) {
          if (typeof measure.values[0] !== "number" || !measure.has(1) || !measure.child(1).is("LENGTH_UNIT")) continue;
          const size = context.length === undefined ? measure.number(0) : this.#measure(measure);
          if (size > 0 && size < Infinity) context.uncertainty ??= size;
        }
      });
      return context;
    });
  }
}
