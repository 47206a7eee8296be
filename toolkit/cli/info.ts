import { KINDS } from "../../bindings/spline/definition.js";
import { Volume } from "../../bindings/spline/volume.js";
import { counted, kindOf, type Item, type Kind, type Model } from "../formats/model.js";
import { boundingBox } from "../measure/bounding-box.js";
import { printable } from "./messages.js";

interface Box {
  min: number[];
  max: number[];
}

/** `degree`, `controlPoints`, `periodic` and `domain` have an entry for each axis. */
interface ItemInfo extends Pick<Item, "name" | "layer"> {
  kind: Kind;
  dimension: number;
  degree: number[];
  controlPoints: readonly number[];
  periodic: boolean[];
  domain: number[][];
  rational: boolean;
  trimmed: boolean;
}

export interface Info extends Pick<Model, "format" | "warnings"> {
  file: string;
  units?: string;
  /** Of the curves and surfaces, without their trims. */
  box?: Box;
  items: ItemInfo[];
}

function boxOf(items: readonly Item[], warnings: string[]): Box | undefined {
  try {
    const boxes = items.flatMap(({ geometry }) => (geometry instanceof Volume ? [] : [boundingBox(geometry)]));
    const length = boxes.reduce((most, { min }) => Math.max(most, min.length), 0);
    const side = (key: keyof Box): number[] =>
      Array.from({ length }, (_, c) => boxes.map((box) => box[key].at(c) ?? 0).reduce((a, b) => Math[key](a, b)));
    return boxes.length > 0 ? { min: side("min"), max: side("max") } : undefined;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    warnings.push(`it has no bounding box: ${error.message}`);
    return undefined;
  }
}

export function describe(file: string, { format, items, warnings }: Model): Info {
  const describeItem = (item: Item): ItemInfo => {
    const { net, size } = item.geometry.shape;
    return {
      name: item.name,
      layer: item.layer,
      kind: kindOf(item),
      dimension: net.dimension,
      degree: net.axes.map(({ degree }) => degree),
      controlPoints: size,
      periodic: net.axes.map(({ periodic }) => periodic),
      domain: net.axes.map(({ lo, hi }) => [lo, hi]),
      rational: net.weights !== undefined,
      trimmed: item.trimmed === true,
    };
  };
  return {
    file,
    format,
    units: items.at(0)?.units,
    box: boxOf(items, warnings),
    items: items.map(describeItem),
    warnings,
  };
}

export function infoText({ file, format, units, box, items }: Info): string {
  const counts = KINDS.flatMap((kind) => {
    const { length } = items.filter((item) => item.kind === kind);
    return length > 0 ? [counted(length, kind)] : [];
  });
  const lines = [`${file}: ${format}, ${counts.join(", ") || "no spline"}${units ? `, in ${units}` : ""}`];
  if (box) {
    const size = box.max.reduce((most, x, c) => Math.max(most, x - box.min[c]), 0);
    const corner = (point: number[]): string =>
      point.map((x) => (Math.abs(x) < 1e-8 * size ? 0 : Number(x.toPrecision(7)))).join(", ");
    lines.push(`  from (${corner(box.min)}) to (${corner(box.max)})`);
  }
  const layered = items.some(({ layer }) => layer !== undefined);
  const rows = items.map((item) => [
    item.name,
    ...(layered ? [item.layer ?? ""] : []),
    item.degree.join(" x "),
    item.controlPoints.join(" x "),
    [
      item.trimmed && "trimmed",
      item.periodic.includes(true) && "periodic",
      item.rational && "rational",
      `${item.dimension}D ${item.kind}`,
    ]
      .filter(Boolean)
      .join(" "),
  ]);
  if (rows.length > 0) rows.unshift(["name", ...(layered ? ["layer"] : []), "degree", "points", "kind"]);
  const widths =
    rows.at(0)?.map((_, k) => rows.reduce((most, row) => Math.min(Math.max(most, row[k].length), 48), 0)) ?? [];
  for (const row of rows) lines.push(`  ${row.map((cell, k) => cell.padEnd(widths[k])).join("  ")}`.trimEnd());
  return lines.map((line) => `${printable(line)}\n`).join("");
}
