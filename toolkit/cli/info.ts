import { KINDS } from "../../bindings/spline/definition.js";
import { Volume } from "../../bindings/spline/volume.js";
import { counted } from "../formats/counted.js";
import { kindOf, type Item, type Kind, type Model, type NamedMesh } from "../formats/model.js";
import { isScaled, unitText, type Measured } from "../formats/units.js";
import type { Bounds } from "../math/box.js";
import { boundingBox } from "../measure/bounding-box.js";
import {
  assemblyOf,
  bodiesText,
  boxOfMeshes,
  facesByBody,
  meshesToMeasure,
  treeLines,
  type Assembly,
} from "./info-parts.js";
import { printable } from "./messages.js";

/** `degree`, `controlPoints`, `periodic` and `domain` have an entry for each axis. */
interface ItemInfo extends Pick<Item, "name" | "layer" | "units" | "unitScale" | "entity" | "color"> {
  /** For a face, its body's index in `bodies`. */
  body?: number;
  /** It is one of the curves that `parts` counts. */
  inPart?: boolean;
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
export interface Info extends Pick<Model, "format" | "warnings">, Measured, Partial<Assembly> {
  file: string;
  /** Of every placement of the bodies, and of the other curves and surfaces without their trims. */
  box?: Bounds;
  items: ItemInfo[];
}

/** The meshes of the bodies, and the box of everything. */
function measure(items: readonly Item[], warnings: string[]): { meshes: NamedMesh[]; box?: Bounds } {
  let meshes: NamedMesh[] = [];
  try {
    const faces = items.filter(({ body }) => body);
    meshes = meshesToMeasure(faces, { onWarning: (text) => void warnings.push(text) });
    let all = boxOfMeshes(meshes);
    for (const { geometry, body } of items) {
      if (body || geometry instanceof Volume) continue;
      const box = boundingBox(geometry);
      const known = all ?? box;
      const length = Math.max(known.min.length, box.min.length);
      const side = (key: keyof Bounds): number[] =>
        Array.from({ length }, (_, c) => Math[key](known[key].at(c) ?? 0, box[key].at(c) ?? 0));
      all = { min: side("min"), max: side("max") };
    }
    return { meshes, box: all };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    warnings.push(`it has no bounding box: ${error.message}`);
    return { meshes };
  }
}

function differInUnits(items: readonly Measured[]): boolean {
  return new Set(items.map(unitText)).size > 1;
}

export function describe(file: string, { format, items, warnings }: Model): Info {
  const bodies = facesByBody(items);
  const numbers = new Map(Array.from(bodies.keys(), (body, k) => [body, k]));
  // Curves in a row often share their axes, and a drawing may hold a million.
  let last: { axes: unknown; degree: number[]; periodic: boolean[]; domain: number[][] } | undefined;
  const describeItem = (item: Item): ItemInfo => {
    const { net, size } = item.geometry.shape;
    const { axes } = net;
    if (last?.axes !== axes) {
      const [degree, periodic] = [axes.map((axis) => axis.degree), axes.map((axis) => axis.periodic)];
      last = { axes, degree, periodic, domain: axes.map(({ lo, hi }) => [lo, hi]) };
    }
    return {
      name: item.name,
      layer: item.layer,
      units: item.units,
      unitScale: item.unitScale,
      kind: kindOf(item),
      dimension: net.dimension,
      degree: last.degree,
      controlPoints: size,
      periodic: last.periodic,
      domain: last.domain,
      rational: net.weights !== undefined,
      trimmed: item.trimmed === true,
      entity: item.entity,
      color: item.color,
      inPart: item.part && true,
      body: item.body && numbers.get(item.body),
    };
  };
  const { units, unitScale }: Measured = (differInUnits(items) ? undefined : items.at(0)) ?? {};
  const { meshes, box } = measure(items, warnings);
  const assembly = assemblyOf(items, bodies, meshes);
  return { file, format, units, unitScale, box, ...assembly, items: items.map(describeItem), warnings };
}

function kindText({ trimmed, periodic, rational, dimension, kind }: ItemInfo): string {
  const traits = [trimmed && "trimmed", periodic.includes(true) && "periodic", rational && "rational"];
  return [...traits, `${dimension}D ${kind}`].filter(Boolean).join(" ");
}

export function infoText(info: Info): string {
  const { file, format, box, bodies = [], parts: top = [] } = info;
  // What the tree counts is not listed: faces, and beside bodies the curves of parts.
  const items = info.items.filter(({ body, inPart }) => body === undefined && !(inPart && bodies.length > 0));
  const mixed = differInUnits(info.items);
  const units = mixed ? "several units" : isScaled(info) ? `units of ${unitText(info) ?? ""}` : unitText(info);
  const counts = KINDS.flatMap((kind) => {
    const { length } = info.items.filter((item) => item.kind === kind);
    return length > 0 ? [counted(length, kind)] : [];
  });
  const instances = bodies.reduce((sum, body) => sum + body.instances, 0);
  const lines = [
    `${file}: ${format}, ${bodiesText(bodies.length, instances)}${counts.join(", ") || "no spline"}${units ? `, in ${units}` : ""}`,
  ];
  if (box) {
    const size = box.max.reduce((most, x, c) => Math.max(most, x - box.min[c]), 0);
    const corner = (point: number[]): string =>
      point.map((x) => (Math.abs(x) < 1e-8 * size ? 0 : Number(x.toPrecision(7)))).join(", ");
    lines.push(`  from (${corner(box.min)}) to (${corner(box.max)})`);
  }
  for (const line of treeLines({ bodies, parts: top })) lines.push(line);
  const layered = items.some(({ layer }) => layer !== undefined);
  const cellsOf = (item: ItemInfo): string[] => [
    item.name,
    ...(layered ? [item.layer ?? ""] : []),
    ...(mixed ? [unitText(item) ?? ""] : []),
    item.degree.join(" x "),
    item.controlPoints.join(" x "),
    kindText(item),
  ];
  const header = ["name", ...(layered ? ["layer"] : []), ...(mixed ? ["units"] : []), "degree", "points", "kind"];
  const widths = header.map(({ length }) => length);
  for (const item of items)
    cellsOf(item).forEach(({ length }, k) => (widths[k] = Math.min(Math.max(widths[k], length), 48)));
  const rowOf = (cells: string[]): string => `  ${cells.map((cell, k) => cell.padEnd(widths[k])).join("  ")}`.trimEnd();
  if (items.length > 0) lines.push(rowOf(header));
  // Rows are joined a few at a time, so that they do not all live at once.
  const parts = [lines.map((line) => `${printable(line)}\n`).join("")];
  for (let from = 0; from < items.length; from += 256) {
    const rows = items.slice(from, from + 256).map((item) => `${printable(rowOf(cellsOf(item)))}\n`);
    parts.push(rows.join(""));
  }
  return parts.reduce((text, part) => text + part);
}
