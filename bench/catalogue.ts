// Every row of the benchmark, by name, with its targets: ratios to the fastest peer.

import { randomModel } from "./models.js";
import type { Workload } from "./race.js";
import * as workloads from "./workloads.js";
import type { Peers } from "./workloads.js";

export interface Entry {
  make: (peers: Peers) => Workload | Promise<Workload>;
  must?: number;
  aim?: number;
}

export const main: Record<string, Entry> = {
  sample: { make: workloads.sample, must: 20, aim: 40 },
  "sample-new": { make: workloads.sampleIntoNew },
  random: { make: workloads.random, must: 20, aim: 40 },
  grid: { make: workloads.grid, must: 50, aim: 100 },
  mesh: { make: workloads.mesh, must: 80, aim: 200 },
  scatter: { make: workloads.scatter, must: 12, aim: 25 },
  many: { make: workloads.many, must: 3, aim: 6 },
  edit: { make: workloads.edit, must: 4, aim: 10 },
  point: { make: workloads.point, must: 2.5, aim: 5 },
  "degree-20": { make: (peers) => workloads.sample(peers, randomModel([21], 20, 3, false), 20_000) },
  volume: { make: workloads.volume },
};

export const DEGREES = [1, 2, 3, 4, 5, 6, 7];

/** The rows of the `others` table. Each has a column for every degree. */
export const variants = ["curve", "grid"].flatMap((kind) =>
  [false, true].flatMap((derivative) =>
    [2, 3].flatMap((dimension) =>
      [false, true].map((rational) => ({
        name: `${kind}${derivative ? " d/du" : ""}, ${dimension}D${rational ? " rational" : ""}`,
        make: (peers: Peers, degree: number): Workload =>
          kind === "curve"
            ? workloads.sample(peers, randomModel([64], degree, dimension, rational), 100_000, derivative)
            : workloads.grid(peers, randomModel([32, 32], degree, dimension, rational), 256, derivative),
      })),
    ),
  ),
);

/** The rows of the `measure` table. */
export const MEASUREMENTS = [
  "length, as accurate",
  "length, promised as accurate",
  "flatten",
  "tessellate",
  "200 nearest points on the curve",
  "1 nearest point on the surface",
] as const;
