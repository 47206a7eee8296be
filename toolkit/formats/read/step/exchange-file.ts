// The instances of a STEP file. One pass notes where each starts and what it is, and an instance is
// only parsed when it is asked for. So a file costs a few bytes an instance beyond its own.

import { grown } from "../../../mesh/room.js";
import { FormatError, quoted } from "../../error.js";
import { decodeAs } from "../decode.js";
import { Entity, type Source } from "./entity.js";
import { CLOSE, END, EQUALS, HASH, OPEN, Scanner, SEMICOLON, type Quoted, type Value } from "./scanner.js";
import { unescaped } from "./strings.js";

/** A complex instance lists its types by the alphabet. With these first, its attributes are in the order of a simple one. */
const SUPERTYPES =
  /^(REPRESENTATION(_ITEM|_RELATIONSHIP)?|B_SPLINE_(CURVE|SURFACE)|MEASURE_WITH_UNIT|EDGE|FACE|CONIC|SURFACE_CURVE|COMPOSITE_CURVE|(ELEMENTARY|SWEPT)_SURFACE|MANIFOLD_SOLID_BREP|PRODUCT_DEFINITION(_RELATIONSHIP)?)$/;

/** In bytes. A shorter instance is parsed again each time that it is asked for. */
const LONG = 512;

function rankOf(type: string): number {
  if (type === "REPRESENTATION_ITEM") return 0;
  return SUPERTYPES.test(type) ? 1 : /^((BOUNDED_)?(CURVE|SURFACE)|\w+_REPRESENTATION_ITEM)$/.test(type) ? 2 : 3;
}

/** As a key, a string becomes the very one that a literal is, and compares with it at once. */
const internalised = (word: string): string => Object.keys({ [word]: 0 })[0];

export class ExchangeFile implements Source {
  readonly #scanner: Scanner;
  readonly #encoding: () => string;
  /** For each instance: its number, where its attributes start, and its type's keyword. A complex instance has its first type, and its start negated. */
  #table: Float64Array;
  #count = 0;
  /** Each keyword as the list of one type that its instances share. */
  readonly #types: string[][];
  /** From an instance's number to its row, counted from 1. */
  readonly #rows: Int32Array | Map<number, number>;
  /** Each of an assembly's ten thousand parts refers to its representation, which lists ten thousand placements. */
  readonly #long = new Map<number, Entity>();
  readonly #ranks = new Map<string, number>();

  /** `encoding` is only asked for if a name lies outside ASCII. */
  constructor(bytes: Uint8Array, encoding: () => string, warn: (message: string) => void) {
    this.#scanner = new Scanner(bytes);
    this.#encoding = encoding;
    this.#table = new Float64Array(3 * (16 + (bytes.length >> 5)));
    const largest = this.#index();
    this.#types = this.#scanner.words.map((word) => [internalised(word)]);
    const rows = (this.#rows =
      largest < 16 * this.#count + 1024 ? new Int32Array(largest + 1) : new Map<number, number>());
    for (let row = 0; row < this.#count; row++) {
      const id = this.#table[3 * row];
      if (this.#rowOf(id) >= 0) warn(`#${id} is defined twice, and the last one counts`);
      if (rows instanceof Map) rows.set(id, row + 1);
      else rows[id] = row + 1;
    }
  }

  #rowOf(id: number): number {
    const rows = this.#rows;
    return (rows instanceof Int32Array ? (id < rows.length ? rows[id] : 0) : (rows.get(id) ?? 0)) - 1;
  }

  #lineAt(at: number): number {
    const { bytes } = this.#scanner;
    let line = 1;
    for (let i = 0; i < at; i++)
      if (bytes[i] === 10 || (bytes[i] === 13 && bytes[i + 1] !== 10 && bytes[i + 1] !== 13)) line++;
    return line;
  }

  #addInstance(id: number): void {
    const scanner = this.#scanner;
    scanner.expect(EQUALS);
    const isComplex = scanner.takes(OPEN);
    const start = scanner.at;
    const number = scanner.keyword();
    const at = 3 * this.#count++;
    if (at === this.#table.length) this.#table = grown(this.#table, 2 * at);
    this.#table[at] = id;
    this.#table[at + 1] = isComplex ? -start : scanner.at;
    this.#table[at + 2] = number;
    scanner.skipStatement();
  }

