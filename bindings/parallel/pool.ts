import type { FloatArray, Mesh } from "../backend/backend.js";
import type { Net } from "../backend/net.js";
import { kernelStatus } from "../backend/wasm/load.js";
import { checkInteger, checkObject, isList, wrongType } from "../spline/check.js";
import type { Curve } from "../spline/curve.js";
import type { MeshOptions } from "../spline/mesh.js";
import { BatchRequest, type AnyOptions, type BatchOptions } from "../spline/options.js";
import { netOf, type Numbers } from "../spline/spline.js";
import type { Surface } from "../spline/surface.js";
import type { Volume } from "../spline/volume.js";
import { evaluateJob, gridJob, meshJob, sampleJob, type Job } from "./job.js";
import { spread, type Control } from "./spread.js";
import { toMesh, type Arrays } from "./task.js";
import { Threads, type Spawn } from "./threads.js";

export interface PoolOptions {
  /** By default, one for each core. */
  workers?: number;
  /** The URL of `knotwork/parallel/worker`, or in Node its path, for a host that forbids the usual ways to start it. */
  script?: string | URL;
}

export type ParallelOptions<Out extends FloatArray = FloatArray> = BatchOptions<number | Numbers, Out> & Control;
export type ParallelMeshOptions = MeshOptions & Control;

/** One result for one spline, and a list of them for a list. */
type Each<Given, Result> = Given extends readonly unknown[] ? Result[] : Result;
type OneOrMore<T> = T | readonly T[];

const MAX_WORKERS = 256;

/** What the pools of Node and of browsers share: all but how a worker starts. */
export class WorkerPool {
  readonly #threads: Threads;

  /** @internal */
  constructor(options: PoolOptions, cores: number, spawnFrom: (script: PoolOptions["script"]) => Spawn) {
    const { workers = Math.min(cores, MAX_WORKERS), script } = checkObject("options", options);
    this.#threads = new Threads(spawnFrom(script), checkInteger("workers", workers, 1, MAX_WORKERS));
  }

  /** @internal As in `Spline`. */
  get __v_skip(): boolean {
    return true;
  }

  /** `spline.evaluate`, for one spline or for each of a list. */
  evaluate<Given extends OneOrMore<Curve | Surface | Volume>, Out extends FloatArray = Float64Array>(
    splines: Given,
    parameters: Numbers,
    options: ParallelOptions<Out> = {},
  ): Promise<Each<Given, NoInfer<Out>>> {
    return this.#run(splines, [1, 2, 3], options, (net) => evaluateJob(net, parameters, options));
  }

  /** `curve.sample`, for one curve or for each of a list. */
  sample<Given extends OneOrMore<Curve>, Out extends FloatArray = Float64Array>(
    curves: Given,
    n: number,
    options: ParallelOptions<Out> = {},
  ): Promise<Each<Given, NoInfer<Out>>> {
    return this.#run(curves, [1], options, (net) => sampleJob(net, n, options));
  }

  /** `spline.grid`, for one spline or for each of a list. `axes` has a count or a list of parameters for each axis. */
  grid<Given extends OneOrMore<Surface | Volume>, Out extends FloatArray = Float64Array>(
    splines: Given,
    axes: readonly (Numbers | number)[],
    options: ParallelOptions<Out> = {},
  ): Promise<Each<Given, NoInfer<Out>>> {
    return this.#run(splines, [2, 3], options, (net) => gridJob(net, axes, options));
  }

  /** `surface.mesh`, for one surface or for each of a list. */
  mesh<Given extends OneOrMore<Surface>>(
    surfaces: Given,
    nu: number,
    nv: number,
    options: ParallelMeshOptions = {},
  ): Promise<Each<Given, Mesh>> {
    return this.#run(surfaces, [2], options, (net) => meshJob(net, nu, nv, options.out));
  }

  /** Stops the workers, and rejects the calls that are under way. */
  close(): void {
    this.#threads.close();
  }

  async #run<Result>(
    given: unknown,
    ranks: number[],
    options: Omit<AnyOptions, "out"> & Control & { out?: unknown },
    makeJob: (net: Net) => Job,
  ): Promise<Result> {
    const { derivative, outside, algorithm, backend, out, signal, onProgress } = checkObject("options", options);
    if (signal !== undefined && !(signal instanceof AbortSignal)) throw wrongType("signal", "an AbortSignal", signal);
    if (onProgress !== undefined && typeof onProgress !== "function")
      throw wrongType("onProgress", "a function", onProgress);
    const many = Array.isArray(given);
    if (many && out !== undefined) throw wrongType("out", "left out for a list of splines", out);
    const nets = many
      ? given.map((spline, i) => netOf(`splines[${i}]`, spline, ranks))
      : [netOf("spline", given, ranks)];
    // A list from a framework's state is a proxy, which cannot be sent.
    const common = {
      derivative: isList(derivative) ? Array.from(derivative) : derivative,
      outside,
      algorithm,
      backend,
    };
    for (const net of nets) new BatchRequest(net, common);
    // The workers must round as this thread would, even if they could run wasm where it cannot.
    if (kernelStatus().backend === "ts" && backend !== "wasm") common.backend = "ts";
    const jobs = nets.map(makeJob);
    await spread(this.#threads, jobs, common, options);
    const results = jobs
      .map((job) => job.out as Arrays)
      .map((arrays) => out ?? (arrays.length > 1 ? toMesh(arrays) : arrays[0]));
    return (many ? results : results[0]) as Result;
  }
}
