// Holds a STEP or IGES file to what Open CASCADE finds in it. KNOTWORK_CAD names the folder.

import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { arcLength } from "knotwork";
import { meshItems, read } from "knotwork/formats";
import { sharedPath } from "../support/shared.js";

const FOLDER = resolve(process.env.KNOTWORK_CAD ?? sharedPath("../cad"));
const { faultsOf } = await import(pathToFileURL(join(FOLDER, "check.mjs")).href);

export const FACTS = JSON.parse(readFileSync(join(FOLDER, "facts.json"), "utf8"));

/** The files with facts in "step" or "iges". */
export const cadFiles = (folder) => Object.keys(FACTS).filter((name) => name.startsWith(`${folder}/`));
export const cadBytes = (name) => readFileSync(join(FOLDER, name));

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

const mirrors = (m) =>
  m[0] * (m[5] * m[10] - m[6] * m[9]) - m[4] * (m[1] * m[10] - m[2] * m[9]) + m[8] * (m[1] * m[6] - m[2] * m[5]) < 0;

/** The corners of every triangle, with each occurrence in its place, as an STL would have them. */
export function placedCorners(meshes) {
  const corners = [];
  for (const { mesh, placements = [{ matrix: IDENTITY }] } of meshes) {
    const { positions: p, indices } = mesh;
    for (const { matrix: m } of placements) {
      const order = mirrors(m) ? [0, 2, 1] : [0, 1, 2];
      for (let i = 0; i < indices.length; i++) {
        const at = 3 * indices[i - (i % 3) + order[i % 3]];
        for (let c = 0; c < 3; c++)
          corners.push(m[c] * p[at] + m[4 + c] * p[at + 1] + m[8 + c] * p[at + 2] + m[12 + c]);
      }
    }
  }
  return Float32Array.from(corners);
}

/** What is wrong with a file's mesh and its free curves, in words, with the count of triangles and the warnings. */
export function examine(name) {
  const facts = FACTS[name];
  const { items, warnings } = read(cadBytes(name), { name, units: "mm" });
  const isCurve = ({ geometry }) => geometry.shape.net.axes.length === 1;
  const length = items.filter(isCurve).reduce((sum, { geometry }) => sum + arcLength(geometry), 0);
  const expected = facts.freeEdgeLength;
  const faults = Math.abs(length - expected) <= 1e-3 * expected ? [] : [`curves of length ${length}, not ${expected}`];
  if (!facts.faces) return { faults, triangles: 0, warnings };
  const options = { tolerance: facts.tolerance, angle: 0.5, onWarning: (message) => warnings.push(message) };
  const faces = items.filter((item) => !isCurve(item));
  const corners = placedCorners(meshItems(faces, options));
  return { faults: [...faults, ...faultsOf(corners, facts)], triangles: corners.length / 9, warnings };
}
