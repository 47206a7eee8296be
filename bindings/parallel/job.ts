// Validates one spline's part of a call, as the single-threaded method would, and says how its
// result divides into rows.

import type { Mesh, Rows } from "../backend/backend.js";
import type { Net } from "../backend/net.js";
import { countPoints, evaluateList, readGrid } from "../spline/batch.js";
import { checkInteger, checkList, copyFinite, isFloatArray, isList, wrongValue } from "../spline/check.js";
import { MAX_OUTPUT } from "../spline/limits.js";
import { checkMeshSize, MESH_ARRAYS, meshLengths, readMeshOut } from "../spline/mesh.js";
import { apartFrom, BatchRequest, checkOutputSize, readOut, type AnyOptions } from "../spline/options.js";
import { fromMesh, isShared, type Arrays, type Call } from "./task.js";

export interface Job {
  net: Net;
  rows: number;
  pointsPerRow: number;
  /** The caller's arrays, if any were given. */
  out: Arrays | undefined;
  /** The length of each array's part that holds the first `rows` rows. */
  lengths(rows: number): number[];
  call(rows: Rows, transfer: ArrayBuffer[]): Call;
}

function batchJob(net: Net, options: AnyOptions, rows: number, pointsPerRow: number, call: Job["call"]): Job {
  const lengths = (count: number): number[] => [count * pointsPerRow * net.dimension];
  checkOutputSize(lengths(rows)[0]);
  return {
    net,
    rows,
    pointsPerRow,
    out: options.out === undefined ? undefined : [readOut(options.out, lengths(rows)[0])],
    lengths,
    call,
  };
}

/** A copy that can be sent. Sending a view would clone the whole of its buffer. */
function slice(list: ArrayLike<unknown>, from = 0, to = list.length): ArrayLike<unknown> {
  return (list as unknown[]).slice(from, to);
}

export function evaluateJob(net: Net, parameters: unknown, options: AnyOptions): Job {
  const total = countPoints(net, parameters);
  const rank = net.axes.length;
  const given = parameters as ArrayLike<unknown>;
  const list = isFloatArray(options.out) ? apartFrom(options.out, given) : given;
  return batchJob(net, options, total, 1, ({ from, to }, transfer) => {
    if (isFloatArray(list) && isShared(list))
      return { kind: "evaluate", parameters: list.subarray(from * rank, to * rank), total };
    const part = slice(list, from * rank, to * rank);
    const copy = isFloatArray(part) ? part : new Float64Array(part.length);
    // What is not a number may not survive the trip, so its error is raised here.
    if (copy !== part && !copyFinite(part, copy as Float64Array, 0))
      evaluateList(net, part, { ...options, out: undefined }, { from, total });
    transfer.push(copy.buffer as ArrayBuffer);
    return { kind: "evaluate", parameters: copy, total };
  });
}

export function sampleJob(net: Net, n: unknown, options: AnyOptions): Job {
  const count = checkInteger("n", n, 0, MAX_OUTPUT);
  return batchJob(net, options, count, 1, () => ({ kind: "sample", count }));
}

export function gridJob(net: Net, given: unknown, options: AnyOptions): Job {
  const list = checkList("axes", given);
  if (list.length !== net.axes.length) throw wrongValue("axes.length", `${net.axes.length}`, list.length);
  const axes = Array.from(list, (axis) => (isList(axis) ? slice(axis) : axis));
  const [first, ...others] = readGrid(net, axes, new BatchRequest(net, options));
  const pointsPerRow = others.reduce((points, { count }) => points * count, 1);
  return batchJob(net, options, first.count, pointsPerRow, () => ({ kind: "grid", axes }));
}

export function meshJob(net: Net, nu: number, nv: number, out: Mesh | undefined): Job {
  checkMeshSize(net, nu, nv);
  const lengthsTo = (to: number): Record<keyof Mesh, number> => meshLengths(nu, nv, { from: 0, to });
  return {
    net,
    rows: nu,
    pointsPerRow: nv,
    out: out === undefined ? undefined : fromMesh(readMeshOut(out, lengthsTo(nu))),
    lengths: (rows) => MESH_ARRAYS.map((key) => lengthsTo(rows)[key]),
    call: () => ({ kind: "mesh", nu, nv }),
  };
}
