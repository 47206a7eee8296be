// One input, from its bytes to its output. It runs on the main thread or in a worker alike.

import { createReadStream, readFileSync, statSync } from "node:fs";
import { kernelStatus } from "../../bindings/backend/wasm/load.js";
import { meshItems } from "../formats/mesh.js";
import { counted, type Item, type Model, type NamedMesh } from "../formats/model.js";
import { checkFileSize } from "../formats/read/decode.js";
import { read } from "../formats/read/index.js";
import { scaler } from "../formats/scaled.js";
import { turnedOver } from "../formats/trims.js";
import { writeMeshes, writeSamples, writeSplines } from "../formats/write/index.js";
import { fitTable } from "./fit.js";
import { describe, type Info } from "./info.js";
import { bodiesText } from "./info-parts.js";
import { explain, withFlags } from "./messages.js";
import { writeOutput } from "./output.js";
import type { Context, Product } from "./product.js";
import { sectionOf } from "./section.js";
import { STANDARD, type CommandName, type Settings } from "./settings.js";

export interface Job {
  command: CommandName;
  source: string;
  target: string;
  settings: Settings;
  /** How much of it is done, from 0 to 1, in memory that threads share. */
  share: Float64Array;
}

export interface Outcome {
  warnings: string[];
  /** What was made; */
  summary?: string;
  info?: Info;
  /** or why nothing was, with the file's name. */
  error?: string;
}

export function labelOf(source: string): string {
  return source === STANDARD ? "standard input" : source;
}

async function readBytes(source: string): Promise<Uint8Array> {
  const stats = source === STANDARD ? undefined : statSync(source);
  checkFileSize(stats?.size ?? 0);
  if (stats?.isFile()) return readFileSync(source);
  // A pipe has no size, and may have no end.
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of (stats ? createReadStream(source) : process.stdin) as AsyncIterable<Buffer>) {
    checkFileSize((size += chunk.length));
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function flipped(items: readonly Item[]): Item[] {
  const mirror = scaler((x, axis) => (axis === 1 ? 0 - x : x));
  return items.map((item) => Object.assign(mirror(item), { yDown: item.yDown ? undefined : true }));
}

function mesh(
  items: Item[],
  { grid, tolerance, angle, ignoreTrims, skipBroken, format, flipY, up, recenter, origin }: Settings,
  { onWarning, onProgress }: Context,
): Product {
  const start = performance.now();
  const meshes = meshItems(flipY ? items.map(turnedOver) : items, {
    grid,
    tolerance,
    angle: angle && (angle * Math.PI) / 180,
    recenter,
    origin,
    ignoreTrims,
    skipBroken,
    onWarning,
    onProgress: (done, total) => void onProgress(done / total),
  });
  const prepared = performance.now() - start;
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
  return {
    chunks: writeMeshes(
      { [Symbol.iterator]: tallied },
      { format: format as never, weld: grid === undefined, up, onWarning },
    ),
    summary: () =>
      `${bodiesText(totals.bodies, totals.instances)}${counted(totals.surfaces, "surface")}, ${counted(totals.vertices, "vertex", "vertices")}, ${counted(totals.triangles, "triangle")}, in ${totals.time.toFixed(1)} ms on ${kernelStatus().backend}`,
  };
}

function sample(items: Item[], settings: Settings, { onWarning, onProgress }: Context): Product {
  const { count, spacing, tolerance, grid, derivatives, withParameters, ignoreTrims, skipBroken, format } = settings;
  let points = 0;
  const options = {
    count,
    spacing,
    tolerance,
    grid,
    derivatives,
    withParameters,
    ignoreTrims,
    skipBroken,
    onWarning,
    format: format as never,
  };
  return {
    chunks: writeSamples(items, { ...options, onProgress: (done, total) => void onProgress(done / (points = total)) }),
    summary: () => counted(points, "point"),
  };
}

function convert(
  items: Item[],
  { format, tolerance, ignoreTrims, skipBroken }: Settings,
  { onWarning }: Context,
): Product {
  if ((format === "dxf" || format === "obj" || format === "step") && items.some(({ yDown }) => yDown)) {
    onWarning(`its y points down and that of ${format.toUpperCase()} up, so it will look mirrored (see --flip-y)`);
  }
  return {
    chunks: writeSplines(items, { format: format as never, tolerance, ignoreTrims, skipBroken, onWarning }),
    summary: () => `read ${counted(items.length, "spline")}`,
  };
}

/** A function of its own, so that the file's bytes are let go before anything is written. */
async function readModel(
  source: string,
  { encoding, skipBroken, units, paperSpace, hatches }: Settings,
): Promise<Model> {
  return read(await readBytes(source), { encoding, skipBroken, units, paperSpace, hatches });
}

/** Never rejects: a fault is part of the outcome, so that a batch goes on. */
export async function runJob(job: Job): Promise<Outcome> {
  const { command, source, target, settings } = job;
  const warnings = new Set<string>();
  const context = {
    onWarning: (message: string) => void warnings.add(withFlags(message)),
    onProgress: (share: number) => void (job.share[0] = share),
  };
  try {
    let product: Product;
    if (command === "fit") product = fitTable(await readBytes(source), source, settings, context);
    else {
      const model = await readModel(source, settings);
      for (const warning of model.warnings) context.onWarning(warning);
      if (command === "info") {
        const info = describe(labelOf(source), { ...model, warnings: [...warnings] });
        return { info, warnings: info.warnings };
      }
      product = { mesh, sample, convert, section: sectionOf }[command](
        settings.flipY ? flipped(model.items) : model.items,
        settings,
        context,
      );
    }
    await writeOutput(target, product.chunks);
    return { summary: product.summary(), warnings: [...warnings] };
  } catch (error) {
    return { error: explain(error, labelOf(source)), warnings: [...warnings] };
  }
}
