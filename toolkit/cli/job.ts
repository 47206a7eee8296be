// One input, from its bytes to its output. It runs on the main thread or in a worker alike.

import { createReadStream, readFileSync, statSync } from "node:fs";
import { kernelStatus } from "../../bindings/backend/wasm/load.js";
import { counted } from "../formats/counted.js";
import { meshItems } from "../formats/mesh.js";
import { kindOf, type Item, type Model, type NamedMesh } from "../formats/model.js";
import { checkFileSize } from "../formats/read/decode.js";
import { read } from "../formats/read/index.js";
import { scaler } from "../formats/scaled.js";
import { turnedOver } from "../formats/trims.js";
import { MILLIMETRES, unitText } from "../formats/units.js";
import { writeMeshes, writeSamples, writeSplines } from "../formats/write/index.js";
import { fitTable } from "./fit.js";
import { describe, infoText } from "./info.js";
import { bodiesText } from "./info-parts.js";
import { readPipe } from "./inputs.js";
import { explain, labelOf, withFlags } from "./messages.js";
import { writeOutput } from "./output.js";
import type { Context, Product } from "./product.js";
import { sectionOf } from "./section.js";
import type { CommandName, Settings } from "./settings.js";

const UNIT_WORDS: Readonly<Record<string, string | undefined>> = {
  cm: "centimetres",
  m: "metres",
  in: "inches",
  ft: "feet",
};

export interface Job {
  command: CommandName;
  source: string;
  /** The bytes of standard input, which a worker cannot read. */
  input?: Uint8Array<ArrayBuffer>;
  target: string;
  settings: Settings;
  /** How much of it is done, from 0 to 1, in memory that threads share. */
  done: Float64Array;
}

export interface Outcome {
  warnings: string[];
  /** What was made; */
  summary?: string;
  /** or what `info` prints; */
  description?: string;
  /** or why nothing was, with the file's name. */
  error?: string;
}

async function readBytes(job: Job): Promise<Uint8Array> {
  const { source, input } = job;
  // The job outlives the reading, and must not keep the bytes alive.
  job.input = undefined;
  if (input) return input;
  const stats = statSync(source);
  checkFileSize(stats.size);
  return stats.isFile() ? readFileSync(source) : readPipe(createReadStream(source));
}

function flipped(items: readonly Item[]): Item[] {
  const mirror = scaler((x, axis) => (axis === 1 ? 0 - x : x));
  return items.map((item) => Object.assign(mirror(item), { yDown: item.yDown ? undefined : true }));
}

/** STL and OBJ hold bare numbers, which slicers take for millimetres. The writers warn of scaled and mixed units. */
function warnOfOtherUnit(items: readonly Item[], format: string, warn: Context["onWarning"]): void {
  const surfaces = items.filter((item) => kindOf(item) === "surface" && item.units);
  const [unit, other] = new Set(surfaces.map(unitText));
  if (!unit || other || unit === "mm" || !MILLIMETRES.has(unit)) return;
  warn(
    `${format.toUpperCase()} has no unit, and the model is in ${UNIT_WORDS[unit] ?? unit}; --units mm gives the millimetres that slicers expect`,
  );
}

