// One large mesh on one thread and on a pool, in alternating rounds.

import type { Mesh } from "knotwork";
import { Pool } from "knotwork/parallel";
import { randomModel, toSurface } from "./models.js";
import { median, type Times } from "./race.js";

const SIDE = 2048;
const WARM_UP = 3;
const ROUNDS = 21;

export const OUTPUTS = ["new arrays", "reused shared arrays", "reused ordinary arrays"];

export async function raceWorkers(output: string): Promise<Times> {
  const surface = toSurface(randomModel([32, 32]));
  const pool = new Pool();
  const ordinary = surface.mesh(SIDE, SIDE);
  const shared = await pool.mesh(surface, SIDE, SIDE);
  if (!ordinary.normals.every((x, i) => x === shared.normals[i])) throw new Error("the pool's mesh differs");
  const out: Mesh | undefined = [undefined, shared, ordinary][OUTPUTS.indexOf(output)];
  const single: number[] = [];
  const pooled: number[] = [];
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    const start = performance.now();
    // One thread is fastest on ordinary arrays.
    surface.mesh(SIDE, SIDE, { out: out && ordinary });
    const middle = performance.now();
    await pool.mesh(surface, SIDE, SIDE, { out });
    pooled.push(performance.now() - middle);
    single.push(middle - start);
  }
  return { single: median(single.slice(WARM_UP)), pool: median(pooled.slice(WARM_UP)) };
}
