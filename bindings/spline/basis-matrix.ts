import type { Axis } from "../backend/axis.js";
import type { FloatArray, Matrix } from "../backend/backend.js";
import { dispatch, type BackendChoice } from "../backend/dispatch.js";
import { coxDeBoor } from "../backend/ts/cox-de-boor.js";
import { tsBackend } from "../backend/ts/index.js";
import { apply } from "../backend/ts/matrix.js";
import { applyOnKernel } from "../backend/wasm/index.js";
import {
  checkEachFinite,
  checkInteger,
  checkList,
  checkObject,
  isFloatArray,
  readNumbers,
  wrongType,
  wrongValue,
} from "./check.js";
import { checkNetSize, isFlat, readPoints } from "./control-points.js";
import { MAX_MATRIX, MAX_RATIONAL_DERIVATIVES } from "./limits.js";
import { apartFrom, checkRationalOrders, readBackend, readOut } from "./options.js";
import type { AxisSamples } from "./samples.js";
import type { Coordinates, Numbers } from "./spline.js";

export interface ApplyOptions<Out extends FloatArray = FloatArray> {
  /** For flat points. */
  dimension?: number;
  /** Those of one polygon, which all then share, or those of every polygon end to end. */
  weights?: Numbers;
  out?: Out;
  backend?: BackendChoice;
}

function tabulate(axis: Axis, samples: AxisSamples, order: number): Matrix {
  const rows = samples.count;
  const terms = axis.degree + 1;
  const tableCount = Math.min(order + 1, terms);
  if (rows * terms * tableCount > MAX_MATRIX) {
    throw wrongValue(
      "the number of rows",
      `at most ${Math.floor(MAX_MATRIX / terms / tableCount)} at this degree and order`,
      rows,
    );
  }
  const parameters = new Float64Array(rows);
  const firsts = new Int32Array(rows);
  const tables = new Float64Array(rows * terms * tableCount);
  for (let row = 0; row < rows; row++) {
    const u = (parameters[row] = samples.at(row));
    firsts[row] = axis.locate(u);
    for (let k = 0; k < tableCount; k++) coxDeBoor(axis, firsts[row], u, k, tables, (k * rows + row) * terms);
  }
  return {
    axis,
    // The kernel counts in 32 bits. Past this, weights are refused and the rest gives zeros.
    order: Math.min(order, MAX_RATIONAL_DERIVATIVES),
    parameters,
    firsts,
    tables,
    inside: parameters.every((u) => u >= axis.lo && u <= axis.hi),
    clampedRows: order === 0 ? samples.ends.filter((row) => axis.clampedPoint(parameters[row]) >= 0) : [],
    cacheId: 0,
    address: 0,
  };
}

/** Float arrays are read where they lie, and their values are checked by the kernel. */
function asFloats(name: string, values: unknown): FloatArray {
  return isFloatArray(values) ? values : readNumbers(name, values);
}

function readPolygons(points: unknown, dimension: unknown): { points: FloatArray; dimension: number } {
  const list = checkList("points", points);
  if (list.length > 0 && !isFlat(list)) return readPoints(list, 1, dimension, undefined);
  if (dimension === undefined) throw wrongType("dimension", "given with flat points", dimension);
  return { points: asFloats("points", list), dimension: checkInteger("dimension", dimension, 1) };
}

/** Basis values at fixed parameters. They depend on no control point, so the points can move. */
export class BasisMatrix {
  readonly #matrix: Matrix;

  /** @internal */
  constructor(axis: Axis, samples: AxisSamples, order: number) {
    this.#matrix = tabulate(axis, samples, order);
  }

  /** @internal As in `Spline`. */
  get __v_skip(): boolean {
    return true;
  }

  /** The number of parameters. */
  get rows(): number {
    return this.#matrix.firsts.length;
  }

  /** The number of control points in a polygon. */
  get columns(): number {
    return this.#matrix.axis.count;
  }

  /** Evaluates one control polygon, or thousands end to end, and returns their points in turn. */
  apply<Out extends FloatArray = Float64Array>(
    points: ArrayLike<Coordinates> | Numbers,
    options: ApplyOptions<Out> = {},
  ): NoInfer<Out> {
    const matrix = this.#matrix;
    const { columns, rows } = this;
    const choice = readBackend(checkObject("options", options).backend);
    const given = readPolygons(points, options.dimension);
    const { dimension } = given;
    const count = given.points.length / (columns * dimension);
    checkNetSize(columns, dimension);
    if (!Number.isInteger(count)) {
      throw wrongValue(
        "the number of coordinates in points",
        `a multiple of ${columns * dimension} (${columns} control points of dimension ${dimension})`,
        given.points.length,
      );
    }
    const weights = options.weights === undefined ? undefined : asFloats("weights", options.weights);
    if (weights) {
      checkRationalOrders("derivative", [matrix.order]);
      if (weights.length !== columns && weights.length !== columns * count) {
        throw wrongValue(
          "weights.length",
          count > 1 ? `${columns} or ${columns * count}` : `${columns}`,
          weights.length,
        );
      }
    }
    const out = readOut(options.out, count * rows * dimension);
    const polygons = {
      count,
      dimension,
      points: apartFrom(out, given.points),
      weights: weights && apartFrom(out, weights),
    };
    dispatch(choice, rows, columns, (backend) => {
      if (backend !== tsBackend) return applyOnKernel(matrix, polygons, out);
      checkEachFinite("points", polygons.points);
      checkEachFinite("weights", polygons.weights ?? []);
      return apply(matrix, polygons, out);
    });
    return out as Out;
  }
}
