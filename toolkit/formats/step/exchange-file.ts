// The instances of a STEP file. One pass notes where each starts and what type it has, and an instance is only parsed
// when it is asked for. So the index takes just a few bytes for each instance.

import { grown } from "../../../bindings/backend/scratch.js";
import type { Spend } from "../../brep/limits.js";
import { cached } from "../../math/cached.js";
import { FormatError, quoted } from "../error.js";
import type { Collector } from "../read/collector.js";
import { textOf } from "../read/decode.js";
import { limitWork } from "../read/work-limit.js";
import { Entity } from "./entity.js";
import { CLOSE, END, EQUALS, HASH, OPEN, Scanner, SEMICOLON, type Quoted, type Value } from "./scanner.js";
import { unescaped } from "./strings.js";

/** A complex instance lists its types alphabetically. With these first, its attributes are in a simple one's order. */
const SUPERTYPES =
  /^(REPRESENTATION(_ITEM|_RELATIONSHIP)?|B_SPLINE_(CURVE|SURFACE)|MEASURE_WITH_UNIT|EDGE|FACE|CONIC|SURFACE_CURVE|COMPOSITE_CURVE|(ELEMENTARY|SWEPT)_SURFACE|MANIFOLD_SOLID_BREP|PRODUCT_DEFINITION(_RELATIONSHIP)?)$/;

/** In bytes. A representation that is longer is cached. Any other instance is parsed each time that it is asked for. */
const LONG = 512;

/** The bound on work, in bytes parsed and control points searched or made. Real files take a few per byte. */
const FREE_WORK = 2 ** 24;
const WORK_PER_BYTE = 64;

/** In `#table`, in place of the start of an instance that is cached in `#long`. */
const PARSED = 0;
/** Types in one complex instance. */
const MOST_TYPES = 64;

function rankOf(type: string): number {
  if (type === "REPRESENTATION_ITEM") return 0;
  return SUPERTYPES.test(type) ? 1 : /^((BOUNDED_)?(CURVE|SURFACE)|\w+_REPRESENTATION_ITEM)$/.test(type) ? 2 : 3;
}

export class ExchangeFile {
  readonly #scanner: Scanner;
  readonly #encoding: () => string;
  /** Each instance's number. */
  #ids: Float64Array;
  /**
   * A row of three numbers for each instance: where its attributes start, its type's index in the scanner's `words`,
   * and the row of the previous instance of that type, counted from 1. A complex instance has its first type, and its
   * start negated.
   */
  #table: Int32Array;
  /** For each keyword, the row of its last instance, counted from 1. */
  readonly #latest: number[] = [];
  #count = 0;
  /** For each keyword, the `types` array that all its simple instances share. */
  readonly #types: string[][] = [];
  /** From an instance's number to its row, counted from 1. */
  readonly #rows: Int32Array;
  /** The same for numbers that are large for the size of the file. */
  readonly #farRows = new Map<number, number>();
  readonly collector: Collector;
  readonly spend: Spend;
  /** Long representations by row. Each of ten thousand parts may refer to one that lists ten thousand placements. */
  readonly #long = new Map<number, Entity>();
  /** For errors: where the statement that is being indexed starts, and its number if it is an instance. */
  #statement = 0;
  #id = -1;
  #section = "";
  #hasData = false;
  /** The offset and line of the last error. Errors come in the file's order, so the next is counted from there. */
  #line = { at: 0, number: 1 };
  readonly #ranks = new Map<string, number>();

  /** `encoding` is only asked for if a name lies outside ASCII. */
  constructor(bytes: Uint8Array, encoding: () => string, collector: Collector) {
    this.#scanner = new Scanner(bytes);
    this.#encoding = encoding;
    this.collector = collector;
    this.spend = limitWork(FREE_WORK + WORK_PER_BYTE * bytes.length);
    this.#ids = new Float64Array(16 + (bytes.length >> 5));
    this.#table = new Int32Array(3 * this.#ids.length);
    this.#rows = new Int32Array(1024 + (bytes.length >> 3));
    this.#index();
  }

  #rowOf(id: number): number {
    return (id < this.#rows.length ? this.#rows[id] : (this.#farRows.get(id) ?? 0)) - 1;
  }

