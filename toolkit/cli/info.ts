import { KINDS } from "../../bindings/spline/definition.js";
import { Volume } from "../../bindings/spline/volume.js";
import { counted, kindOf, type Item, type Kind, type Model } from "../formats/model.js";
import { isScaled, unitText, type Measured } from "../formats/units.js";
import { boundingBox } from "../measure/bounding-box.js";
import { printable } from "./messages.js";

interface Box {
  min: number[];
  max: number[];
}

/** `degree`, `controlPoints`, `periodic` and `domain` have an entry for each axis. */
interface ItemInfo extends Pick<Item, "name" | "layer" | "units" | "unitScale"> {
  kind: Kind;
  dimension: number;
  degree: number[];
  controlPoints: readonly number[];
  periodic: boolean[];
  domain: number[][];
  rational: boolean;
  trimmed: boolean;
}

/** It has `units` and `unitScale` where its items agree on them. */
export interface Info extends Pick<Model, "format" | "warnings">, Measured {
  file: string;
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

function differInUnits(items: readonly Measured[]): boolean {
  return new Set(items.map(unitText)).size > 1;
}

export function describe(file: string, { format, items, warnings }: Model): Info {
  const describeItem = (item: Item): ItemInfo => {
    const { net, size } = item.geometry.shape;
    return {
      name: item.name,
      layer: item.layer,
      units: item.units,
      unitScale: item.unitScale,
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
  const shared = differInUnits(items) ? undefined : items.at(0);
  return {
    file,
    format,
    units: shared?.units,
    unitScale: shared?.unitScale,
    box: boxOf(items, warnings),
    items: items.map(describeItem),
    warnings,
  };
}

export function infoText(info: Info): string {
  const { file, format, box, items } = info;
  const mixed = differInUnits(items);
  const units = mixed ? "several units" : isScaled(info) ? `units of ${unitText(info) ?? ""}` : unitText(info);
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
    ...(mixed ? [unitText(item) ?? ""] : []),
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
  if (rows.length > 0)
    rows.unshift(["name", ...(layered ? ["layer"] : []), ...(mixed ? ["units"] : []), "degree", "points", "kind"]);
  const widths =
    rows.at(0)?.map((_, k) => rows.reduce((most, row) => Math.min(Math.max(most, row[k].length), 48), 0)) ?? [];
  for (const row of rows) lines.push(`  ${row.map((cell, k) => cell.padEnd(widths[k])).join("  ")}`.trimEnd());
  return lines.map((line) => `${printable(line)}\n`).join("");
}
