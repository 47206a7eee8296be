// One instance of a STEP file, with checked access to its attributes.

import { MAX_COORDINATE, type Spend } from "../../brep/limits.js";
import { FormatError } from "../error.js";
import { MAX_NESTING } from "../limits.js";
import { Quoted, Reference, type Value } from "./scanner.js";

/** What an entity needs of its `ExchangeFile`. */
interface Source {
  readonly spend: Spend;
  entity(id: number): Entity | undefined;
  typeOf(id: number): string;
  triple(id: number, type: string, scale: number): number[] | undefined;
  text(value: Quoted): string;
  attempt<T>(what: string, make: () => T): T | undefined;
}

const CIRCULAR = "refers to itself, through a circle of references";

export class Entity {
  readonly id: number;
  /** One for a simple instance. A complex one has several, supertypes first. */
  readonly types: readonly string[];
  /** The attributes. Those of a complex instance are put in the order that a simple one would have. */
  readonly values: Value[];
  readonly file: Source;
  /** For a complex instance, the attributes of each of its types. */
  readonly #parts: readonly Value[][] | undefined;

  constructor(file: Source, id: number, types: readonly string[], values: Value[], parts?: readonly Value[][]) {
    this.file = file;
    this.id = id;
    this.types = types;
    this.values = values;
    this.#parts = parts;
  }

  /** For messages. */
  get type(): string {
    return this.types[this.types.length - 1];
  }

  is(type: string | RegExp): boolean {
    const { types } = this;
    if (types.length === 1) return typeof type === "string" ? types[0] === type : type.test(types[0]);
    return types.some((name) => (typeof type === "string" ? name === type : type.test(name)));
  }

  /** The attributes that one of its types adds. In a simple instance they are the last `count`. */
  part(type: string, count: number): Entity {
    const values = this.#parts?.[this.types.indexOf(type)] ?? this.values.slice(-count);
    return new Entity(this.file, this.id, [type], values);
  }

  error(cause: string): FormatError {
    return new FormatError(`#${this.id} (${this.type}) ${cause}`);
  }

  /** Runs `make`. If the library rejects its arguments, that becomes a `FormatError` which names this entity. */
  blame<T>(make: () => T): T {
    try {
      return make();
    } catch (error) {
      const isOurs = !(error instanceof FormatError) && (error instanceof RangeError || error instanceof TypeError);
      throw isOurs ? this.error(`is not valid: ${error.message}`) : error;
    }
  }

  #wrong(k: number, expected: string): FormatError {
    return this.error(`needs ${expected} as attribute ${k + 1}`);
  }

  has(k: number): boolean {
    return this.values[k] !== undefined;
  }

  /** Here and below, `value` may be a member of the list in attribute k. Then k only serves the error message. */
  number(k: number, value = this.values[k]): number {
    if (typeof value !== "number") throw this.#wrong(k, "a number");
    return value;
  }

  positive(k: number): number {
    if (!(this.number(k) > 0)) throw this.#wrong(k, "a positive number");
    return this.number(k);
  }

  /** A boolean attribute, which counts as true unless it is written as false. */
  flag(k: number): boolean {
    return this.values[k] !== "F" && this.values[k] !== "FALSE";
  }

  text(k: number): string {
    const value = this.values[k];
    return value instanceof Quoted ? this.file.text(value) : "";
  }

  list(k: number, value = this.values[k]): Value[] {
    if (!Array.isArray(value)) throw this.#wrong(k, "a list");
    return value;
  }

  numbers(k: number, value = this.values[k]): number[] {
    const members = this.list(k, value);
    if (!members.every((member) => typeof member === "number")) throw this.#wrong(k, "numbers");
    return members;
  }

  /** The number of the entity that attribute k refers to. */
  reference(k: number, value = this.values[k]): number {
    if (!(value instanceof Reference)) throw this.#wrong(k, "a reference");
    return value.id;
  }

  references(k: number): number[] {
    const ids: number[] = [];
    for (const value of this.list(k)) ids.push(this.reference(k, value ?? NaN));
    return ids;
  }

  /** Resolves one of its references. If the target is missing or of another type, the error names this one. */
  follow(id: number, type?: string): Entity {
    const entity = this.file.entity(id);
    if (!entity) throw this.error(`refers to #${id}, which is not in the file`);
    if (type !== undefined && !entity.is(type))
      throw this.error(`refers to #${id} (${entity.type}) in place of a ${type}`);
    return entity;
  }

  /** The scaled coordinates of a point or direction that this entity refers to. One in the plane gets a z of 0. */
  triple(id: number, type: string, scale = 1): number[] {
    const triple = this.file.triple(id, type, scale) ?? this.#anyTriple(id, type, scale);
    if (Math.max(Math.abs(triple[0]), Math.abs(triple[1]), Math.abs(triple[2])) <= MAX_COORDINATE) return triple;
    throw this.follow(id).error(`has a coordinate beyond the limit of ${MAX_COORDINATE}`);
  }

  #anyTriple(id: number, type: string, scale: number): number[] {
    const entity = this.follow(id, type);
    const numbers = entity.numbers(1);
    if (numbers.length !== 2 && numbers.length !== 3) throw entity.error("needs two or three coordinates");
    return [numbers[0] * scale, numbers[1] * scale, (numbers.at(2) ?? 0) * scale];
  }

  child(k: number, type?: string): Entity {
    return this.follow(this.reference(k), type);
  }

  children(k: number): Entity[] {
    return this.references(k).map((id) => this.follow(id));
  }

  /** This entity and those that it leads to. `next` gives the attribute to follow from each, or undefined at the last. */
  chain(next: (link: Entity) => number | undefined): Entity[] {
    const links: Entity[] = [this];
    for (let k = next(this); k !== undefined; k = next(links[links.length - 1]))
      if (links.push(links[links.length - 1].child(k)) > MAX_NESTING + 1) throw this.error(CIRCULAR);
    return links;
  }
}

/** Caches what is made of each entity, so that each is made once, and detects circular references. */
export class Memo<T> {
  /** Null while it is being made. */
  readonly #made = new Map<number, T | null>();
  readonly #keeps: (made: T) => boolean;
  #depth = 0;

  /** `keeps` says which results to cache. What is quick to make again need not be. */
  constructor(keeps: (made: T) => boolean = () => true) {
    this.#keeps = keeps;
  }

  /** The result for entity `id`. `holder` is the entity that refers to it, and is named if it is missing. */
  of(holder: Entity, id: number, make: (entity: Entity) => T): T {
    const known = this.#made.get(id);
    if (known !== undefined && known !== null) return known;
    const entity = holder.follow(id);
    if (known === null) throw entity.error(CIRCULAR);
    if (this.#depth === MAX_NESTING) throw entity.error(`is nested deeper than the limit of ${MAX_NESTING}`);
    this.#made.set(id, null);
    this.#depth++;
    try {
      const made = entity.blame(() => make(entity));
      if (this.#keeps(made)) this.#made.set(id, made);
      else this.#made.delete(id);
      return made;
    } catch (error) {
      this.#made.delete(id);
      throw error;
    } finally {
      this.#depth--;
    }
  }
}
