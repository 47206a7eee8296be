// One pass over the rows of a table, which gathers its numbers and notes what lies between them.

import { FormatError } from "../error.js";
import { MAX_FILE_POINTS } from "../limits.js";
import { CurveColumns, type Parting } from "./curves.js";
import { countIn, type Head } from "./header.js";
import { looksNumeric, type NumberReader } from "./numbers.js";
import { forEachRow, isComment, isNumbered, isWord, NO_NUMBER, type Layout, type Row } from "./rows.js";
import { summaryLabel, type Labelled } from "./sums.js";

/** A line that says how many points follow it. */
interface Count {
  line: number;
  start: number;
  count: number;
}

export interface Body {
  points: Float64Array;
  width: number;
  /** The lines of the first point and the last. */
  lines: [number, number];
  /** Whether the last row lacks the label or the number that the one above has. */
  endsBare: boolean;
  /** The points that follow a blank line, or the header once more. */
  gaps: number[];
  counts: Count[];
  partings: Parting[];
  labelled: Labelled[];
  /** The lines of summaries that could not be points; */
  summaries: number[];
  /** of the titles of later blocks, and of footnotes; */
  titles: number[];
  /** and of titles and comments that might be points. */
  skipped: number[];
}

export function readBody(
  text: string,
  { delimiter, pattern }: Layout,
  head: Head,
  columns: readonly number[],
  numbers: NumberReader,
): Body {
  const { names, header, first, sample } = head;
  const width = Math.max(names.length, pattern.length, ...sample.map(({ fields }) => fields.length));
  const curves = new CurveColumns(head, pattern, columns);
  const body: Omit<Body, "points"> = {
    width,
    lines: [0, 0],
    endsBare: false,
    gaps: [],
    counts: [],
    partings: curves.partings,
    labelled: [],
    summaries: [],
    titles: [],
    skipped: [...head.skipped],
  };
  let [index, isParted, wasLabelled] = [0, false, false];

  const isPoint = ({ fields }: Row): boolean => columns.every((k) => looksNumeric(fields.at(k) ?? ""));
  const isText = ({ fields }: Row): boolean =>
    fields.length === 1
      ? /^\p{L}/u.test(fields[0]) && !NO_NUMBER.test(fields[0])
      : isWord(fields[0]) && isWord(fields.at(columns[0]) ?? "");
  const checkCount = (): void => {
    const last = body.counts.at(-1);
    if (last && index - last.start !== last.count)
      throw new FormatError(
        `expected a point, or the number of points that follow, which is ${index - last.start}, but got ${last.count}`,
        last.line,
      );
  };
  /** Notes a row that is no point. Returns false if it should have been one. */
  const passOver = (row: Row): boolean => {
    const { number, fields } = row;
    const last = body.counts.at(-1);
    const count = countIn(row, pattern);
    if (count !== undefined && index === (last ? last.start + last.count : 0))
      body.counts.push({ line: number, start: index, count });
    else if (summaryLabel(row) !== undefined) body.summaries.push(number);
    else if (fields.join() === header?.fields.join()) isParted = true;
    else if (isParted && isText(row)) body.titles.push(number);
    else return false;
    return true;
  };

  forEachRow(text, delimiter, (row) => {
    const { number, fields } = row;
    if (number < first.number) return;
    isParted ||= row.afterGap;
    if (isComment(row) && !(isNumbered(row) && pattern.startsWith("t"))) {
      if (fields.some(looksNumeric)) body.skipped.push(number);
      return;
    }
    if ((fields.length < pattern.length || !isPoint(row)) && passOver(row)) return;
    if (fields.length > width)
      throw new FormatError(`expected ${width} fields, as in the other rows, but got ${fields.length}`, number);
    if (index >= MAX_FILE_POINTS)
      throw new FormatError(`it holds more than the limit of ${MAX_FILE_POINTS} points`, number);
    for (const k of columns) numbers.add(fields.at(k) ?? "", number, k);
    const label = fields.length > columns.length ? summaryLabel(row) : undefined;
    if (label !== undefined) body.labelled.push({ index, line: number, label });
    if (isParted && index > 0) body.gaps.push(index);
    curves.add(fields, index);
    body.lines[0] ||= number;
    body.lines[1] = number;
    body.endsBare = wasLabelled && fields[0] === "";
    wasLabelled = fields[0] !== "";
    isParted = false;
    index++;
  });
  checkCount();
  return { ...body, points: numbers.finish() };
}
