// Path data, drawn up to its first error, as SVG asks. Parsers that throw cannot give that.

import { minus, plus, times, type Vector } from "../../math/vector.js";
import { quoted } from "../error.js";
import { Outline } from "../read/outline.js";
import { cosSin } from "../read/placement.js";
import { Scanner } from "./values.js";

/** A letter for each argument of a command: x, y, another number, or a flag. */
const ARGUMENTS = new Map(
  Object.entries({ M: "xy", L: "xy", H: "x", V: "y", C: "xyxyxy", S: "xyxy", Q: "xyxy", T: "xy", A: "nnnffxy", Z: "" }),
);

/** SVG's arc. A zero radius makes a line, and radii too small to reach grow until they do. */
export function arcTo(
  outline: Outline,
  end: Vector,
  [rx, ry]: Vector,
  degrees = 0,
  large = false,
  positive = true,
): void {
  if (rx === 0 || ry === 0) return void outline.to(end);
  const [cos, sin] = cosSin(degrees);
  const [dx, dy] = times(minus(end, outline.end), 0.5);
  const [x, y] = [(cos * dx + sin * dy) / rx, (cos * dy - sin * dx) / ry];
  // The arcsine would turn the rounding of a half circle into an error of 1e-8.
  const reach = Math.hypot(x, y);
  const small = reach > 1 - 1e-14 ? Math.PI / 2 : Math.asin(reach);
  const [sideX, sideY] = times([rx * y, -ry * x], positive ? 1 : -1);
  outline.arcTo(end, large ? Math.PI - small : small, [cos * sideX - sin * sideY, sin * sideX + cos * sideY]);
}

/** Undefined if one is missing. Coordinates are counted from `origin`. */
function readArguments(scanner: Scanner, form: string, origin: Vector): number[] | undefined {
  const values: number[] = [];
  for (const kind of form) {
    const value = scanner.number(kind === "f");
    if (value === undefined) return undefined;
    values.push(value + (kind === "x" ? origin[0] : kind === "y" ? origin[1] : 0));
  }
  return values;
}

/** The points of a line or a Bézier after the first. `mirrored` is the control point that S and T imply. */
function pointsOf(command: string, values: number[], pen: Vector, mirrored: Vector): Vector[] {
  if (command === "H") return [[values[0], pen[1]]];
  if (command === "V") return [[pen[0], values[0]]];
  const points = "ST".includes(command) ? [mirrored] : [];
  for (let at = 0; at < values.length; at += 2) points.push([values[at], values[at + 1]]);
  return points;
}

/** One for each subpath. */
export function pathOutlines(data: string, forgive: (reason: string) => void): Outline[] {
  if (/^\s*(none\s*)?$/.test(data)) return [];
  if (!/^\s*m/i.test(data)) return (forgive("its path data must start with M or m"), []);
  const scanner = new Scanner(data);
  const outlines: Outline[] = [];
  let outline = new Outline([0, 0]);
  /** The command that further numbers repeat. */
  let repeated = "";
  /** Of the segment before, without its start. */
  let last: Vector[] = [];
  for (;;) {
    const written = scanner.letter();
    const letter = written ?? repeated;
    const command = letter.toUpperCase();
    const [form, pen, start] = [ARGUMENTS.get(command), outline.end, scanner.place];
    const values = form === undefined ? form : readArguments(scanner, form, letter === command ? [0, 0] : pen);
    if (!values) {
      const rest = (written ?? "") + data.slice(start).trimEnd();
      if (rest !== "") forgive(`its path data is broken at ${quoted(rest.trim().slice(0, 30))}`);
      return outlines;
    }
    const isSmooth = last.length === (command === "S" ? 3 : 2);
    const mirrored = isSmooth ? plus(pen, minus(pen, last[last.length - 2])) : pen;
    last = [];
    if (command === "M") outlines.push((outline = new Outline(values)));
    else if (command === "Z") outlines.push((outline = new Outline(outline.close().start)));
    else if (command === "A")
      arcTo(outline, values.slice(5), values.slice(0, 2).map(Math.abs), values[2], values[3] === 1, values[4] === 1);
    else outline.to(...(last = pointsOf(command, values, pen, mirrored)));
    repeated = command === "Z" ? "" : letter === "M" ? "L" : letter === "m" ? "l" : letter;
  }
}
