// npm run bench -- cad FOLDER: STEP and IGES from bytes to meshes, beside Open CASCADE in wasm.
// The folder's facts.json maps the path of each file to { faces, tolerance }, in millimetres.

import { meshItems, read } from "knotwork/formats";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import loadOcct, { type Occt } from "occt-import-js";
import { figure, table } from "./report.js";

const ANGLE = 0.5;

interface Run {
  ms: number;
  /** With every instance counted, since the peer repeats them. */
  triangles: number;
}

interface Row {
  path: string;
  bytes: number;
  ours: Run;
  peer: Run;
}

const isIges = (path: string): boolean => /\.ige?s$/i.test(path);

function timed(work: () => number): Run {
  const start = performance.now();
  const triangles = work();
  return { ms: performance.now() - start, triangles };
}

function withKnotwork(bytes: Uint8Array, tolerance: number): number {
  const { items } = read(bytes, { units: "mm" });
  const meshes = [...meshItems(items, { tolerance, angle: ANGLE, onWarning: () => undefined })];
  return meshes.reduce((sum, { mesh, placements }) => sum + ((placements?.length ?? 1) * mesh.indices.length) / 3, 0);
}

function withPeer(occt: Occt, path: string, bytes: Uint8Array, tolerance: number): number {
  const { meshes = [] } = occt[isIges(path) ? "ReadIgesFile" : "ReadStepFile"](bytes, {
    linearUnit: "millimeter",
    linearDeflectionType: "absolute_value",
    linearDeflection: tolerance,
    angularDeflection: ANGLE,
  });
  const triangles = meshes.reduce((sum, { index }) => sum + index.array.length / 3, 0);
  if (triangles === 0) throw new Error("the peer made no triangle");
  return triangles;
}

function totalOf(name: string, rows: Row[]): string[] {
  const sum = (pick: (row: Row) => number): number => rows.reduce((total, row) => total + pick(row), 0);
  const [ours, peer] = [sum((row) => row.ours.ms), sum((row) => row.peer.ms)];
  const triangles = [sum((row) => row.ours.triangles), sum((row) => row.peer.triangles)];
  const counts = triangles.map((count) => count.toLocaleString("en-US"));
  return [
    name,
    figure(sum((row) => row.bytes) / 1e6),
    `${figure(peer / ours)}x`,
    figure(ours),
    figure(peer),
    ...counts,
  ];
}

/** Each file runs once on each side, in one process, as in a batch, STEP first. Loading the two libraries is not timed. */
export async function cadSection(folder: string): Promise<string> {
  const facts = JSON.parse(readFileSync(join(folder, "facts.json"), "utf8")) as Record<
    string,
    { faces: number; tolerance: number }
  >;
  const load = (): Promise<Occt> => loadOcct({ print: () => undefined, printErr: () => undefined });
  let occt = await load();
  const rows: Row[] = [];
  const notes: string[] = [];
  const files = Object.entries(facts).sort(([a], [b]) => +isIges(a) - +isIges(b));
  for (const [path, { faces, tolerance }] of files) {
    if (!(faces > 0)) continue;
    if (process.stderr.isTTY) process.stderr.write(`${path}\x1b[K\r`);
    const bytes = readFileSync(join(folder, path));
    let ours: Run | undefined;
    try {
      ours = timed(() => withKnotwork(bytes, tolerance));
      const peer = timed(() => withPeer(occt, path, bytes, tolerance));
      rows.push({ path, bytes: bytes.length, ours, peer });
    } catch (error) {
      notes.push(`${path}: ${ours ? "occt-import-js" : "knotwork"} failed: ${String(error)}`);
      // A trap leaves its heap in no known state.
      if (ours) occt = await load();
    }
  }
  const totals = ["STEP", "IGES"].flatMap((format) => {
    const all = rows.filter(({ path }) => isIges(path) === (format === "IGES"));
    // One file that is most of the peer's time would flatter knotwork.
    const half = all.reduce((sum, { peer }) => sum + peer.ms, 0) / 2;
    const own = all.filter(({ peer }) => all.length < 10 || peer.ms <= half);
    for (const { path } of all.filter((row) => !own.includes(row)))
      notes.push(`${path}: it alone is most of the peer's time`);
    return own.length > 0 ? [totalOf(`${format}, ${own.length} ${own.length > 1 ? "files" : "file"}`, own)] : [];
  });
  const header = ["MB", "ratio", "knotwork, ms", "occt-import-js, ms", "triangles", "its triangles"];
  const slowest = rows.sort((a, b) => b.ours.ms - a.ours.ms).slice(0, 10);
  return [
    table(["bytes to meshes", ...header], totals),
    table(
      ["knotwork's slowest", ...header],
      slowest.map((row) => totalOf(row.path, [row])),
    ),
    ...notes.map((note) => `Left out ${note}`),
  ].join("\n\n");
}
