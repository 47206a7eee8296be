// What `info` says of an assembly: its bodies, and the tree of parts that they occur in.

import { counted } from "../formats/counted.js";
import { meshItems, type MeshItemsOptions } from "../formats/mesh.js";
import type { Body, Color, Item, NamedMesh, Part } from "../formats/model.js";
import { Box, type Bounds } from "../math/box.js";
import { cached } from "../math/cached.js";
import { applyToPoints, IDENTITY } from "../math/matrix.js";

export interface BodyInfo extends Pick<Body, "name" | "closed" | "color"> {
  faces: number;
  instances: number;
  /** The distinct colours that faces have of their own. */
  faceColors: Color[];
}

export interface PartInfo extends Pick<Part, "name" | "matrix"> {
  /** Each by its index in the list of bodies, with its colour here if that is another. */
  bodies: { body: number; color?: Color }[];
  curves: number;
  parts: PartInfo[];
}

export interface Assembly {
  bodies: BodyInfo[];
  /** Those at the top. */
  parts: PartInfo[];
}

/** Past this many placed vertices, only each body's box is transformed, which may give a larger box. */
const MOST_PLACED_VERTICES = 50_000_000;
const MOST_COLORS_SHOWN = 4;

export function facesByBody(items: readonly Item[]): Map<Body, Item[]> {
  const bodies = new Map<Body, Item[]>();
  for (const item of items) if (item.body) cached(bodies, item.body, () => []).push(item);
  return bodies;
}

/** A body is closed if its file says so, and its mesh among `meshes` is. */
export function assemblyOf(
  items: readonly Item[],
  faces: ReadonlyMap<Body, Item[]>,
  meshes: readonly NamedMesh[],
): Assembly | undefined {
  const watertight = new Set(meshes.flatMap(({ closed, faces }) => (closed ? [faces?.[0].body] : [])));
  const known = new Map<Part, PartInfo>();
  const parts: PartInfo[] = [];
  const infoOf = (part: Part): PartInfo =>
    cached(known, part, () => {
      const info = { name: part.name, matrix: part.matrix, bodies: [], curves: 0, parts: [] };
      (part.parent ? infoOf(part.parent).parts : parts).push(info);
      return info;
    });
  const bodies = Array.from(faces, ([body, bodyFaces], number) => {
    const { name, color, placements } = body;
    const closed = body.closed && watertight.has(body);
    for (const placement of placements) infoOf(placement.part).bodies.push({ body: number, color: placement.color });
    const colors = new Map(bodyFaces.flatMap((face) => (face.color ? [[face.color.join(), face.color] as const] : [])));
    const faceColors = [...colors.values()];
    return { name, closed, color, faces: bodyFaces.length, instances: placements.length, faceColors };
  });
  for (const { part } of items) if (part) infoOf(part).curves++;
  return parts.length > 0 ? { bodies, parts } : undefined;
}

/** Meshes to measure faces by, since a face's surface may be far larger than the face, and its edges far smaller. */
export function meshesToMeasure(faces: readonly Item[], options: MeshItemsOptions): NamedMesh[] {
  const bare = faces.map((face) => ({ ...face, units: undefined }));
  return faces.length === 0 ? [] : [...meshItems(bare, { ...options, recenter: true, skipBroken: true })];
}

export function boxOfMeshes(meshes: readonly NamedMesh[]): Bounds | undefined {
  const total = meshes.reduce((sum, { mesh, placements = [] }) => sum + placements.length * mesh.positions.length, 0);
  const box = new Box();
  for (const { mesh, placements = [{ matrix: IDENTITY }] } of meshes) {
    const local = new Box().add(mesh.positions);
    for (const { matrix } of placements) {
      if (total > 3 * MOST_PLACED_VERTICES) box.addPlaced(local, matrix);
      else box.add(applyToPoints(matrix, new Float64Array(mesh.positions)));
    }
  }
  if (box.min[0] > box.max[0]) return undefined;
  const { origin = [0, 0, 0] } = meshes[0];
  // The digits past these are the rounding of floats.
  const step = 10 ** (Math.ceil(Math.log10(box.diagonal || 1)) - 6);
  const corner = (point: number[]): number[] =>
    point.map((x, c) => Number((Math.round((x + origin[c]) / step) * step).toPrecision(15)));
  return { min: corner(box.min), max: corner(box.max) };
}

/** The start of a list of counts. */
export function bodiesText(bodies: number, instances: number): string {
  if (bodies === 0) return "";
  return `${counted(bodies, "body", "bodies")}${instances > bodies ? ` in ${counted(instances, "place")}` : ""}, `;
}

function hex(color: Color): string {
  const bytes = color.slice(0, color[3] < 1 ? 4 : 3).map((x) => Math.round(255 * x));
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

function bodyLine({ name, closed, faces, faceColors, ...body }: BodyInfo, color = body.color): string {
  const colors = [...new Set([...(color ? [color] : []), ...faceColors].map(hex))];
  const more = colors.length > MOST_COLORS_SHOWN ? ` and ${colors.length - MOST_COLORS_SHOWN} more` : "";
  const shown = colors.length > 0 ? `, ${colors.slice(0, MOST_COLORS_SHOWN).join(" ")}${more}` : "";
  return `${name && `${name}: `}${closed ? "solid" : "shell"} of ${counted(faces, "face")}${shown}`;
}

/** Siblings that read alike share a line, and a subassembly is spelled out once, so the text stays short. */
export function treeLines({ bodies, parts }: Assembly): string[] {
  interface Entry {
    id: number;
    text: string;
    children: Map<Entry, number>;
  }
  const known = new Map<string, Entry>();
  const tally = (entries: Entry[]): Map<Entry, number> =>
    entries.reduce((counts, entry) => counts.set(entry, (counts.get(entry) ?? 0) + 1), new Map<Entry, number>());
  const entryOf = (text: string, inside: Entry[] = []): Entry => {
    const key = `${inside.map(({ id }) => id).join()} ${text}`;
    return cached(known, key, () => ({ id: known.size, text, children: tally(inside) }));
  };
  const partEntry = (part: PartInfo): Entry =>
    entryOf(part.name || "(no name)", [
      ...part.bodies.map(({ body, color }) => entryOf(bodyLine(bodies[body], color))),
      ...(part.curves > 0 ? [entryOf(counted(part.curves, "curve"))] : []),
      ...part.parts.map(partEntry),
    ]);
  const lines: string[] = [];
  const shown = new Set<Entry>();
  const list = (entries: Map<Entry, number>, indent: string): void => {
    for (const [entry, count] of entries) {
      const repeats = shown.has(entry) && entry.children.size > 0;
      lines.push(`${indent}${count > 1 ? `${count} x ` : ""}${entry.text}${repeats ? " (as above)" : ""}`);
      shown.add(entry);
      if (!repeats) list(entry.children, `${indent}  `);
    }
  };
  list(tally(parts.map(partEntry)), "  ");
  return lines;
}
