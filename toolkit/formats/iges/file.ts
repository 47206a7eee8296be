// The entities of an IGES file. Each has two cards (lines of 80 columns) in the directory section, and is known by the
// number of the first. Its parameters are parsed when first asked for.

import type { Spend } from "../../brep/limits.js";
import { IDENTITY, product } from "../../math/matrix.js";
import { FormatError } from "../error.js";
import { MAX_FILE_POINTS, MAX_NESTING } from "../limits.js";
import { isDigit, SPACE } from "../read/ascii.js";
import { textOf } from "../read/decode.js";
import { limitWork } from "../read/work-limit.js";
import { delimitersOf, parametersAt, type Delimiters, type Parameters } from "./parameters.js";
import { FIELD, sectionsOf, type Sections } from "./sections.js";

/** 4 x 4 and column-major. */
export type Matrix = readonly number[];

// The fields of an entry in the directory, counted over both cards.
const TYPE = 0;
const PARAMETERS = 1;
const MATRIX = 6;
const STATUS = 8;
const FORM = 13;
const LABEL = 16;
export const LEVEL = 4;
export const COLOR = 11;
export const SUBSCRIPT = 17;

export class Entity {
  readonly file: IgesFile;
  readonly number: number;
  readonly type: number;
  #parameters: Parameters | undefined;

  constructor(file: IgesFile, number: number) {
    this.file = file;
    this.number = number;
    this.type = this.field(TYPE);
  }

  toString(): string {
    return `entity #${this.number} (type ${this.type})`;
  }

  get line(): number {
    return this.file.sections.directory[3 * this.number - 1];
  }