  /** Returns the largest number. */
  #index(): number {
    const scanner = this.#scanner;
    let [largest, start, id] = [0, 0, -1];
    let section = "";
    let hasData = false;
    if (scanner.bytes[0] === 0xef) scanner.at = 3;
    try {
      while (scanner.peek() !== END) {
        start = scanner.at;
        id = -1;
        if (section === "ANCHOR" || section === "REFERENCE") {
          // These hold addresses, which are never opened. What refers to one is a dangling reference.
          if (scanner.peek() < 65) {
            scanner.at = scanner.bytes.indexOf(SEMICOLON, start) + 1 || scanner.bytes.length;
            continue;
          }
        } else if (scanner.takes(HASH)) {
          this.#addInstance((id = scanner.id()));
          if (id > largest) largest = id;
          continue;
        } else if (scanner.takes(SEMICOLON)) continue;
        const word = scanner.word();
        if (word === "END-ISO-10303-21") return largest;
        if (section === "DATA" && word !== "ENDSEC" && scanner.peek() !== END)
          throw new FormatError(`expected an instance such as "#1=", but got ${quoted(word)}`);
        if (/^(DATA|HEADER|ANCHOR|REFERENCE|ENDSEC)$/.test(word)) section = word;
        hasData ||= word === "DATA";
        scanner.skipStatement();
      }
      if (hasData && section === "ENDSEC") return largest;
      id = -1;
      throw new FormatError("the file is cut off: it ends without ENDSEC and END-ISO-10303-21");
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      throw new FormatError(id < 0 ? error.reason : `#${id}: ${error.reason}`, this.#lineAt(start));
    }
  }

  #complex(id: number): Entity {
    const scanner = this.#scanner;
    const parts: { type: string; rank: number; values: Value[] }[] = [];
    do {
      const type = scanner.word();
      const rank = this.#ranks.get(type) ?? rankOf(type);
      this.#ranks.set(type, rank);
      parts.push({ type, rank, values: scanner.list() });
    } while (!scanner.takes(CLOSE));
    parts.sort((a, b) => a.rank - b.rank);
    const lists = parts.map(({ values }) => values);
    return new Entity(
      this,
      id,
      parts.map(({ type }) => type),
      lists.flat(),
      lists,
    );
  }

  #parse(row: number): Entity {
    const id = this.#table[3 * row];
    const start = this.#table[3 * row + 1];
    const types = this.#types[this.#table[3 * row + 2]];
    this.#scanner.at = Math.abs(start);
    try {
      return start < 0 ? this.#complex(id) : new Entity(this, id, types, this.#scanner.list());
    } catch (error) {
      throw error instanceof FormatError ? new FormatError(`#${id} (${types[0]}): ${error.reason}`) : error;
    }
  }

  entity(id: number): Entity | undefined {
    const row = this.#rowOf(id);
    if (row < 0) return undefined;
    const known = this.#long.get(row);
    if (known) return known;
    const entity = this.#parse(row);
    const isLong = this.#scanner.at - Math.abs(this.#table[3 * row + 1]) > LONG;
    if (isLong && entity.is(/REPRESENTATION$/)) this.#long.set(row, entity);
    return entity;
  }

  triple(id: number, type: string, scale: number): number[] | undefined {
    const at = 3 * this.#rowOf(id);
    if (at < 0 || this.#table[at + 1] < 0 || this.#types[this.#table[at + 2]][0] !== type) return undefined;
    this.#scanner.at = this.#table[at + 1];
    try {
      return this.#scanner.triple(scale);
    } catch {
      // Parsed as any other entity, it gets an error that names it.
      return undefined;
    }
  }

  /** The numbers of the instances whose type, or first type, matches. They are in the file's order. */
  idsOf(pattern: RegExp): number[] {
    const matches = this.#types.map(([type]) => pattern.test(type));
    const ids: number[] = [];
    const table = this.#table;
    if (!matches.includes(true)) return ids;
    for (let row = 0; row < this.#count; row++)
      if (matches[table[3 * row + 2]] && this.#rowOf(table[3 * row]) === row) ids.push(table[3 * row]);
    return ids;
  }

  text({ from, to }: Quoted): string {
    if (from === to) return "";
    const bytes = this.#scanner.bytes.subarray(from, to);
    const isShortAscii = bytes.length < 1024 && bytes.every((byte) => byte < 128);
    const text = isShortAscii
      ? String.fromCharCode.apply(null, bytes as never)
      : (decodeAs(this.#encoding(), bytes) ?? "");
    return unescaped(text);
  }
}
