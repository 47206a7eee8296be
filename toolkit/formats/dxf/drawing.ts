// The first pass over a DXF: its units, its layers, and where its blocks lie and what they refer to.
// No entity is kept. The second pass reads each from the file again, in its turn.

import { FormatError, quoted } from "../error.js";
import { MAX_ITEMS } from "../limits.js";
import { checkExpansion } from "../read/expansion.js";
import { isCurve } from "./entities.js";
import type { GroupReader } from "./groups.js";
import { recordsOf, type DxfRecord } from "./records.js";
import { DXF_UNITS } from "./text.js";

const FROZEN_LAYER = 1;
/** The records that end a list of entities. */
const DELIMITERS = new Set(["SECTION", "ENDSEC", "BLOCK", "ENDBLK", "EOF"]);

/** A block, or a section of entities. */
export interface Block {
  /** The record that opens it. */
  head: DxfRecord;
  entities: number;
  /** About how many characters of the file its entities take. */
  characters: number;
  /** How many copies it holds of other blocks, by their keys. */
  references: Map<string, number>;
}

export class Drawing {
  /** The ENTITIES sections, which hold model space and the current paper space layout. */
  readonly sections: Block[] = [];
  readonly blocks = new Map<string, Block>();
  /** How many copies of each block the file asks for, by its key. */
  readonly copies = new Map<string, number>();
  units: string | undefined;
  /** The keys of the layers that are frozen or switched off. */
  readonly hiddenLayers = new Set<string>();
  /** Whether any block reference is clipped by a SPATIAL_FILTER. */
  clipped = false;
  /** The number of curves that lie in no block and no section of entities. */
  strays = 0;
}

/** The name of a section, block or layer, or of the block that an INSERT places. Case does not count. */
export function keyOf(record: DxfRecord): string {
  return (record.text(2) ?? "").toUpperCase();
}

/** The columns and rows of an array of references. */
export function arrayOf(number: (code: number) => number): number[] {
  return [70, 71].map((code) => Math.max(Math.floor(number(code)), 1));
}

/** A block's entities, without the VERTEX records, which their polyline reads. */
export function* entitiesOf({ head }: Block): Generator<DxfRecord> {
  let last = "";
  for (const record of head.following()) {
    if (DELIMITERS.has(record.type)) return;
    if (record.type === "SEQEND" || (record.type === "VERTEX" && last === "POLYLINE")) continue;
    last = record.type;
    yield record;
  }
}

function tally(block: Block, record: DxfRecord, { copies }: Drawing): void {
  const vertex = record.type === "VERTEX" || record.type === "SEQEND";
  block.entities += +!vertex;
  block.characters += vertex ? 32 : 8 * record.size;
  if (record.type !== "INSERT") return;
  // A count that is not a number is taken as 1 here. The second pass reports it, if it gets to this reference.
  const [columns, rows] = arrayOf((code) => Number(record.text(code)) || 1);
  const key = keyOf(record);
  for (const counts of [block.references, copies]) counts.set(key, (counts.get(key) ?? 0) + columns * rows);
}

function unitsOf(header: DxfRecord): string | undefined {
  const at = header.find(9, "$INSUNITS") + 1;
  return (at > 0 && at < header.codes.length && DXF_UNITS[header.numberAt(at)]) || undefined;
}

export function readDrawing(groups: GroupReader): Drawing {
  const drawing = new Drawing();
  const open = (head: DxfRecord): Block => ({ head, entities: 0, characters: 0, references: new Map() });
  let section: DxfRecord | undefined;
  let owner: Block | undefined;
  let [line, sections, ended, count] = [1, 0, false, 0];
  for (const record of recordsOf(groups, groups.first, isCurve)) {
    const { type } = record;
    line = record.line;
    if (DELIMITERS.has(type)) owner = undefined;
    if (type === "SECTION") {
      section = record;
      sections++;
      if (keyOf(record) === "ENTITIES") drawing.sections.push((owner = open(record)));
      drawing.units = unitsOf(record) ?? drawing.units;
    } else if (type === "ENDSEC") section = undefined;
    else if (type === "EOF") ended = true;
    else if (type === "BLOCK") drawing.blocks.set(keyOf(record), (owner = open(record)));
    else if (type === "SPATIAL_FILTER") drawing.clipped = true;
    else if (owner) {
      if (type !== "VERTEX" && type !== "SEQEND" && ++count > MAX_ITEMS)
        throw new FormatError(`it holds more than the limit of ${MAX_ITEMS} entities`, line);
      tally(owner, record, drawing);
    } else if (type === "LAYER") {
      // A negative colour switches a layer off.
      if (Number(record.text(70)) & FROZEN_LAYER || Number(record.text(62)) < 0)
        drawing.hiddenLayers.add(keyOf(record));
    } else if (isCurve(type) || type === "INSERT") drawing.strays++;
  }
  if (sections === 0)
    throw new FormatError(
      "it starts like a DXF, but has no section; its entities must come after the groups 0 SECTION and 2 ENTITIES, and before 0 ENDSEC",
    );
  if (section) throw new FormatError(`the file is cut short in the section ${quoted(section.text(2) ?? "")}`, line);
  if (drawing.sections.length === 0 && !ended) throw new FormatError("the file is cut short before its entities", line);
  return drawing;
}

/** Refuses references that go round in a circle, or expand past the limits. */
export function checkReferences({ blocks }: Drawing, roots: readonly Block[]): void {
  type Node = Block | "drawing" | "entity";
  const childrenOf = ({ entities, references }: Block): [Node, number][] => [
    ["entity", entities],
    ...[...references].flatMap(([key, copies]): [Node, number][] => {
      const block = blocks.get(key);
      return block ? [[block, copies]] : [];
    }),
  ];
  checkExpansion<Node>("drawing", (node) => {
    if (node === "entity") return { name: "the entity", line: 1, characters: 0, children: [] };
    if (node === "drawing") return { name: "the drawing", line: 1, characters: 0, children: roots.flatMap(childrenOf) };
    const { head, characters } = node;
    return { name: `the block ${quoted(head.text(2) ?? "")}`, line: head.line, characters, children: childrenOf(node) };
  });
}
