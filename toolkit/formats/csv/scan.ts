// One pass over the rows of a table, which gathers its numbers and notes the rows that are not points.

import { FormatError } from "../error.js";
import { MAX_FILE_POINTS } from "../limits.js";
import { addRow, columnPartitions, type ColumnPartition } from "./curves.js";
import { looksNumeric, type NumberReader } from "./numbers.js";
import { countIn, type Preamble } from "./preamble.js";
import { forEachRow, isComment, isNumbered, isWord, NO_NUMBER, type Row } from "./rows.js";
import { summaryLabel, type LabelledRow } from "./sums.js";

export class RowScan {
  points: Float64Array = new Float64Array(0);
  /** The number of columns in the table. */
  width = 0;
  /** The lines of the first point and the last. */
  readonly lines = [0, 0];
  /** Whether the first cell is empty in the last row but not in the one above, as it often is in a row of sums. */
  endsUnlabelled = false;
  /** The indices of the points that follow a blank line or a repeated header. */
  readonly gaps: number[] = [];
  /** The lines that say how many points follow them, from the index `start` on. */
  readonly counts: { line: number; start: number; count: number }[] = [];
  partitions: ColumnPartition[] = [];
  /** The points whose rows have a label such as "Total". */
  readonly labelled: LabelledRow[] = [];
  /** The lines of summary rows, such as totals, that could not be read as points. */
  readonly summaries: number[] = [];
  /** The lines of text below the first point: titles of later blocks, and footnotes. */
  readonly titles: number[] = [];
  /** The lines that were left out as comments, although they hold numbers. */
  readonly skipped: number[] = [];
}

export function scanRows(text: string, preamble: Preamble, columns: readonly number[], numbers: NumberReader): RowScan {
  const { delimiter, pattern, names, header, first, sample } = preamble;
  const scan = new RowScan();
  scan.width = Math.max(names.length, pattern.length, ...sample.map(({ fields }) => fields.length));
  scan.partitions = columnPartitions(preamble, columns);
  let [index, afterBreak, wasLabelled] = [0, false, false];

  const isPoint = ({ fields }: Row): boolean => columns.every((k) => looksNumeric(fields.at(k) ?? ""));
  const isText = ({ fields }: Row): boolean =>
    fields.length === 1
      ? /^\p{L}/u.test(fields[0]) && !NO_NUMBER.test(fields[0])
      : isWord(fields[0]) && isWord(fields.at(columns[0]) ?? "");
  /** Records a count, a summary, a repeated header or a title. False for any other row, which must be a point. */
  const noteOtherRow = (row: Row): boolean => {
    const { number, fields } = row;
    const last = scan.counts.at(-1);
    const count = countIn(row, pattern);
    if (count !== undefined && index === (last ? last.start + last.count : 0))
      scan.counts.push({ line: number, start: index, count });
    else if (summaryLabel(row) !== undefined) scan.summaries.push(number);
    else if (fields.join() === header?.fields.join()) afterBreak = true;
    else if (afterBreak && isText(row)) scan.titles.push(number);
    else return false;
    return true;
  };

  forEachRow(text, delimiter, (row) => {
    const { number, fields } = row;
    if (number < first.number) return;
    afterBreak ||= row.afterGap;
    if (isComment(row) && !(isNumbered(row) && pattern.startsWith("t"))) {
      if (fields.some(looksNumeric)) scan.skipped.push(number);
      return;
    }
    if ((fields.length < pattern.length || !isPoint(row)) && noteOtherRow(row)) return;
    if (fields.length > scan.width)
      throw new FormatError(`expected ${scan.width} fields, as in the other rows, but got ${fields.length}`, number);
    if (index >= MAX_FILE_POINTS)
      throw new FormatError(`it holds more than the limit of ${MAX_FILE_POINTS} points`, number);
    for (const k of columns) numbers.add(fields.at(k) ?? "", number, k);
    const label = fields.length > columns.length ? summaryLabel(row) : undefined;
    if (label !== undefined) scan.labelled.push({ index, line: number, label });
    if (afterBreak && index > 0) scan.gaps.push(index);
    for (const partition of scan.partitions) addRow(partition, fields, index);
    scan.lines[0] ||= number;
    scan.lines[1] = number;
    scan.endsUnlabelled = wasLabelled && fields[0] === "";
    wasLabelled = fields[0] !== "";
    afterBreak = false;
    index++;
  });
  const last = scan.counts.at(-1);
  if (last && index - last.start !== last.count) {
    const expected = `a point, or the number of points that follow, which is ${index - last.start}`;
    throw new FormatError(`expected ${expected}, but got ${last.count}`, last.line);
  }
  scan.points = numbers.finish();
  return scan;
}
