// The curves of a DXF, with its block references expanded.

import type { Curve } from "../../../bindings/spline/curve.js";
import { cached } from "../../math/cached.js";
import { IDENTITY, product, rotation, scaling, translation } from "../../math/matrix.js";
import { inUnits } from "../convert-units.js";
import { FormatError, quoted } from "../error.js";
import type { Item, Model } from "../model.js";
import type { Collector } from "../read/collector.js";
import { cosSin, placed } from "../read/placement.js";
import { binaryGroups, isBinaryDxf } from "./binary-groups.js";
import { Compactor } from "./compact.js";
import { arrayOf, checkReferences, entitiesOf, keyOf, readDrawing, type Block, type Drawing } from "./drawing.js";
import { isCurve, readEntity } from "./entities.js";
import { anchorOf, objectFrame } from "./plane.js";
import type { DxfRecord } from "./records.js";
import { layerName, seeOption, unescapeText } from "./text.js";
import { textGroups } from "./text-groups.js";

const EXTERNAL_BLOCK = 4;
/** Every layout but the current one is stored as a block with such a name. */
const LAYOUT = /^[*$]PAPER_SPACE/;

export interface DxfOptions {
  paperSpace: boolean;
  hatches: boolean;
  /** Each curve is converted as it is read, so that the drawing is not held twice. */
  units: string | undefined;
}

/** What the references above an entity pass on to it. */
interface InsertContext {
  matrix: readonly number[];
  path: string;
  layer: string | undefined;
  /** Whether the entity will be met again, in another copy of its block. */
  repeated: boolean;
}

const TOP_LEVEL: InsertContext = { matrix: IDENTITY, path: "", layer: undefined, repeated: false };

/** The matrix of each copy of the block. An INSERT may place an array of them. */
function placements(insert: DxfRecord, block: DxfRecord): (readonly number[])[] {
  const turned = rotation(cosSin(insert.number(50, 0)));
  const frame = objectFrame(insert);
  const [atX, atY, atZ] = anchorOf(insert, [0, 0, 0]);
  const outer = product(frame, product(translation(atX, atY, atZ), turned));
  const [sx, sy, sz] = [41, 42, 43].map((code) => insert.number(code, 1));
  const [x, y, z] = block.point(10, [0, 0, 0]);
  const [columns, rows] = arrayOf((code) => insert.number(code, 1));
  // The spacing is turned with the block, but not scaled.
  const [dx, dy] = [insert.number(44, 0), insert.number(45, 0)];
  return Array.from({ length: columns * rows }, (_, k) => {
    const shift = translation((k % columns) * dx - sx * x, Math.floor(k / columns) * dy - sy * y, -sz * z);
    return product(outer, product(shift, scaling(sx, sy, sz)));
  });
}

/** A value from the extended data in which knotwork writes an item's name, and a layer's that DXF cannot hold. */
function noted(record: DxfRecord, key: string): string | undefined {
  const parts = record.notes.filter((note) => note.startsWith(key));
  return parts.length > 0 ? unescapeText(parts.map((note) => note.slice(key.length)).join("")) : undefined;
}

/**
 * The layer in the extended data, if it still matches the entity's: other programs keep that data when they move an
 * entity to another layer. Only ASCII is compared, since the rest depends on the code page.
 */
function notedLayer(record: DxfRecord): string | undefined {
  const layer = noted(record, "layer=");
  const inAscii = (name: string): string => name.replace(/[^!-~]/g, "").toUpperCase();
  return layer !== undefined && inAscii(layerName(layer)) === inAscii(record.text(8) ?? "") ? layer : undefined;
}

class DxfReader {
  readonly #drawing: Drawing;
  readonly #collector: Collector;
  readonly #options: DxfOptions;
  readonly #compactor = new Compactor();
  /** The entities of repeated blocks, so that they are read once. Those of other blocks are not kept. */
  readonly #entities = new Map<Block, DxfRecord[]>();
  readonly #curves = new Map<DxfRecord, Curve[] | string | undefined>();
  /** Interned names, so that the items of a layer share one string. */
  readonly #layers = new Map<string, string>();
  /** Entities without a handle are numbered. */
  #unnamed = 0;

  constructor(drawing: Drawing, collector: Collector, options: DxfOptions) {
    this.#drawing = drawing;
    this.#collector = collector;
    this.#options = options;
  }

  /** Whether the entity is of a type that is read. If not, it is counted as skipped. */
  isReadable({ type }: DxfRecord): boolean {
    const unwanted = type === "HATCH" && !this.#options.hatches;
    if (!unwanted && (isCurve(type) || type === "INSERT")) return true;
    if (unwanted) this.#collector.advise(`the boundaries of hatches are left out ${seeOption("hatches")}`);
    this.#collector.skip(/^\w{1,40}$/.test(type) ? type : quoted(type));
    return false;
  }