  /** Where a field ends. On a card that has lost its leading blanks, columns count back from its letter. */
  #endOf(card: number, index: number): number {
    const { directory } = this.file.sections;
    return Math.min(directory[card], directory[card + 1] - 9 * FIELD) + FIELD * ((index % 9) + 1);
  }

  get label(): Uint8Array {
    const card = 3 * this.number;
    const end = this.#endOf(card, LABEL);
    return this.file.bytes.subarray(Math.max(end - FIELD, this.file.sections.directory[card]), end);
  }

  /** An integer field of its directory entry. */
  field(index: number): number {
    const { bytes, sections } = this.file;
    const card = 3 * (this.number - +(index < 9));
    const end = this.#endOf(card, index);
    let value = 0;
    let sign = 1;
    for (let at = Math.max(end - FIELD, sections.directory[card]); at < end; at++) {
      const digit = bytes[at] - 48;
      if (digit >= 0 && digit < 10) value = 10 * value + digit;
      else if (digit === -3) sign = -1;
      // The status is four numbers of two columns each.
      else if (index === STATUS) value *= 10;
    }
    return (sign * value) | 0;
  }

  /** Its type field has text but no digit. Read as 0, it would pass for a null entity, which is a deleted one. */
  get lacksType(): boolean {
    const [card, { bytes, sections }] = [3 * this.number - 3, this.file];
    const written = this.type === 0 && bytes.subarray(sections.directory[card], Math.max(this.#endOf(card, TYPE), 0));
    return written && written.some((byte) => byte > SPACE) && !written.some(isDigit);
  }

  get form(): number {
    return this.field(FORM);
  }

  get isBlanked(): boolean {
    return this.field(STATUS) >= 1e6;
  }

  /** Its status says that it is physically dependent: it exists only as a part of another entity. */
  get isDependent(): boolean {
    return Math.floor(this.field(STATUS) / 1e4) % 2 === 1;
  }

  /** Its level and its blank status hold for the entities that it is made of, too. */
  get isTopDown(): boolean {
    return this.field(STATUS) % 100 === 0;
  }

  /** 0 for geometry, 1 for annotation, 2 for a definition, 5 for a curve in (u, v), 6 for construction geometry. */
  get useFlag(): number {
    return Math.floor(this.field(STATUS) / 100) % 100;
  }

  /** Its type, and then its parameters. */
  get values(): number[] {
    return (this.#parameters ??= this.file.parametersOf(this)).numbers;
  }

  /** A parameter that is left out is `fallback`. One past the end of the record is an error, unless there is a fallback. */
  at(index: number, fallback?: number): number {
    const { values } = this;
    if (index >= values.length && fallback === undefined)
      throw new FormatError(`it has ${values.length - 1} parameters, but needs at least ${index}`);
    return Number.isFinite(values[index]) ? values[index] : (fallback ?? 0);
  }

  slice(index: number, count: number): number[] {
    this.at(index + count - 1);
    const numbers = this.values.slice(index, index + count);
    return numbers.includes(NaN) ? Array.from(numbers, (value) => value || 0) : numbers;
  }

  /** A parameter that is a count of other parameters, and so must be less than the record's length. */
  count(index: number): number {
    const count = this.at(index);
    if (Number.isInteger(count) && count >= 0 && count < this.values.length) return count | 0;
    throw new FormatError(`parameter ${index} must be a count below ${this.values.length}, not ${count}`);
  }

  text(index: number): string {
    return this.values.length > index ? this.file.decode(this.#parameters?.strings?.get(index)) : "";
  }

  /** The entity that a parameter points to. */
  child(index: number, type?: number): Entity {
    return this.file.entity(this.at(index), type);
  }

  /** Its transformation matrix, followed by `outer`. */
  placedIn(outer: Matrix): Matrix {
    return product(outer, this.file.matrix(this.field(MATRIX)));
  }
}

export class IgesFile {
  readonly bytes: Uint8Array;
  readonly sections: Sections;
  readonly entities: Entity[] = [];
  readonly global: Parameters;
  readonly spend: Spend;
  readonly #delimiters: Delimiters;
  readonly #encoding: () => string;
  readonly #open = new Set<Entity>();
  #cardsByOwner: Map<number, number> | undefined;

  /** `tolerate` is told of each damaged line, and may throw. */
  constructor(bytes: Uint8Array, encoding: () => string, tolerate: (error: FormatError) => void) {
    this.bytes = bytes;
    this.#encoding = encoding;
    this.spend = limitWork(Math.min(MAX_FILE_POINTS, 2 ** 21 + bytes.length) + bytes.length);
    const { global, directory } = (this.sections = sectionsOf(bytes, tolerate));
    this.#delimiters = delimitersOf(global);
    this.global = parametersAt(global, 0, this.#delimiters, true);
    for (let number = 1; 3 * number < directory.length; number += 2) this.entities.push(new Entity(this, number));
    for (const entity of this.entities)
      if (entity.lacksType) tolerate(new FormatError(`entity #${entity.number} has no type`, entity.line));
  }

  decode(bytes: Uint8Array | undefined): string {
    return bytes ? textOf(bytes, this.#encoding).trim() : "";
  }

  find(pointer: number): Entity | undefined {
    return pointer % 2 === 1 && pointer < 2 * this.entities.length ? this.entities[pointer >> 1] : undefined;
  }

  entity(pointer: number, type?: number): Entity {
    const entity = this.find(pointer);
    if (!entity) throw new FormatError(`it refers to #${pointer}, which is not in the file`);
    if (type && entity.type !== type)
      throw new FormatError(`expected type ${type}, but it refers to ${String(entity)}`);
    return entity;
  }

  /** The matrix (124) at a pointer, which may be 0 for none. A matrix may itself be transformed. */
  matrix(pointer: number): Matrix {
    let matrix = IDENTITY;
    for (let depth = 0; pointer !== 0; depth++) {
      if (depth > MAX_NESTING) throw new FormatError(`its matrix #${pointer} is transformed by itself`);
      const entity = this.entity(pointer, 124);
      const m = entity.slice(1, 12);
      matrix = product([m[0], m[4], m[8], 0, m[1], m[5], m[9], 0, m[2], m[6], m[10], 0, m[3], m[7], m[11], 1], matrix);
      pointer = entity.field(MATRIX);
    }
    return matrix;
  }

  parametersOf(entity: Entity): Parameters {
    const { parameters, starts, owners } = this.sections;
    let card = entity.field(PARAMETERS) - 1;
    // Each parameter card points back to its entity. That is used where the directory's pointer is wrong, as after
    // editing by hand.
    if (owners[card] !== entity.number) {
      this.#cardsByOwner ??= new Map(owners.map((owner, k) => [owner, k] as const).reverse());
      card = this.#cardsByOwner.get(entity.number) ?? card;
    }
    if (!(card in starts)) throw new FormatError("its parameters are not in the file");
    // Throws if the bound on work has been passed already, so that no more is parsed.
    this.spend(0);
    const found = parametersAt(parameters, starts[card], this.#delimiters);
    this.spend(found.end - starts[card]);
    if (found.numbers[0] !== entity.type) throw new FormatError("its parameters do not start with its type");
    return found;
  }

  /** Reads an entity that another refers to. Errors name the innermost entity. A circular reference is one. */
  within<T>(entity: Entity, read: () => T): T {
    const open = this.#open;
    if (open.has(entity)) throw new FormatError(`${String(entity)} contains itself`);
    if (open.size > MAX_NESTING)
      throw new FormatError(`${String(entity)} is nested deeper than the limit of ${MAX_NESTING}`);
    this.spend(8);
    open.add(entity);
    try {
      return read();
    } catch (error) {
      if (!(error instanceof RangeError) || error.message.startsWith("entity #")) throw error;
      throw new FormatError(`${String(entity)}: ${error.message}`);
    } finally {
      open.delete(entity);
    }
  }
}
