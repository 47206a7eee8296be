// The curves of a DXF's model space, with its block references expanded.

import type { Curve } from "../../../../bindings/spline/curve.js";
import { DXF_UNITS, unescapeText } from "../../dxf-text.js";
import { FormatError, quoted } from "../../error.js";
import { MAX_ITEMS } from "../../limits.js";
import type { Model } from "../../model.js";
import { compose, placed, turn, type Affine } from "../affine.js";
import type { Collector } from "../collector.js";
import { checkExpansion } from "../expansion.js";
import { parseNumber } from "../lines.js";
import { isCurve, objectFrame, readEntity } from "./entities.js";
import { DxfRecord, recordsOf } from "./records.js";

const EXTERNAL_BLOCK = 4;
const FROZEN_LAYER = 1;

interface Drawing {
  model: DxfRecord;
  /** By name, in upper case. */
  blocks: Map<string, DxfRecord>;
  units: string | undefined;
  /** Those that are frozen or switched off, in upper case. */
  hiddenLayers: Set<string>;
  clipped: boolean;
}

function readDrawing(text: string): Drawing {
  const drawing: Drawing = {
    model: new DxfRecord("the drawing", 1),
    blocks: new Map(),
    units: undefined,
    hiddenLayers: new Set(),
    clipped: false,
  };
  let section: DxfRecord | undefined;
  let owner: DxfRecord | undefined;
  let [line, complete, count] = [1, false, 0];
  for (const record of recordsOf(text)) {
    const { type, tags } = record;
    line = tags.at(-1)?.line ?? record.line;
    if (type === "SECTION") {
      section = record;
      owner = record.text(2)?.toUpperCase() === "ENTITIES" ? drawing.model : undefined;
      complete ||= owner !== undefined;
      const units = tags.find((_, i) => tags[i - 1]?.value === "$INSUNITS");
      if (units) drawing.units = DXF_UNITS[parseNumber(units.value, units.line)] || undefined;
    } else if (type === "ENDSEC") section = owner = undefined;
    else if (type === "EOF") complete = true;
    else if (type === "SPATIAL_FILTER") drawing.clipped = true;
    else if (type === "LAYER" && !owner) {
      // A negative colour switches a layer off.
      if (Number(record.text(70)) & FROZEN_LAYER || Number(record.text(62)) < 0)
        drawing.hiddenLayers.add((record.text(2) ?? "").toUpperCase());
    } else if (type === "BLOCK") drawing.blocks.set((record.text(2) ?? "").toUpperCase(), (owner = record));
    else if (type === "ENDBLK") owner = undefined;
    else if (type === "VERTEX" && owner?.children.at(-1)?.type === "POLYLINE")
      owner.children.at(-1)?.children.push(record);
    else if (owner && type !== "SEQEND") {
      if (++count > MAX_ITEMS) throw new FormatError(`it holds more than the limit of ${MAX_ITEMS} entities`, line);
      owner.children.push(record);
    }
  }
  if (section || !complete)
    throw new FormatError(
      `the file is cut short ${section ? `in the section ${quoted(section.text(2) ?? "")}` : "before its entities"}`,
      line,
    );
  return drawing;
}

/** The columns and rows of an array of references. */
function arrayOf(insert: DxfRecord): number[] {
  return [70, 71].map((code) => Math.max(Math.floor(insert.number(code, 1)), 1));
}

/** Where each copy of the block goes. */
function placements(insert: DxfRecord, block: DxfRecord): Affine[] {
  const [cos, sin] = turn(insert.number(50, 0));
  const frame = compose(objectFrame(insert), [cos, sin, 0, -sin, cos, 0, 0, 0, 1, ...insert.point(10, [0, 0, 0])]);
  const [sx, sy, sz] = [41, 42, 43].map((code) => insert.number(code, 1));
  const [x, y, z] = block.point(10, [0, 0, 0]);
  const [columns, rows] = arrayOf(insert);
  // The spacing is turned with the block, but not scaled.
  const [dx, dy] = [insert.number(44, 0), insert.number(45, 0)];
  return Array.from({ length: columns * rows }, (_, k) =>
    compose(frame, [
      sx,
      0,
      0,
      0,
      sy,
      0,
      0,
      0,
      sz,
      (k % columns) * dx - sx * x,
      Math.floor(k / columns) * dy - sy * y,
      -sz * z,
    ]),
  );
}