  /** Reads an entity for which `isReadable` holds. */
  visit(record: DxfRecord, context: InsertContext): void {
    if (record.number(60, 0) === 1) return void this.#collector.skip(`invisible ${record.type}`);
    // Inside a block, layer 0 stands for the layer of the reference.
    const stated = record.text(8) || undefined;
    const layer = stated === "0" ? (context.layer ?? stated) : (stated ?? context.layer);
    if (layer !== undefined && this.#drawing.hiddenLayers.has(layer.toUpperCase()))
      this.#collector.warn(`the layer ${quoted(layer)} is frozen or off, but its curves are kept`);
    if (record.type === "INSERT") this.#insert(record, { ...context, layer });
    else this.#add(record, context, notedLayer(record) ?? layer);
  }

  #insert(record: DxfRecord, { matrix, path, layer, repeated }: InsertContext): void {
    const name = record.text(2) ?? "";
    const block = this.#drawing.blocks.get(keyOf(record));
    const copies = this.#collector.attempt(record.type, record.line, () => {
      if (!block) throw new FormatError(`there is no block ${quoted(name)}`);
      return placements(record, block.head);
    });
    if (!block || !copies) return;
    if (block.head.number(70, 0) & EXTERNAL_BLOCK) this.#collector.skip("INSERT of another drawing");
    repeated ||= this.#drawing.copies.get(keyOf(record)) !== 1;
    const kept = repeated ? cached(this.#entities, block, () => [...entitiesOf(block)]) : this.#entities.get(block);
    for (const copy of copies) {
      const inner = { matrix: product(matrix, copy), path: `${path}${name}/`, layer, repeated };
      for (const child of kept ?? entitiesOf(block)) if (this.isReadable(child)) this.visit(child, inner);
    }
  }

  #add(record: DxfRecord, { matrix, path, repeated }: InsertContext, layerText: string | undefined): void {
    const { type, line } = record;
    const collector = this.#collector;
    const read = (): Curve[] | string | undefined => collector.attempt(type, line, () => readEntity(record, collector));
    const curves = repeated || this.#curves.has(record) ? cached(this.#curves, record, read) : read();
    if (typeof curves === "string") return void collector.skip(curves);
    // `join` makes one flat string, where a template would keep all its parts in memory.
    const name = noted(record, "name=") ?? [path, type, " ", record.text(5) ?? ++this.#unnamed].join("");
    const layer = layerText && cached(this.#layers, layerText, () => layerText);
    curves?.forEach((curve, k) => {
      const geometry = collector.attempt(type, line, () => placed(curve, matrix));
      const numbered = curves.length > 1 ? `${name}.${k + 1}` : name;
      if (geometry) this.#keep({ name: numbered, geometry, layer, units: this.#drawing.units });
    });
  }

  #keep(given: Item): void {
    const { units } = this.#options;
    const item = units === undefined ? given : inUnits({ format: "dxf", items: [given], warnings: [] }, units).items[0];
    item.geometry = this.#compactor.compact(item.geometry as Curve);
    this.#collector.add(item);
  }
}

function inPaperSpace(record: DxfRecord): boolean {
  return Number(record.text(67)) === 1;
}

/** The entities of every paper space layout, each with the prefix of its name. */
function* paperEntities(sections: Block[], layouts: Block[]): Generator<[DxfRecord, string]> {
  for (const section of sections)
    for (const record of entitiesOf(section)) if (inPaperSpace(record)) yield [record, ""];
  for (const layout of layouts) for (const record of entitiesOf(layout)) yield [record, `${layout.head.text(2)}/`];
}

export function readDxf(bytes: Uint8Array, encoding: string, collector: Collector, options: DxfOptions): Model {
  const drawing = readDrawing((isBinaryDxf(bytes) ? binaryGroups : textGroups)(bytes, () => encoding));
  if (drawing.clipped) collector.warn("the clipping of block references is not applied");
  if (drawing.strays > 0) collector.skip("outside the section ENTITIES", drawing.strays);
  const reader = new DxfReader(drawing, collector, options);

  checkReferences(drawing, drawing.sections);
  /** The sections that hold entities of paper space too. */
  const mixed = new Set<Block>();
  for (const section of drawing.sections) {
    for (const record of entitiesOf(section)) {
      if (inPaperSpace(record)) mixed.add(section);
      else if (reader.isReadable(record)) reader.visit(record, TOP_LEVEL);
    }
  }

  const layouts = [...drawing.blocks].flatMap(([key, block]) => (LAYOUT.test(key) ? [block] : []));
  const inModel = collector.count;
  const readsPaperInstead = !options.paperSpace && inModel === 0;
  if (options.paperSpace || readsPaperInstead) checkReferences(drawing, [...drawing.sections, ...layouts]);
  // The user did not ask for paper space, so a broken entity there must not get the file refused.
  if (readsPaperInstead) collector.skipBroken = true;
  for (const [record, path] of paperEntities([...mixed], layouts)) {
    // Nearly every drawing has layouts with only a viewport, which are not worth a warning.
    if (record.type === "VIEWPORT" || !reader.isReadable(record)) continue;
    if (options.paperSpace || readsPaperInstead) reader.visit(record, { ...TOP_LEVEL, path });
    else {
      collector.advise(`paper space is left out ${seeOption("paperSpace")}`);
      collector.skip("in paper space");
    }
  }
  if (readsPaperInstead && collector.count > inModel)
    collector.advise("model space holds no curve, so paper space was read");
  return collector.finish("dxf");
}
