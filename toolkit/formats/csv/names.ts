// What the names in a header say about their columns.

import { unitWritten } from "./numbers.js";

const BRACKETS = /[([]([^()[\]]*)[)\]]/g;

/** The unit of length in "x (mm)", "x [mm]" or "x_mm". "x_in" may mean an input, so it is not taken for inches. */
export function unitOf(name: string): string | undefined {
  return /[_ ]in$/.test(name) ? undefined : unitWritten(/[([_/ ]([a-zµμ]{1,3})[)\]]?$/.exec(name)?.[1] ?? "");
}

/** The words of a name, without its unit: "posX (mm)" gives "pos x". */
export function wordsOf(name: string): string {
  const words = name
    .replace(BRACKETS, (whole, inner: string, at: number) => (at === 0 || ERROR.test(inner) ? whole : " "))
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\d#±]+/u)
    .filter((word) => word !== "");
  return (words.length > 1 && unitWritten(words[words.length - 1]) ? words.slice(0, -1) : words).join(" ");
}

// Each of these is matched against the words of a name.

export const ERROR =
  /\b([xyz]?(err|errors?|sigma|sd|std|stdev|stddev)[xyz]?|se|sem|dev|deviation|variance|unc|uncertainty|accuracy|tol|tolerance|residual|rms|[ds][xyz])\b|[±σ]/;
/** A column that numbers the rows. */
export const COUNTER =
  /^(|#|i|k|n|p|unnamed 0|point|pt|pnt|punkt|row|seq|sample|step|frame|node|vertex|order)$|(^| |point|pt)(#|id|idx|index|no|nr|num|number)$/;
export const TALLY = /\b(counts?|weights?)\b|^w$/;
export const TIME = /\b(time|timestamp|date|datetime|epoch|elapsed|seconds|secs?|zeit)\b|^[tu]$/;
/** A column that says which curve a row belongs to. */
export const CURVE =
  /^(item|curve|spline|path|line|polyline|polygon|contour|loop|ring|shape|stroke|track|trajectory|series|group|part|section|profile|segment|object|side|surface) ?(id|name|no|nr|num|number|index)?$/;
/** A column that names either curves or single points. */
export const LABEL = /^(|id|name|label|layer)$/;
/** Quantities that have an x, a y and a z but are not positions. */
const VECTOR = /\b(d[uvw]+|v|vel|velocity|acc|accel|acceleration|normal|tangent|force|score)\b/;

const MAP_AXES = [
  [/^(e|east|eastings?)$/, /^(n|north|northings?)$/],
  [/^(lon|lng|long|longitude)$/, /^(lat|latitude)$/],
];
const HEIGHT = /^(z|h|up|ele|elev|elevation|height|alt|altitude|level|depth)$/;

/** The columns of x, y and perhaps z, if the header leaves no choice. */
export function axesOf(header: readonly string[]): number[] | undefined {
  const names = header.map(wordsOf);
  const where = (test: (name: string) => boolean): number[] => names.flatMap((name, k) => (test(name) ? [k] : []));
  const [x, y, z] = ["x", "y", "z"].map((axis) => {
    const plain = where((name) => name === axis);
    if (plain.length > 0) return plain;
    return where((name) => name.split(" ").includes(axis) && !ERROR.test(name) && !VECTOR.test(name));
  });
  if (x.length === 1 && y.length === 1) {
    // z must be named like x: "gyro z" does not go with a plain x and y.
    const partners = z.filter((k) => names[k].startsWith("z") || names[k].replace(/\bz\b/, "x") === names[x[0]]);
    if (partners.length < 2) return [...x, ...y, ...partners];
  }
  for (const patterns of MAP_AXES) {
    const [east, north, up] = [...patterns, HEIGHT].map((pattern) => where((name) => pattern.test(name)));
    if (east.length === 1 && north.length === 1) return [...east, ...north, ...up.slice(0, 1)];
  }
  return undefined;
}
