// Checks that the contenders agree, then times them in alternating rounds.

import { Bench } from "tinybench";

export interface Contender {
  name: string;
  run: () => void;
  /** The arrays that `run` fills. A contender without any is not compared. */
  results: ArrayLike<number>[];
  /** The difference that it may show from the first contender, relative to the largest value. */
  tolerance?: number;
}

export interface Workload {
  /** What a run yields: the times are divided by this. */
  points: number;
  contenders: Contender[];
}

/** Nanoseconds a point, by contender. */
export type Times = Record<string, number | undefined>;

const ROUNDS = 12;
const ROUND_MS = 40;
/** A shorter run is repeated within one timing: a browser's clock ticks only every 5 µs. */
const LEAST_MS = 0.2;

function checkAgreement([reference, ...others]: Contender[]): void {
  reference.run();
  for (const { name, run, results, tolerance = 1e-12 } of others) {
    run();
    results.forEach((result, k) => {
      const expected = reference.results[k];
      let largest = 0;
      let difference = 0;
      for (let i = 0; i < expected.length; i++) {
        largest = Math.max(largest, Math.abs(expected[i]));
        difference = Math.max(difference, Math.abs(expected[i] - result[i]));
      }
      if (!(difference <= tolerance * largest)) {
        throw new Error(`${name} differs from ${reference.name} by ${difference} in result ${k}`);
      }
    });
  }
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * Each contender's median in its best round. Other load on the machine comes and goes within a
 * second, and only ever adds time. The first round only warms up.
 */
export function race({ points, contenders }: Workload): Times {
  checkAgreement(contenders);
  const rounds = contenders.map((): number[] => []);
  const repeats = contenders.map(() => 1);
  for (let round = 0; round <= ROUNDS; round++) {
    const bench = new Bench({
      time: round === 0 ? 4 * ROUND_MS : ROUND_MS,
      iterations: 1,
      warmup: false,
      throws: true,
    });
    contenders.forEach(({ name, run }, k) => {
      const count = repeats[k];
      bench.add(
        name,
        () => {
          for (let i = 0; i < count; i++) run();
        },
        { async: false },
      );
    });
    bench.runSync().forEach(({ result }, k) => {
      if (result.state !== "completed") return;
      if (round === 0) repeats[k] = Math.ceil(LEAST_MS / result.latency.mean);
      else rounds[k].push((result.latency.p50 * 1e6) / repeats[k] / points);
    });
  }
  return Object.fromEntries(contenders.map(({ name }, k) => [name, Math.min(...rounds[k])]));
}