function mesh(items: Item[], settings: Settings, { onWarning, onProgress }: Context): Product {
  const { grid, tolerance, ignoreTrims, skipBroken, format, flipY, up, recenter, origin, units } = settings;
  const angle = settings.angle && (settings.angle * Math.PI) / 180;
  const options = { grid, tolerance, angle, recenter, origin, ignoreTrims, skipBroken, onWarning, onProgress };
  const start = performance.now();
  const meshes = meshItems(flipY ? turnedOver(items) : items, options);
  const prepared = performance.now() - start;
  if (units === undefined && (format === "stl" || format === "obj")) warnOfOtherUnit(items, format, onWarning);
  let totals = { surfaces: 0, bodies: 0, instances: 0, vertices: 0, triangles: 0, time: 0 };
  function* tallied(): Generator<NamedMesh> {
    totals = { surfaces: 0, bodies: 0, instances: 0, vertices: 0, triangles: 0, time: prepared };
    let asked = performance.now();
    for (const named of meshes) {
      totals.time += performance.now() - asked;
      totals.vertices += named.mesh.positions.length / 3;
      totals.triangles += named.mesh.indices.length / 3;
      if (named.mesh.indices.length === 0) onWarning(`${JSON.stringify(named.name)} has no area, and so no triangle`);
      // A warning, since the summary is not shown in a pipe or with --quiet.
      if (recenter && totals.surfaces === 0 && named.origin?.some((x) => x !== 0))
        onWarning(`moved the point ${named.origin.join(",")} to the origin (--origin moves other files alike)`);
      totals.surfaces += named.faces?.length ?? 1;
      totals.bodies += named.placements ? 1 : 0;
      totals.instances += named.placements?.length ?? 0;
      yield named;
      asked = performance.now();
    }
  }
  const weld = grid === undefined;
  return {
    chunks: writeMeshes({ [Symbol.iterator]: tallied }, { format: format as never, weld, up, onWarning }),
    summary: () =>
      `${bodiesText(totals.bodies, totals.instances)}${counted(totals.surfaces, "surface")}, ${counted(totals.vertices, "vertex", "vertices")}, ${counted(totals.triangles, "triangle")}, in ${totals.time.toFixed(1)} ms on ${kernelStatus().backend}`,
  };
}

function sample(items: Item[], settings: Settings, { onWarning, onProgress }: Context): Product {
  const { count, spacing, tolerance, grid, derivatives, withParameters, ignoreTrims, skipBroken, format } = settings;
  let points = 0;
  const options = { count, spacing, tolerance, grid, derivatives, withParameters, ignoreTrims, skipBroken, onWarning };
  const countPoints = (done: number, total: number): void => void onProgress(done, (points = total));
  return {
    chunks: writeSamples(items, { ...options, format: format as never, onProgress: countPoints }),
    summary: () => counted(points, "point"),
  };
}

function convert(items: Item[], settings: Settings, { onWarning }: Context): Product {
  const { format, tolerance, ignoreTrims, skipBroken } = settings;
  if ((format === "dxf" || format === "obj" || format === "step") && items.some(({ yDown }) => yDown)) {
    onWarning(`its y points down and that of ${format.toUpperCase()} up, so it will look mirrored (see --flip-y)`);
  }
  return {
    chunks: writeSplines(items, { format: format as never, tolerance, ignoreTrims, skipBroken, onWarning }),
    summary: () => `read ${counted(items.length, "spline")}`,
  };
}

/** A function of its own, so that the file's bytes are let go before anything is written. */
async function readModel(job: Job): Promise<Model> {
  const { encoding, skipBroken, units, hidden, paperSpace, hatches } = job.settings;
  return read(await readBytes(job), { encoding, skipBroken, units, hidden, paperSpace, hatches });
}

/** Never rejects: a fault is part of the outcome, so that a batch goes on. */
export async function runJob(job: Job, write: typeof writeOutput = writeOutput): Promise<Outcome> {
  const { command, source, target, settings } = job;
  const warnings = new Set<string>();
  const context = {
    onWarning: (message: string) => void warnings.add(withFlags(message)),
    onProgress: (done: number, total: number) => void (job.done[0] = done / total),
  };
  try {
    let product: Product;
    if (command === "fit") product = fitTable(await readBytes(job), source, settings, context);
    else {
      const model = await readModel(job);
      for (const warning of model.warnings) context.onWarning(warning);
      if (command === "info") {
        const info = describe(labelOf(source), { ...model, warnings: [...warnings] });
        return { description: settings.json ? JSON.stringify(info) : infoText(info), warnings: info.warnings };
      }
      const items = settings.flipY ? flipped(model.items) : model.items;
      product = { mesh, sample, convert, section: sectionOf }[command](items, settings, context);
    }
    await write(target, product.chunks);
    return { summary: product.summary(), warnings: [...warnings] };
  } catch (error) {
    return { error: explain(error, labelOf(source)), warnings: [...warnings] };
  }
}
