// The workloads of docs/performance.md. All go through the public API and, but for one, into reused arrays.

import { allocate, Basis, type BatchOptions, type Mesh } from "knotwork";
import {
  gridParameters,
  pointList,
  randomModel,
  randomNumbers,
  toCurve,
  toSurface,
  toVolume,
  type Model,
} from "./models.js";
import type { Peer } from "./peers/peer.js";
import type { Contender, Workload } from "./race.js";

export type Peers = Record<string, Peer>;

type Options = Pick<BatchOptions, "out" | "backend">;

/** With `inPlace`, a run takes its input from linear memory too. */
type Run = (options: Options, inPlace: boolean) => unknown;

/** Each input as an ordinary array, and as one in linear memory. */
function twoWays(values: Float64Array): (inPlace: boolean) => Float64Array {
  const copy = allocate(Float64Array, values.length);
  copy.set(values);
  return (inPlace) => (inPlace ? copy : values);
}

/** The kernel, into doubles, into floats and in place; the fallback; and a fill of the same output. */
export function ours(length: number, run: Run): Contender[] {
  const contender = (name: string, options: Required<Options>, tolerance?: number): Contender => ({
    name,
    run: () => void run(options, name === "in place"),
    results: [options.out],
    tolerance,
  });
  const written = new Float64Array(length);
  return [
    contender("wasm", { out: new Float64Array(length), backend: "wasm" }),
    contender("float32", { out: new Float32Array(length), backend: "wasm" }, 2 ** -24),
    contender("in place", { out: allocate(Float64Array, length), backend: "wasm" }),
    contender("fallback", { out: new Float64Array(length), backend: "ts" }),
    { name: "write", run: () => void written.fill(0), results: [] },
  ];
}

/** `run` against every peer that can evaluate the model at the same parameters. */
export function against(peers: Peers, model: Model, parameters: Float64Array, run: Run, derivative = false): Workload {
  const points = parameters.length / model.size.length;
  const contenders = ours(points * model.dimension, run);
  for (const [name, peer] of Object.entries(peers)) {
    const evaluate = peer.evaluator(model, derivative);
    const out = new Float64Array(points * model.dimension);
    if (evaluate)
      contenders.push({
        name,
        run: () => {
          evaluate(parameters, out);
        },
        results: [out],
      });
  }
  return { points, contenders };
}

export function sample(peers: Peers, model = randomModel([64]), count = 100_000, derivative = false): Workload {
  const curve = toCurve(model);
  return against(
    peers,
    model,
    gridParameters([count]),
    (options) => curve.sample(count, { ...options, derivative: +derivative }),
    derivative,
  );
}

/** `sample` without `out`, as the README's first example calls it. The peers get a new array for each run too. */
export function sampleIntoNew(peers: Peers): Workload {
  const count = 100_000;
  const model = randomModel([64]);
  const curve = toCurve(model);
  const us = gridParameters([count]);
  const contender = (name: string, make: () => Float64Array): Contender => {
    const results = [make()];
    return { name, run: () => void (results[0] = make()), results };
  };
  const contenders = [
    contender("wasm", () => curve.sample(count, { backend: "wasm" })),
    contender("fallback", () => curve.sample(count, { backend: "ts" })),
  ];
  const written = contender("write", () => new Float64Array(3 * count).fill(1));
  contenders.push({ ...written, results: [] });
  for (const [name, peer] of Object.entries(peers)) {
    const evaluate = peer.evaluator(model, false);
    if (!evaluate) continue;
    contenders.push(
      contender(name, () => {
        const out = new Float64Array(3 * count);
        evaluate(us, out);
        return out;
      }),
    );
  }
  return { points: count, contenders };
}

export function random(peers: Peers, model = randomModel([64])): Workload {
  const curve = toCurve(model);
  const us = twoWays(randomNumbers(100_000));
  return against(peers, model, us(false), (options, inPlace) => curve.evaluate(us(inPlace), options));
}

export function grid(peers: Peers, model = randomModel([32, 32]), side = 512, derivative = false): Workload {
  const surface = toSurface(model);
  const run = (options: Options): unknown => surface.grid(side, side, { ...options, derivative: [+derivative, 0] });
  return against(peers, model, gridParameters([side, side]), run, derivative);
}

/** What a peer's user has to write around it to get the same mesh. */
function connect(side: number, parameters: Float64Array, { uvs, indices }: Mesh): void {
  uvs.set(parameters);
  for (let i = 0, at = 0; i < side - 1; i++) {
    for (let corner = i * side; corner < (i + 1) * side - 1; corner++, at += 6) {
      indices[at] = indices[at + 3] = corner;
      indices[at + 1] = corner + side;
      indices[at + 2] = indices[at + 4] = corner + side + 1;
      indices[at + 5] = corner + 1;
    }
  }
}

