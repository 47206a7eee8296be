// Path data, drawn up to its first error, as SVG asks. Parsers that throw cannot give that.

import { minus, plus, times, type Vector } from "../../math/vector.js";
import { quoted } from "../error.js";
import { PathBuilder } from "../read/path-builder.js";
import { cosSin } from "../read/placement.js";
import { ListScanner } from "./values.js";

/** A letter for each argument of a command: x, y, another number, or a flag. */
const ARGUMENTS = new Map(
  Object.entries({ M: "xy", L: "xy", H: "x", V: "y", C: "xyxyxy", S: "xyxy", Q: "xyxy", T: "xy", A: "nnnffxy", Z: "" }),
);

/**
 * SVG's arc, from the first five arguments of an "A". A zero radius makes a line, and radii that are too small to span
 * the chord are scaled up until they do.
 */
export function arcTo(path: PathBuilder, end: Vector, [rx, ry, degrees = 0, large = 0, positive = 1]: Vector): void {
  if (rx === 0 || ry === 0) return void path.to(end);
  const [cos, sin] = cosSin(degrees);
  const [dx, dy] = times(minus(end, path.end), 0.5);
  const [x, y] = [(cos * dx + sin * dy) / rx, (cos * dy - sin * dx) / ry];
  // The ellipse is a unit circle here. Near a half circle, the arcsine would turn rounding into an error of 1e-8.
  const halfChord = Math.hypot(x, y);
  const small = halfChord > 1 - 1e-14 ? Math.PI / 2 : Math.asin(halfChord);
  const [sideX, sideY] = times([rx * y, -ry * x], positive ? 1 : -1);
  path.arcTo(end, large ? Math.PI - small : small, [cos * sideX - sin * sideY, sin * sideX + cos * sideY]);
}

/** The arguments of one command, or undefined if one is missing. Coordinates are counted from `origin`. */
function readArguments(scanner: ListScanner, form: string, origin: Vector): number[] | undefined {
  const values: number[] = [];
  for (const kind of form) {
    const value = scanner.number(kind === "f");
    if (value === undefined) return undefined;
    values.push(value + (kind === "x" ? origin[0] : kind === "y" ? origin[1] : 0));
  }
  return values;
}

/** The points of a line or a Bézier after the first. `mirrored` is the control point that S and T imply. */
function pointsOf(command: string, values: number[], current: Vector, mirrored: Vector): Vector[] {
  if (command === "H") return [[values[0], current[1]]];
  if (command === "V") return [[current[0], values[0]]];
  const points = "ST".includes(command) ? [mirrored] : [];
  for (let at = 0; at < values.length; at += 2) points.push([values[at], values[at + 1]]);
  return points;
}

/** Draws the path data. Each "M" and each "Z" starts a new subpath. */
export function subpathsOf(data: string, onMistake: (reason: string) => void): PathBuilder[] {
  if (/^\s*(none\s*)?$/.test(data)) return [];
  if (!/^\s*m/i.test(data)) return (onMistake("its path data must start with M or m"), []);
  const scanner = new ListScanner(data);
  const subpaths: PathBuilder[] = [];
  let path = new PathBuilder([0, 0]);
  /** The command that further numbers repeat. */
  let repeated = "";
  /** The control points of the previous segment, without its start. */
  let last: Vector[] = [];
  for (;;) {
    const written = scanner.letter();
    const letter = written ?? repeated;
    const command = letter.toUpperCase();
    const [form, current, start] = [ARGUMENTS.get(command), path.end, scanner.offset];
    const values = form === undefined ? form : readArguments(scanner, form, letter === command ? [0, 0] : current);
    if (!values) {
      const rest = (written ?? "") + data.slice(start).trimEnd();
      if (rest !== "") onMistake(`its path data is broken at ${quoted(rest.trim().slice(0, 30))}`);
      return subpaths;
    }
    const isSmooth = last.length === (command === "S" ? 3 : 2);
    const mirrored = isSmooth ? plus(current, minus(current, last[last.length - 2])) : current;
    last = [];
    if (command === "M") subpaths.push((path = new PathBuilder(values)));
    else if (command === "Z") subpaths.push((path = new PathBuilder(path.close().start)));
    else if (command === "A")
      arcTo(path, values.slice(5), [Math.abs(values[0]), Math.abs(values[1]), ...values.slice(2, 5)]);
    else path.to(...(last = pointsOf(command, values, current, mirrored)));
    repeated = command === "Z" ? "" : letter === "M" ? "L" : letter === "m" ? "l" : letter;
  }
}
