// The rows in which a spreadsheet sums up the points above them.

import type { Line } from "../read/lines.js";

const SUMMARY =
  /^((grand |sub-? ?)?total[es]?|sums?|summe|gesamt|somme|suma|totaal|итого|合计|合計|Σ|mean|average|avg|mittelwert|moyenne|median|std|stdev|std\.? dev\.?|count)\s?[:=]?$/iu;
const EXTREME = /^(min|max)(imum)?\.?:?$/i;

/** How many rows at a table's foot may be its least and greatest values. */
const MOST_SUMMARIES = 12;
/** The relative error allowed in a sum, since cells are often saved rounded, as they are shown. */
const ROUNDING = 1e-3;

export function summaryLabel({ fields }: Line): string | undefined {
  return fields.find((field) => SUMMARY.test(field) || EXTREME.test(field));
}

/** A row with a summary's label, which was read as the point `index`. */
export interface LabelledRow {
  index: number;
  line: number;
  label: string;
}

/**
 * The labelled rows that really are summaries. "Total" in consecutive rows is a curve's name. "max" may be a point's
 * name, so its values must be the maxima.
 */
export function summariesAmong(labelled: LabelledRow[], points: Float64Array, dimension: number): LabelledRow[] {
  const count = points.length / dimension;
  const follows = (a: LabelledRow | undefined, b: LabelledRow | undefined): boolean =>
    a !== undefined && b?.label === a.label && b.index === a.index + 1;
  return labelled.filter((row, k) => {
    if (follows(labelled[k - 1], row) || follows(row, labelled[k + 1])) return false;
    if (!EXTREME.test(row.label)) return true;
    if (row.index < count - MOST_SUMMARIES) return false;
    const pick = /^min/i.test(row.label) ? Math.min : Math.max;
    return points.subarray(row.index * dimension, (row.index + 1) * dimension).every((value, c) => {
      let extreme = points[c];
      for (let i = 1; i < labelled[0].index; i++) extreme = pick(extreme, points[i * dimension + c]);
      return value === extreme;
    });
  });
}

/**
 * Whether the last point is the sum of the others. In a short table that happens by chance, as in 0, 1, 2, 3, so
 * it is "sure" only if the row is set apart, or if it follows four points or more by a longer step than any between
 * them.
 */
export function endsInSum(points: Float64Array, dimension: number, isApart: boolean): "sure" | "maybe" | undefined {
  const count = points.length / dimension - 1;
  if (count < (isApart ? 2 : 3)) return undefined;
  const sums = new Float64Array(dimension);
  for (let at = 0; at < count * dimension; at++) sums[at % dimension] += points[at];
  const isSum = sums.every((sum, c) => Math.abs(points[count * dimension + c] - sum) <= ROUNDING * Math.abs(sum));
  if (!isSum || sums.every((sum) => sum === 0)) return undefined;
  if (isApart) return "sure";
  const stepTo = (i: number): number =>
    sums.reduce((length, _, c) => Math.hypot(length, points[i * dimension + c] - points[(i - 1) * dimension + c]), 0);
  let longest = 0;
  for (let i = 1; i < count; i++) longest = Math.max(longest, stepTo(i));
  if (count > 3 && stepTo(count) > longest) return "sure";
  return stepTo(count) === stepTo(count - 1) ? undefined : "maybe";
}
