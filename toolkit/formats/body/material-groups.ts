// A renderer draws one colour at a time, so a body's triangles are gathered by colour, not by face.

import type { Color, Item, NamedMesh } from "../model.js";

/** The faces of a mesh that have one colour. */
export interface MaterialGroup {
  /** None for the faces that take the colour of their placement, or else of their body. */
  color?: Color;
  indices: Uint32Array;
  faces: Item[];
  /** Where each face's triangles start in `indices`, and where the last one's end. */
  starts: number[];
}

/** Faces without a triangle are left out. */
export function materialGroupsOf({ mesh, faces, starts, color, placements = [] }: NamedMesh): MaterialGroup[] {
  const { indices } = mesh;
  if (!faces || !starts) return indices.length > 0 ? [{ indices, faces: [], starts: [0] }] : [];
  const inherited = placements.some((placement) => placement.color) ? undefined : color?.join();
  const groups = new Map<string | undefined, number[]>();
  faces.forEach((face, k) => {
    if (starts[k] === starts[k + 1]) return;
    const faceKey = face.color?.join();
    const key = faceKey === inherited ? undefined : faceKey;
    if (!groups.get(key)?.push(k)) groups.set(key, [k]);
  });
  return Array.from(groups, ([key, members]) => {
    const groupStarts = [0];
    for (const [i, k] of members.entries()) groupStarts.push(groupStarts[i] + starts[k + 1] - starts[k]);
    const gathered = new Uint32Array(groupStarts[members.length]);
    members.forEach((k, i) => void gathered.set(indices.subarray(starts[k], starts[k + 1]), groupStarts[i]));
    const color = key === undefined ? undefined : faces[members[0]].color;
    return { color, indices: gathered, faces: members.map((k) => faces[k]), starts: groupStarts };
  });
}

/** From sRGB (IEC 61966-2-1) to linear light. The opacity is linear already. */
export function linearOf(color: Color): number[] {
  return color.map((given, c) => {
    const x = Math.min(Math.max(given || 0, 0), 1);
    return c === 3 || x === 1 ? x : x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4;
  });
}
