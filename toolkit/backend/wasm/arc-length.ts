import type { FloatArray } from "../../../bindings/backend/backend.js";
import type { Net, Resident } from "../../../bindings/backend/net.js";
import type { Address } from "../../../bindings/backend/wasm/exports.js";
import { ABSCISSAE, CHEBYSHEV, integralPowers, LEAF, MAX_PIECES, NODES, WEIGHTS } from "../../bezier/quadrature.js";
import { gaussLegendre } from "../../math/gauss-legendre.js";
import { copyOut, packCurves } from "./curve-list.js";
import type { GeometryKernel } from "./exports.js";

/** The tables of assembly/geometry/arc-length.ts and planar-length.ts, which stay in the kernel's cache. */
const tables: Resident & { values?: number[] } = { cacheId: 0, address: 0 };

function makeTables(): number[] {
  const row = (k: number): Float64Array => CHEBYSHEV.subarray(k * NODES, (k + 1) * NODES);
  const clenshawCurtis = [ABSCISSAE, WEIGHTS, row(13), row(14), row(15), row(16)].flatMap((values) => [...values, 0]);
  const gauss = [8, 16, 24, 32, 40, 48].flatMap((count) => {
    const { nodes, weights } = gaussLegendre(count);
    return nodes.flatMap((x, i) => (i % 2 ? [nodes[i - 1], x, weights[i - 1], weights[i]] : []));
  });
  return [...clenshawCurtis, ...gauss];
}

function loadTables(kernel: GeometryKernel): Address {
  const address = kernel.copyIn((tables.values ??= makeTables()));
  kernel.exports.keep();
  kernel.exports.useQuadrature(address);
  return address;
}

/** A length is NaN if it would take more than `MAX_PIECES`. */
export function lengthsOnKernel(
  kernel: GeometryKernel,
  nets: readonly Net[],
  tolerance: number | Float64Array,
  out: FloatArray,
): true {
  kernel.open(tables, 4096, loadTables);
  const lengths = kernel.exports.allocate(nets.length, 8);
  packCurves(kernel, nets, { tolerance }, (curves, first, count) => {
    kernel.exports.measureCurves(curves, count, nets[0].dimension, MAX_PIECES, lengths + 8 * first);
  });
  copyOut(kernel, lengths, nets.length, out, 0);
  return true;
}

/** The leaves, as `LEAF` describes them. Null if they would be more than `MAX_PIECES`. */
export function leavesOnKernel(kernel: GeometryKernel, net: Net, tolerance: number): Float64Array | null {
  kernel.open(tables, 4096, loadTables);
  let leaves = 0;
  packCurves(kernel, [net], { tolerance }, (curve) => {
    leaves = kernel.exports.tabulateLengths(curve, net.dimension, MAX_PIECES);
  });
  if (!(leaves > 0)) return null;
  const { f64, words } = kernel;
  const at = words[leaves / 4] / 8;
  return f64.slice(at, at + LEAF * words[leaves / 4 + 1]);
}

let matrices: Float64Array | undefined;

/** The two matrices of assembly/geometry/even-lengths.ts, column by column. */
function makeMatrices(): Float64Array {
  const columns = (matrix: Float64Array): number[] =>
    Array.from(
      { length: NODES * (NODES + 1) },
      (_, at) => matrix.at((at % (NODES + 1)) * NODES + Math.floor(at / (NODES + 1))) ?? 0,
    );
  return Float64Array.from([...columns(CHEBYSHEV), ...columns(integralPowers())]);
}

/** Writes the parameters at the lengths (first + i) spacing, or NaN for some. `leaves` and `totals` cover those. */
export function evenLengthsOnKernel(
  kernel: GeometryKernel,
  { leaves, totals, tolerance }: { leaves: Float64Array; totals: Float64Array; tolerance: number },
  spacing: number,
  first: number,
  out: Float64Array,
): true {
  const matricesAt = kernel.copyIn((matrices ??= makeMatrices()));
  const [leavesAt, totalsAt] = [kernel.copyIn(leaves), kernel.copyIn(totals)];
  const staging = kernel.exports.allocate(out.length + 1, 8);
  kernel.exports.evenLengths(matricesAt, leavesAt, totalsAt, spacing, first, out.length, tolerance, staging);
  copyOut(kernel, staging, out.length, out, 0);
  return true;
}