  /** The error, with the line and the number of the statement that is being indexed. */
  #located({ reason }: FormatError): FormatError {
    const { bytes } = this.#scanner;
    const line = this.#line;
    for (; line.at < this.#statement; line.at++)
      if (bytes[line.at] === 10 || (bytes[line.at] === 13 && bytes[line.at + 1] !== 10 && bytes[line.at + 1] !== 13))
        line.number++;
    return new FormatError(this.#id < 0 ? reason : `#${this.#id}: ${reason}`, line.number);
  }

  /** Whether the instance that is being indexed is whole but for its semicolon, and ends at `end`. */
  #lacksOnlySemicolon(end: number): boolean {
    try {
      return this.entity(this.#id) !== undefined && this.#scanner.peek() === HASH && this.#scanner.at === end;
    } catch (error) {
      if (error instanceof FormatError) return false;
      throw error;
    }
  }

  /** Goes on after a damaged statement of the data, if the user allows that or nothing is lost. */
  #recover(error: FormatError): void {
    const scanner = this.#scanner;
    const located = this.#located(error);
    scanner.at = this.#statement + 1;
    if (!scanner.skipDamage()) throw located;
    const next = scanner.at;
    if (this.#id >= 0 && this.#lacksOnlySemicolon(next))
      this.collector.warn(`${located.reason}, which was mended`, located.line);
    else this.collector.tolerate(located);
    scanner.at = next;
  }

  #addInstance(id: number): void {
    const scanner = this.#scanner;
    scanner.expect(EQUALS);
    const isComplex = scanner.takes(OPEN);
    const start = scanner.at;
    const number = scanner.keyword();
    const row = this.#count++;
    if (row === this.#ids.length) {
      this.#ids = grown(this.#ids, 2 * row);
      this.#table = grown(this.#table, 6 * row);
    }
    while (number >= this.#types.length) {
      this.#types.push([scanner.words[this.#types.length]]);
      this.#latest.push(0);
    }
    this.#ids[row] = id;
    this.#table[3 * row] = isComplex ? -start : scanner.at;
    this.#table[3 * row + 1] = number;
    this.#table[3 * row + 2] = this.#latest[number];
    this.#latest[number] = row + 1;
    if (this.#rowOf(id) >= 0) this.collector.warn(`#${id} is defined twice, and the last one counts`);
    if (id < this.#rows.length) this.#rows[id] = row + 1;
    else this.#farRows.set(id, row + 1);
    scanner.skipStatement();
  }

  /** Indexes instances for as long as they follow each other. */
  #addInstances(): void {
    const scanner = this.#scanner;
    while (scanner.peek() === HASH) {
      this.#statement = scanner.at++;
      this.#id = -1;
      this.#addInstance((this.#id = scanner.id()));
    }
  }

  /** Indexes statements up to the end of the file. */
  #addStatements(): void {
    const scanner = this.#scanner;
    while (scanner.peek() !== END) {
      this.#statement = scanner.at;
      this.#id = -1;
      if (this.#section === "ANCHOR" || this.#section === "REFERENCE") {
        // These sections hold URIs, which are never opened. A reference to one of their entries dangles.
        if (scanner.peek() < 65) {
          scanner.skipAnchor();
          continue;
        }
      } else if (scanner.peek() === HASH) {
        this.#addInstances();
        continue;
      } else if (scanner.takes(SEMICOLON)) continue;
      const word = scanner.word();
      if (word === "END-ISO-10303-21") return;
      if (this.#section === "DATA" && word !== "ENDSEC" && scanner.peek() !== END)
        throw new FormatError(`expected an instance such as "#1=", but got ${quoted(word)}`);
      if (/^(DATA|HEADER|ANCHOR|REFERENCE|ENDSEC)$/.test(word)) this.#section = word;
      this.#hasData ||= word === "DATA";
      scanner.skipStatement();
    }
    if (this.#hasData && this.#section === "ENDSEC") return;
    this.#id = -1;
    // No statement is damaged, so `#index` must not try to recover, as it does within the data section.
    this.#section = "";
    throw new FormatError("the file is cut off: it ends without ENDSEC and END-ISO-10303-21");
  }

  #index(): void {
    if (this.#scanner.bytes[0] === 0xef) this.#scanner.at = 3;
    for (;;) {
      try {
        return void this.#addStatements();
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        if (this.#section !== "DATA") throw this.#located(error);
        this.spend(this.#scanner.at - this.#statement);
        this.#recover(error);
      }
    }
  }

  #complex(id: number): Entity {
    const scanner = this.#scanner;
    const parts: { type: string; rank: number; values: Value[] }[] = [];
    do {
      if (parts.length === MOST_TYPES) throw new FormatError(`it has more than the limit of ${MOST_TYPES} types`);
      const type = scanner.word();
      parts.push({ type, rank: cached(this.#ranks, type, () => rankOf(type)), values: scanner.list() });
    } while (!scanner.takes(CLOSE));
    parts.sort((a, b) => a.rank - b.rank);
    const [types, lists] = [parts.map(({ type }) => type), parts.map(({ values }) => values)];
    return new Entity(this, id, types, lists[0].concat(...lists.slice(1)), lists);
  }

  entity(id: number): Entity | undefined {
    const row = this.#rowOf(id);
    if (row < 0) return undefined;
    const start = this.#table[3 * row];
    if (start === PARSED) return this.#long.get(row);
    const types = this.#types[this.#table[3 * row + 1]];
    // Throws if the bound on work has been passed already, so that no more is parsed.
    this.spend(0);
    this.#scanner.at = Math.abs(start);
    try {
      const entity = start < 0 ? this.#complex(id) : new Entity(this, id, types, this.#scanner.list());
      this.spend(this.#scanner.at - Math.abs(start));
      if (this.#scanner.at - Math.abs(start) > LONG && entity.is(/REPRESENTATION$/)) {
        this.#long.set(row, entity);
        this.#table[3 * row] = PARSED;
      }
      return entity;
    } catch (error) {
      throw error instanceof FormatError ? new FormatError(`#${id} (${types[0]}): ${error.reason}`) : error;
    }
  }

  /** Its type, or first type, which needs no parsing. It is empty if the file has no such instance. */
  typeOf(id: number): string {
    const row = this.#rowOf(id);
    return row < 0 ? "" : this.#types[this.#table[3 * row + 1]][0];
  }

  /** The scaled coordinates of a simple entity of this type, if they are quick to read. */
  triple(id: number, type: string, scale: number): number[] | undefined {
    const at = 3 * this.#rowOf(id);
    if (at < 0 || this.#table[at] < 0 || this.#types[this.#table[at + 1]][0] !== type) return undefined;
    this.#scanner.at = this.#table[at];
    try {
      return this.#scanner.triple(scale);
    } catch {
      // Parsed as any other entity, it gets an error that names it.
      return undefined;
    }
  }

  /** The numbers of the instances whose type, or first type, matches. They are in the file's order. */
  idsOf(pattern: RegExp): number[] {
    const rows: number[] = [];
    this.#types.forEach((types, number) => {
      if (!pattern.test(types[0])) return;
      for (let row = this.#latest[number] - 1; row >= 0; row = this.#table[3 * row + 2] - 1)
        if (this.#rowOf(this.#ids[row]) === row) rows.push(row);
    });
    return Array.from(Int32Array.from(rows).sort(), (row) => this.#ids[row]);
  }

  /** Runs `make`. A fault in it is blamed on `what`, and with `skipBroken` gives undefined. */
  attempt<T>(what: string, make: () => T): T | undefined {
    return this.collector.attempt(what, undefined, make);
  }

  /** Reads each of these entities, or each of a type, in an attempt of its own. */
  each(ids: readonly number[] | RegExp, what: string, read: (entity: Entity) => unknown): void {
    for (const id of ids instanceof RegExp ? this.idsOf(ids) : ids)
      this.attempt(what, () => read(this.entity(id) as Entity));
  }

  text({ from, to }: Quoted): string {
    return from === to ? "" : unescaped(textOf(this.#scanner.bytes.subarray(from, to), this.#encoding));
  }
}
