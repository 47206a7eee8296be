// The two formats in which the Utah teapot is distributed: Newell's indexed patches, and .bpt.

import { MAX_CONTROL_POINTS, MAX_DEGREE } from "../../../bindings/spline/limits.js";
import { Surface } from "../../../bindings/spline/surface.js";
import { cross, dot, minus, norm, plus } from "../../math/vector.js";
import { counted } from "../counted.js";
import { FormatError } from "../error.js";
import { MAX_ITEMS } from "../limits.js";
import type { Model } from "../model.js";
import { fieldLines, parseInteger, parseNumber, type Line } from "../read/lines.js";

type Lines = Iterator<Line, undefined>;

export const PATCH_SEPARATOR = /[\s,]+/;

function take(lines: Lines, what: string, fields: number): Line {
  const line = lines.next().value;
  if (!line) throw new FormatError(`the file ends where ${what} should be`);
  if (line.fields.length !== fields)
    throw new FormatError(`${what} must have ${counted(fields, "number")}, but has ${line.fields.length}`, line.number);
  return line;
}

function takeCount(lines: Lines, what: string, most: number): number {
  const { fields, number } = take(lines, `the line with ${what}`, 1);
  return parseInteger(what, fields[0], number, 0, most);
}

/** Control points by row and column. */
type Patch = number[][][];

function toRows(points: readonly number[][], columns: number): Patch {
  return Array.from({ length: points.length / columns }, (_, i) => points.slice(i * columns, (i + 1) * columns));
}

/** Whether the control nets enclose a volume, and their normals point into it. */
function insideOut(patches: readonly Patch[]): boolean {
  const origin = patches[0][0][0];
  let [normalSum, area, volume] = [[0, 0, 0], 0, 0];
  for (const net of patches) {
    for (let i = 1; i < net.length; i++) {
      for (let j = 1; j < net[i].length; j++) {
        const normal = cross(minus(net[i][j], net[i - 1][j - 1]), minus(net[i - 1][j], net[i][j - 1]));
        normalSum = plus(normalSum, normal);
        area += norm(normal);
        volume += dot(normal, minus(plus(net[i][j], net[i - 1][j - 1]), plus(origin, origin)));
      }
    }
  }
  // The area-weighted normals of a closed model sum to zero. With openings of up to a tenth of its area, it still has a
  // clear outside.
  return norm(normalSum) < 0.1 * area && volume < 0;
}

/**
 * Neither format says which side is outside, and Newell's teapot and teacup disagree. So v runs
 * along the file's rows, unless that turns a closed model inside out; then u does.
 */
function toModel(format: Model["format"], patches: readonly Patch[]): Model {
  const swap = patches.length > 1 && insideOut(patches);
  const items = patches.map((rows, index) => {
    const points = swap ? rows[0].map((_, j) => rows.map((row) => row[j])) : rows;
    const degree = [points.length - 1, points[0].length - 1];
    return { name: `patch ${index + 1}`, geometry: new Surface({ points, degree }) };
  });
  return { format, items, warnings: [] };
}

/** A count, sixteen vertex numbers for each patch, a count, and the vertices. */
export function readNewell(text: string): Model {
  const lines = fieldLines(text, PATCH_SEPARATOR);
  const patchCount = takeCount(lines, "the number of patches", MAX_ITEMS);
  const patches: Line[] = [];
  while (patches.length < patchCount) patches.push(take(lines, `patch ${patches.length + 1} of ${patchCount}`, 16));
  const vertexCount = takeCount(lines, "the number of vertices", MAX_CONTROL_POINTS);
  const vertices: number[][] = [];
  while (vertices.length < vertexCount) {
    const { fields, number } = take(lines, `vertex ${vertices.length + 1} of ${vertexCount}`, 3);
    vertices.push(fields.map((field) => parseNumber(field, number)));
  }
  const extra = lines.next().value;
  if (extra) throw new FormatError(`expected the file to end after its ${vertexCount} vertices`, extra.number);
  const pointsOf = ({ fields, number }: Line): number[][] =>
    fields.map((field) => vertices[parseInteger("a vertex number", field, number, 1, vertexCount) - 1]);
  const nets = patches.map((line) => toRows(pointsOf(line), 4));
  return toModel("newell", nets);
}

/** A count, then for each patch its two degrees and its control points. */
export function readBpt(text: string): Model {
  const lines = fieldLines(text, PATCH_SEPARATOR);
  const count = takeCount(lines, "the number of patches", MAX_ITEMS);
  const patches: Patch[] = [];
  let headersAreOrders: boolean | undefined;
  for (let header = lines.next().value; header;) {
    const { fields, number } = header;
    if (patches.length === count) throw new FormatError(`expected the file to end after its ${count} patches`, number);
    if (fields.length !== 2)
      throw new FormatError(`a patch must start with its 2 degrees, but got ${fields.length} numbers`, number);
    const [m, n] = fields.map((field) => parseInteger("a degree", field, number, 1, MAX_DEGREE));
    const points: number[][] = [];
    for (header = lines.next().value; header && header.fields.length % 3 === 0; header = lines.next().value) {
      const line = header.number;
      const values = header.fields.map((field) => parseNumber(field, line));
      for (let i = 0; i < values.length; i += 3) points.push(values.slice(i, i + 3));
    }
    // Some writers give the number of points a side. The first patch decides, so that a later one
    // which was cut short is an error rather than a smaller patch.
    headersAreOrders ??= points.length === m * n && m > 1 && n > 1;
    const [rows, columns] = headersAreOrders ? [m, n] : [m + 1, n + 1];
    if (points.length !== rows * columns) {
      const expected = `${rows * columns} points of 3 numbers each`;
      throw new FormatError(`patch ${patches.length + 1} must have ${expected}, but has ${points.length}`, number);
    }
    patches.push(toRows(points, columns));
  }
  if (patches.length < count) throw new FormatError(`the file ends after ${patches.length} of its ${count} patches`);
  return toModel("bpt", patches);
}
