// Which points of a table belong to which curve.

import { FormatError } from "../error.js";
import { MAX_ITEMS } from "../limits.js";
import { describeColumns } from "./columns.js";
import { COUNTER, CURVE, LABEL, wordsOf } from "./names.js";
import type { Preamble } from "./preamble.js";

/** Consecutive points with the same key, from the index `start` up to the start of the next run. */
interface Run {
  start: number;
  key: string;
  name?: string;
}

/** One way to divide the points into curves: points with the same key belong to one curve. */
export interface Partition {
  runs: Run[];
  /** What separates the curves, for a message. */
  by: string;
  /** The columns that the keys and names come from. */
  columns: number[];
  /** The file states this partition, so it holds however few points the curves have. */
  isStated?: boolean;
  /** The keys might be the names of single points, not of curves. */
  mayNamePoints?: boolean;
}

/** A partition by some columns, whose runs grow one row at a time. `runAt` gives a row's key and name. */
export interface ColumnPartition extends Partition {
  runAt: (fields: readonly string[], last: Run | undefined) => Omit<Run, "start">;
}

export function partitionAt(starts: readonly number[], by: string, isStated = false, names: string[] = []): Partition {
  const runs = [0, ...starts].map((start, k) => ({ start, key: String(k), name: names.at(k) }));
  return { runs, by, columns: [], isStated };
}

/** An empty partition for each column that may tell curves apart, the surest first. */
export function columnPartitions(preamble: Preamble, coordinates: readonly number[]): ColumnPartition[] {
  const { pattern, names, sample } = preamble;
  const words = names.map(wordsOf);
  const free = [...Array(Math.max(names.length, pattern.length)).keys()].filter((k) => !coordinates.includes(k));
  const named = (name: RegExp): number[] => free.filter((k) => k < words.length && name.test(words[k]));
  const partitions: ColumnPartition[] = [];
  const add = (columns: number[], runAt: ColumnPartition["runAt"], more?: Partial<Partition>): void =>
    void partitions.push({ runs: [], by: describeColumns(columns, names), columns, runAt, ...more });

  const keys = named(CURVE);
  // `writeSamples` numbers its items, since two may have one name.
  if (words[0] === "item" && words[1] === "name" && words.includes("u") && keys.includes(0))
    add([0], ([key, name]) => ({ key, name }), { columns: [0, 1], isStated: true });
  else if (keys.length > 0)
    add(keys, (fields, last) => {
      const cells = keys.map((k) => fields.at(k) ?? "").filter((cell) => cell !== "");
      // A merged cell is saved in its first row only.
      return last && cells.length === 0 ? last : { key: cells.join("\n"), name: cells.join(" ") };
    });
  const labels = names.length > 0 ? named(LABEL) : free.filter((k) => k === 0 && pattern.startsWith("t"));
  for (const k of labels)
    add([k], (fields) => ({ key: fields.at(k) ?? "", name: fields.at(k) }), { mayNamePoints: true });
  for (const k of named(COUNTER)) {
    const first = sample.at(0)?.fields[k] ?? "";
    if (!/^[01]$/.test(first) || sample.at(1)?.fields[k] !== String(Number(first) + 1)) continue;
    const by = `${describeColumns([k], names)}, which starts anew`;
    add([k], (fields, last) => (last && fields[k] !== first ? last : { key: String(Number(last?.key ?? 0) + 1) }), {
      by,
    });
  }
  return partitions;
}

export function addRow({ runs, runAt, mayNamePoints }: ColumnPartition, fields: string[], index: number): void {
  // A column of point names would make a run of every row, so recording stops at the limit on curves.
  if (mayNamePoints && runs.length > MAX_ITEMS) return;
  const last = runs.at(-1);
  const { key, name } = runAt(fields, last);
  if (key !== last?.key) runs.push({ start: index, key, name });
}

/** The points of one curve, by their indices in the table. */
interface CurveRows {
  name?: string;
  indices: number[];
}

/** The curves, if the partition makes several and most of them have more than one point. */
export function curvesOf(partition: Partition, count: number, dropped: ReadonlySet<number>): CurveRows[] | undefined {
  const { runs, isStated, mayNamePoints } = partition;
  if (runs.length < 2 || (mayNamePoints && runs.length > MAX_ITEMS)) return undefined;
  const byKey = new Map<string, CurveRows>();
  let stretches = 0;
  let previous: CurveRows | undefined;
  for (const [k, { start, key, name }] of runs.entries()) {
    for (let i = start; i < (runs.at(k + 1)?.start ?? count); i++) {
      if (dropped.has(i)) continue;
      const curve = byKey.get(key) ?? { name: name === "" ? undefined : name, indices: [] };
      if (curve !== previous) stretches++;
      byKey.set(key, curve);
      curve.indices.push(i);
      previous = curve;
    }
    if (byKey.size <= MAX_ITEMS) continue;
    if (isStated) throw new FormatError(`it holds more than the limit of ${MAX_ITEMS} curves`);
    return undefined;
  }
  const curves = [...byKey.values()];
  // A name that recurs after others, as in A, B, C, A, names a corner. But a few names that alternate over many rows
  // are those of interleaved curves.
  if (mayNamePoints && (byKey.has("") || (stretches > curves.length && count <= curves.length ** 2))) return undefined;
  const long = curves.filter(({ indices }) => indices.length > 1).length;
  return curves.length > 1 && (isStated || 2 * long > curves.length) ? curves : undefined;
}

/**
 * An airfoil in Lednicer's layout starts with the numbers of points on its upper and lower side, and each side runs
 * from the nose to the tail. Returns the index at which the lower side starts. `gaps` are the points below blank lines.
 */
export function lowerSideOf(points: Float64Array, dimension: number, gaps: readonly number[]): number | undefined {
  const [upper, lower] = points;
  if (dimension !== 2 || ![upper, lower].every((count) => Number.isInteger(count) && count > 1)) return undefined;
  const startsAtNose = (i: number): boolean => points[2 * i] === points[2] && points[2 * i + 1] === points[3];
  if (upper + lower === points.length / 2 - 1 && (gaps.includes(upper + 1) || startsAtNose(upper + 1)))
    return upper + 1;
  // The counts may be out of date after an edit by hand, so blank lines around the upper side are enough.
  return gaps.length === 2 && gaps[0] === 1 && startsAtNose(gaps[1]) ? gaps[1] : undefined;
}
