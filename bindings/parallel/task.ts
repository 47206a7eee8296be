// What a worker is asked to do, and how it does it.

import { Axis } from "../backend/axis.js";
import type { FloatArray, Mesh, Rows } from "../backend/backend.js";
import { Net } from "../backend/net.js";
import { useKernelModule } from "../backend/wasm/load.js";
import { evaluateGrid, evaluateList, sampleCurve } from "../spline/batch.js";
import { MESH_ARRAYS, meshSurface } from "../spline/mesh.js";
import type { AnyOptions } from "../spline/options.js";
import { weigh } from "./ballast.js";

export type Call =
  | { kind: "evaluate"; parameters: FloatArray; total: number }
  | { kind: "sample"; count: number }
  | { kind: "grid"; axes: readonly unknown[] }
  | { kind: "mesh"; nu: number; nv: number };

/** A batch has one array, and a mesh four. */
export type Arrays = (FloatArray | Uint32Array)[];

/** Some rows of one spline's result. */
export interface Piece {
  /** As plain data. Left out if it is the one from the worker's last piece. */
  net: Pick<Net, "axes" | "dimension" | "points" | "weights"> | undefined;
  call: Call;
  rows: Rows;
  /** Where to write. Without it, the worker makes arrays of its own. */
  out: Arrays | undefined;
}

export interface Task {
  /** Comes with a worker's first task, so that it compiles nothing. */
  module: WebAssembly.Module | undefined;
  options: AnyOptions;
  pieces: Piece[];
  /** The size of the shared buffers among them that this worker has not seen before. */
  sharedBytes: number;
}

export function isShared({ buffer }: ArrayBufferView): boolean {
  return typeof SharedArrayBuffer !== "undefined" && buffer instanceof SharedArrayBuffer;
}

export function toMesh([positions, normals, uvs, indices]: Arrays): Mesh {
  return { positions, normals, uvs, indices } as Mesh;
}

export function fromMesh(mesh: Mesh): Arrays {
  return MESH_ARRAYS.map((key) => mesh[key]);
}

function compute(net: Net, { call, rows, out }: Piece, given: AnyOptions): Arrays {
  if (call.kind === "mesh")
    return fromMesh(meshSurface(net, call.nu, call.nv, { ...given, out: out && toMesh(out) }, rows));
  const options = { ...given, out: out?.[0] as FloatArray | undefined };
  if (call.kind === "sample") return [sampleCurve(net, call.count, options, rows)];
  if (call.kind === "grid") return [evaluateGrid(net, call.axes, options, rows)];
  return [evaluateList(net, call.parameters, options, { from: rows.from, total: call.total })];
}

let lastNet: Net | undefined;

/** Returns, for each piece, the arrays that the caller does not have yet. */
export function perform({ module, options, pieces, sharedBytes }: Task, transfer: ArrayBuffer[]): Arrays[] {
  // Every net is taken in before anything can throw, since the caller counts on which came last.
  const nets = pieces.map(({ net }) => {
    const axes = net?.axes.map(({ degree, knots, periodic }) => new Axis(degree, knots, periodic));
    if (net && axes) lastNet = new Net(axes, net.dimension, net.points, net.weights);
    return lastNet as Net;
  });
  weigh(sharedBytes);
  if (module) useKernelModule(module);
  return pieces.map((piece, k) => {
    const arrays = compute(nets[k], piece, options);
    if (arrays.every(isShared)) return [];
    for (const { buffer } of arrays) transfer.push(buffer as ArrayBuffer);
    return arrays;
  });
}
