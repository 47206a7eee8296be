// A DXF is pairs of lines, a group code and a value. Each code 0 starts a record.
//
// It is parsed here because the libraries lose what a spline needs; see docs/formats.md.

import { show } from "../../../../bindings/spline/check.js";
import { APPLICATION, unescapeText } from "../../dxf-text.js";
import { FormatError } from "../../error.js";
import { numberedLines, parseNumber } from "../lines.js";

export interface Tag {
  code: number;
  value: string;
  line: number;
}

const COMMENT = 999;
const EMBEDDED_OBJECT = 101;
const APPLICATION_NAME = 1001;
const CODE = /^-?\d{1,4}$/;

export class DxfRecord {
  readonly type: string;
  readonly line: number;
  readonly tags: Tag[] = [];
  /** The vertices of a POLYLINE, or the entities of a BLOCK. */
  readonly children: DxfRecord[] = [];
  /** The strings of knotwork's own extended data. */
  readonly notes: string[] = [];

  constructor(type: string, line: number) {
    this.type = type;
    this.line = line;
  }

  #find(code: number): Tag | undefined {
    return this.tags.find((tag) => tag.code === code);
  }

  text(code: number): string | undefined {
    const tag = this.#find(code);
    return tag && unescapeText(tag.value);
  }

  /** Without a fallback, the group must be there. */
  number(code: number, fallback?: number): number {
    const tag = this.#find(code);
    if (tag) return parseNumber(tag.value, tag.line);
    if (fallback === undefined) throw new FormatError(`it has no group ${code}`, this.line);
    return fallback;
  }

  numbers(code: number): number[] {
    return this.tags.filter((tag) => tag.code === code).map(({ value, line }) => parseNumber(value, line));
  }

  /** The points whose x has this code. z may be left out. With `extra`, that group is a fourth number. */
  points(code: number, extra?: number): number[][] {
    const points: number[][] = [];
    const codes = [code, code + 10, code + 20, extra];
    for (const tag of this.tags) {
      const c = codes.indexOf(tag.code);
      if (c === 0) points.push(extra === undefined ? [0, NaN, 0] : [0, NaN, 0, 0]);
      const last = points.at(-1);
      if (c === 1 && !Number.isNaN(last?.[1]))
        throw new FormatError(`a y (group ${tag.code}) has no x before it`, tag.line);
      if (c >= 0 && last) last[c] = parseNumber(tag.value, tag.line);
    }
    if (points.some(([, y]) => Number.isNaN(y)))
      throw new FormatError(`a point has an x (group ${code}) but no y`, this.line);
    return points;
  }

  point(code: number, fallback?: number[]): number[] {
    const point = this.points(code).at(0) ?? fallback;
    if (!point) throw new FormatError(`it has no point in group ${code}`, this.line);
    return point;
  }
}

function* tagsOf(text: string): Generator<Tag> {
  // A blank line may be an empty value, so it counts, unless every other line is blank.
  const doubleSpaced = /^\s*\d+[ \t]*\n\n.+\n\n[ \t]*\d+[ \t]*\n\n/.test(text.slice(0, 4096));
  let code: number | undefined;
  let blank = false;
  for (const [line, whole] of numberedLines(text)) {
    const content = whole.trim();
    if (doubleSpaced && (blank = content === "" && !blank)) continue;
    if (code === undefined) {
      if (content === "" || content.startsWith("#")) continue;
      if (!CODE.test(content)) throw new FormatError(`expected a group code, but got ${show(content)}`, line);
      code = Number(content);
    } else if (content !== "" || (code !== 0 && (code < 10 || code > 99))) {
      if (code !== COMMENT) yield { code, value: content, line };
      code = undefined;
    }
  }
}

/** The records up to EOF. */
export function* recordsOf(text: string): Generator<DxfRecord> {
  let record: DxfRecord | undefined;
  /** Set past a record's own groups, where the same codes mean something else. */
  let application: string | undefined;
  for (const tag of tagsOf(text)) {
    if (tag.code === 0) {
      if (record) yield record;
      record = new DxfRecord(tag.value.toUpperCase(), tag.line);
      application = undefined;
      if (record.type === "EOF") break;
    } else if (tag.code === APPLICATION_NAME || tag.code === EMBEDDED_OBJECT) application = tag.value;
    else if (application === undefined) record?.tags.push(tag);
    else if (application === APPLICATION) record?.notes.push(tag.value);
  }
  if (record) yield record;
}
