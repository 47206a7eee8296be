// Each group with the code 0 starts a record: an entity, an entry of a table, or the start or end of a section.
//
// DXF is parsed here because the libraries lose what a spline needs; see docs/dxf.md.

import { FormatError } from "../error.js";
import { isDecimal, parseNumber } from "../read/lines.js";
import { cursorAt, type GroupReader, type GroupPosition } from "./groups.js";
import { APPLICATION, unescapeText } from "./text.js";

const EMBEDDED_OBJECT = 101;
const APPLICATION_NAME = 1001;

/** An index of a record's groups, whose values stay in the file. */
export class DxfRecord {
  readonly type: string;
  readonly line: number;
  /** The position of the group that follows its type. */
  readonly #position: GroupPosition;
  readonly codes: number[];
  /** The strings of the extended data that knotwork has written. */
  readonly notes: string[] = [];
  /** The number of its groups, whether they are indexed or not. */
  size = 0;
  readonly #groups: GroupReader;
  readonly #starts: number[];

  constructor(groups: GroupReader, type: string, position: GroupPosition, codes: number[] = [], starts: number[] = []) {
    this.type = type;
    this.line = position.line - 1;
    this.#position = position;
    this.codes = codes;
    this.#groups = groups;
    this.#starts = starts;
  }

  add(code: number, start: number): void {
    this.codes.push(code);
    this.#starts.push(start);
  }

  /** Some of its groups, for a record in which a code comes again with another meaning. */
  slice(from: number, to?: number): DxfRecord {
    const [codes, starts] = [this.codes.slice(from, to), this.#starts.slice(from, to)];
    return new DxfRecord(this.#groups, this.type, this.#position, codes, starts);
  }

  /** The parts that each start with a group of this code. */
  *split(code: number): Generator<DxfRecord> {
    for (let from = this.codes.indexOf(code), to; from >= 0; from = to) {
      to = this.codes.indexOf(code, from + 1);
      yield this.slice(from, to < 0 ? undefined : to);
    }
  }

  /** The records that come after it in the file. */
  following(): Generator<DxfRecord> {
    return recordsOf(this.#groups, this.#position);
  }

  /** The line of a group. Only errors need it, so it is found by reading the record again. */
  #lineAt(index: number): number {
    const cursor = cursorAt(this.#position);
    while (this.#groups.next(cursor)) if (cursor.start === this.#starts[index]) break;
    return cursor.line - 1;
  }

  textAt(index: number): string {
    return unescapeText(String(this.#groups.valueAt(this.codes[index], this.#starts[index])));
  }

  numberAt(index: number): number {
    const value = this.#groups.valueAt(this.codes[index], this.#starts[index]);
    const number = typeof value === "number" || isDecimal(value) ? Number(value) : NaN;
    return Number.isFinite(number) ? number : parseNumber(String(value), this.#lineAt(index));
  }

  /** The index of the first group with this code and text, or -1. */
  find(code: number, text: string): number {
    return this.codes.findIndex((found, i) => found === code && this.textAt(i) === text);
  }

  has(code: number): boolean {
    return this.codes.includes(code);
  }

  text(code: number): string | undefined {
    const index = this.codes.indexOf(code);
    return index < 0 ? undefined : this.textAt(index);
  }

  /** Without a fallback, the group must be there. */
  number(code: number, fallback?: number): number {
    const index = this.codes.indexOf(code);
    if (index >= 0) return this.numberAt(index);
    if (fallback === undefined) throw new FormatError(`it has no group ${code}`, this.line);
    return fallback;
  }

  numbers(code: number): number[] {
    const numbers: number[] = [];
    for (let i = 0; i < this.codes.length; i++) if (this.codes[i] === code) numbers.push(this.numberAt(i));
    return numbers;
  }

  /** The points whose x has this code. z may be left out. With `extra`, that group is a fourth number. */
  *points(code: number, extra?: number): Generator<number[], undefined> {
    const wanted = [code, code + 10, code + 20, extra];
    let point: number[] | undefined;
    for (let i = 0; i <= this.codes.length; i++) {
      const c = i < this.codes.length ? wanted.indexOf(this.codes[i]) : 0;
      if (c === 0) {
        if (Number.isNaN(point?.[1])) throw new FormatError(`a point has an x (group ${code}) but no y`, this.line);
        if (point) yield point;
        point = extra === undefined ? [0, NaN, 0] : [0, NaN, 0, 0];
      } else if (c === 1 && !Number.isNaN(point?.[1]))
        throw new FormatError(`a y (group ${code + 10}) has no x before it`, this.#lineAt(i));
      if (c >= 0 && point && i < this.codes.length) point[c] = this.numberAt(i);
    }
  }

  point(code: number, fallback?: number[]): number[] {
    const point = [...this.points(code)].at(0) ?? fallback;
    if (!point) throw new FormatError(`it has no point in group ${code}`, this.line);
    return point;
  }
}

/** The records from a position up to EOF. Where `skipsIndex` holds for its type, a record's groups are only counted. */
export function* recordsOf(
  groups: GroupReader,
  from: GroupPosition,
  skipsIndex?: (type: string) => boolean,
): Generator<DxfRecord> {
  let record: DxfRecord | undefined;
  /** Set within extended data or an embedded object, where the same codes mean something else. */
  let application: string | undefined;
  let indexed = true;
  const cursor = cursorAt(from);
  const text = (): string => String(groups.valueAt(cursor.code, cursor.start));
  while (groups.next(cursor)) {
    const { code, start, offset, line } = cursor;
    if (code === 0) {
      if (record) yield record;
      record = new DxfRecord(groups, text().toUpperCase(), { offset, line });
      application = undefined;
      indexed = !skipsIndex?.(record.type);
      if (record.type === "EOF") break;
    } else if (code === APPLICATION_NAME || code === EMBEDDED_OBJECT) application = text();
    else if (application === undefined && record) {
      record.size++;
      if (indexed) record.add(code, start);
    } else if (application === APPLICATION) record?.notes.push(text());
  }
  if (record) yield record;
}