/** knotwork writes a name, and a layer that DXF cannot spell, as extended data. */
function noted(record: DxfRecord, key: string): string | undefined {
  const parts = record.notes.filter((note) => note.startsWith(key));
  return parts.length > 0 ? unescapeText(parts.map((note) => note.slice(key.length)).join("")) : undefined;
}

export function readDxf(text: string, collector: Collector): Model {
  const { model, blocks, units, hiddenLayers, clipped } = readDrawing(text);
  if (clipped) collector.warn("the clipping of block references is not applied");
  const blockOf = (insert: DxfRecord): DxfRecord | undefined => blocks.get((insert.text(2) ?? "").toUpperCase());
  checkExpansion(model, (record) => {
    const { type, line, tags, children } = record;
    const block = type === "INSERT" ? blockOf(record) : undefined;
    const [columns, rows] = block ? arrayOf(record) : [];
    const name = type === "BLOCK" || type === "INSERT" ? `the block ${quoted(record.text(2) ?? "")}` : type;
    if (type === "POLYLINE") return { name, line, characters: 32 * children.length, children: [] };
    return {
      name,
      line,
      characters: 8 * tags.length,
      children: block ? [[block, columns * rows]] : children.map((child) => [child, 1]),
    };
  });

  /** A block's entities are read once, however often it is used. */
  const curves = new Map<DxfRecord, Curve | string | undefined>();
  let count = 0;
  const visit = (record: DxfRecord, map: Affine, path: string, inherited: string | undefined): void => {
    const { type, line } = record;
    if (!isCurve(type) && type !== "INSERT") return void collector.skip(/^\w{1,40}$/.test(type) ? type : quoted(type));
    if (record.number(67, 0) === 1 && path === "") return void collector.skip("in paper space");
    if (record.number(60, 0) === 1) return void collector.skip(`invisible ${type}`);
    // Inside a block, layer 0 stands for the layer of the reference.
    const own = record.text(8) || undefined;
    const layer = own === "0" ? (inherited ?? own) : (own ?? inherited);
    if (layer !== undefined && hiddenLayers.has(layer.toUpperCase()))
      collector.warn(`the layer ${quoted(layer)} is frozen or off, but its curves are kept`);
    if (type === "INSERT") {
      const name = record.text(2) ?? "";
      const block = blockOf(record);
      const copies = collector.attempt(type, line, () => {
        if (!block) throw new FormatError(`there is no block ${quoted(name)}`);
        return placements(record, block);
      });
      if (!block || !copies) return;
      if (block.number(70, 0) & EXTERNAL_BLOCK) collector.skip("INSERT of another drawing");
      for (const copy of copies.map((inner) => compose(map, inner)))
        for (const child of block.children) visit(child, copy, `${path}${name}/`, layer);
      return;
    }
    if (!curves.has(record))
      curves.set(
        record,
        collector.attempt(type, line, () => readEntity(record, collector)),
      );
    const curve = curves.get(record);
    if (typeof curve === "string") return void collector.skip(curve);
    const geometry = curve && collector.attempt(type, line, () => placed(curve, map));
    const name = noted(record, "name=") ?? `${path}${type} ${record.text(5) ?? ++count}`;
    if (geometry) collector.add({ name, geometry, layer: noted(record, "layer=") ?? layer, units });
  };
  for (const record of model.children) visit(record, [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0], "", undefined);
  // Every layout but the current one is stored as a block.
  for (const [name, { children }] of blocks) {
    if (!/^[*$]PAPER_SPACE/.test(name)) continue;
    for (const { type } of children) if (isCurve(type) || type === "INSERT") collector.skip("in paper space");
  }
  return collector.finish("dxf");
}
