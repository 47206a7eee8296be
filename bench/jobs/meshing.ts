// Meshing within a tolerance. No npm package keeps one, so these rows race only another build.
// KNOTWORK_PATCHES may name a folder with Newell's teapot and teacup.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Surface } from "knotwork";
import { read } from "knotwork/formats";
import { withBaseline, type Job, type Knotwork } from "./job.js";

function meshing(make: (library: Knotwork) => Surface[], tolerance: number): Job {
  return async () => ({
    points: 1,
    contenders: await withBaseline("index", (library: Knotwork) => {
      const surfaces = make(library);
      return () => library.tessellate(surfaces, { tolerance });
    }),
  });
}

function bumpy({ Surface }: Knotwork): Surface[] {
  const side = Array.from({ length: 12 }, (_, i) => i);
  return [
    new Surface({
      degree: [3, 3],
      points: side.map((i) => side.map((j) => [i, j, Math.sin(1.7 * i + 0.3) * Math.cos(2.3 * j + i)])),
      weights: side.map((i) => side.map((j) => 1.25 + 0.75 * Math.sin(5 * i + 3 * j))),
    }),
  ];
}

function patches(file: string): (library: Knotwork) => Surface[] {
  return ({ Surface }) =>
    read(readFileSync(file)).items.map(({ geometry }) => new Surface((geometry as Surface).toJSON()));
}

const folder = process.env.KNOTWORK_PATCHES;

export const jobs: Record<string, Job> = {
  "tessellate, a torus at 1e-3": meshing(({ torus }) => [torus({ radius: 2, tube: 0.5 })], 1e-3),
  "tessellate, a bumpy rational surface at 1e-2": meshing(bumpy, 1e-2),
  ...(folder && {
    "tessellate, the teapot at 1e-3": meshing(patches(join(folder, "teapot")), 1e-3),
    "tessellate, the teacup at 1e-2": meshing(patches(join(folder, "teacup")), 1e-2),
  }),
};