export function mesh(peers: Peers): Workload {
  const side = 256;
  const model = randomModel([32, 32]);
  const surface = toSurface(model);
  const parameters = gridParameters([side, side]);
  const contender = (name: string, run: (out: Mesh) => unknown, out = surface.mesh(side, side)): Contender => {
    const results = [out.positions, out.uvs, out.indices, out.normals];
    for (const array of results) array.fill(0);
    // three's normals come from differences, and on this crumpled surface some are far off.
    return {
      name,
      run: () => void run(out),
      results: name === "three" ? results.slice(0, 3) : results,
      tolerance: 1e-4,
    };
  };
  const contenders = [
    contender("wasm", (out) => surface.mesh(side, side, { out, backend: "wasm" })),
    contender("in place", (out) => surface.mesh(side, side, { out, backend: "wasm" }), {
      positions: allocate(Float32Array, 3 * side * side),
      normals: allocate(Float32Array, 3 * side * side),
      uvs: allocate(Float32Array, 2 * side * side),
      indices: allocate(Uint32Array, 6 * (side - 1) ** 2),
    }),
    contender("fallback", (out) => surface.mesh(side, side, { out, backend: "ts" })),
    {
      ...contender("write", (out) => [out.positions, out.normals, out.uvs, out.indices].map((array) => array.fill(0))),
      results: [],
    },
  ];
  for (const [name, peer] of Object.entries(peers)) {
    const mesher = peer.mesher?.(model);
    if (!mesher) continue;
    contenders.push(
      contender(name, (out) => {
        mesher(parameters, out.positions, out.normals);
        connect(side, parameters, out);
      }),
    );
  }
  return { points: side * side, contenders };
}

export function scatter(peers: Peers): Workload {
  const model = randomModel([32, 32]);
  const surface = toSurface(model);
  const uvs = twoWays(randomNumbers(200_000));
  return against(peers, model, uvs(false), (options, inPlace) => surface.evaluate(uvs(inPlace), options));
}

export function volume(peers: Peers): Workload {
  const model = randomModel([12, 12, 12]);
  const spline = toVolume(model);
  return against(peers, model, gridParameters([48, 48, 48]), (options) => spline.grid(48, 48, 48, options));
}

export async function many(): Promise<Workload> {
  const { CubicBezierCurve, Vector2 } = await import("three");
  const [count, samples] = [10_000, 16];
  const points = randomNumbers(count * 8);
  const polygons = twoWays(points);
  const matrix = new Basis({ degree: 3, count: 4 }).matrix(samples);
  const corner = (at: number): InstanceType<typeof Vector2> => new Vector2(points[at], points[at + 1]);
  const curves = Array.from(
    { length: count },
    (_, i) => new CubicBezierCurve(corner(8 * i), corner(8 * i + 2), corner(8 * i + 4), corner(8 * i + 6)),
  );
  const ts = gridParameters([samples]);
  const out = new Float64Array(count * samples * 2);
  const point = new Vector2();
  const run = (): void => {
    let at = 0;
    for (const curve of curves) {
      for (let j = 0; j < samples; j++) {
        curve.getPoint(ts[j], point);
        out[at++] = point.x;
        out[at++] = point.y;
      }
    }
  };
  return {
    points: count * samples,
    contenders: [
      ...ours(out.length, (options, inPlace) => matrix.apply(polygons(inPlace), { ...options, dimension: 2 })),
      { name: "three", run, results: [out] },
    ],
  };
}

/** The peers read their control points afresh at each call, so a move costs them nothing. */
export function edit(peers: Peers): Workload {
  const model = randomModel([16]);
  const points = pointList(model);
  let curve = toCurve(model);
  return against(peers, model, gridParameters([256]), (options) => {
    // A move to the same place costs what any move does, and keeps the answers comparable.
    points[7][1] = model.points[7 * 3 + 1];
    curve = curve.with({ points });
    return curve.sample(256, options);
  });
}

export function point(peers: Peers): Workload {
  const model = randomModel([64]);
  const curve = toCurve(model);
  const us = gridParameters([100_000]);
  const out = new Float64Array(3 * us.length);
  const target = [0.5, 0.5, 0.5];
  const run = (): void => {
    for (let i = 0, at = 0; i < us.length; i++, at += 3) {
      curve.point(us[i], target);
      out[at] = target[0];
      out[at + 1] = target[1];
      out[at + 2] = target[2];
    }
  };
  const { points, contenders } = against(peers, model, us, () => undefined);
  return {
    points,
    contenders: [{ name: "wasm", run, results: [out] }, ...contenders.filter(({ name }) => name in peers)],
  };
}
