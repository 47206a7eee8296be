import { isList, readNumbers, wrongValue } from "../../bindings/spline/check.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import { Face } from "../face/face.js";
import { assemble, type AnySpline } from "../spline/assemble.js";

/** The rows and columns of a matrix with `length` entries, for points of this dimension. */
function shapeOf(length: number, dimension: number): [number, number] {
  if (length === (dimension + 1) ** 2) return [dimension + 1, dimension + 1];
  if (length === dimension * (dimension + 1)) return [dimension, dimension + 1];
  if (length === dimension ** 2) return [dimension, dimension];
  if (length === 16 && dimension < 3) return [4, 4];
  const lengths = [(dimension + 1) ** 2, dimension * (dimension + 1), dimension ** 2, ...(dimension < 3 ? [16] : [])];
  throw wrongValue("matrix.length", `${lengths.join(" or ")} in ${dimension} dimensions`, length);
}

/**
 * The image of a spline under a column-major matrix, as gl-matrix and three.js store them. A 4 x 4
 * matrix takes a planar spline into space, and a projective one makes a spline rational. A face keeps its loops.
 */
export function transform<S extends AnySpline | Face>(spline: S, matrix: Numbers | { elements: Numbers }): S {
  if (spline instanceof Face) return new Face(transform(spline.surface, matrix), spline.loops) as S;
  const net = netOf("spline", spline);
  const elements = isList(matrix) ? matrix : (matrix as { elements?: Numbers } | undefined)?.elements;
  const entries = readNumbers("matrix", elements ?? matrix);
  const [rows, columns] = shapeOf(entries.length, net.dimension);
  const dimension = Math.max(net.dimension, columns - 1);
  const row = (r: number, i: number): number => {
    let sum = columns > dimension ? entries[dimension * rows + r] : 0;
    for (let c = 0; c < net.dimension; c++) sum += entries[c * rows + r] * net.points[i * net.dimension + c];
    return sum;
  };
  const points = new Float64Array(net.size * dimension);
  const divisors = Float64Array.from({ length: net.size }, (_, i) => (rows > dimension ? row(dimension, i) : 1));
  divisors.forEach((divisor, i) => {
    if (divisor === 0)
      throw new RangeError(`matrix must keep every control point finite, but it sends number ${i} to infinity`);
    for (let r = 0; r < dimension; r++) points[i * dimension + r] = row(r, i) / divisor;
  });
  const affine = divisors.every((divisor) => divisor === divisors[0]);
  const weights = affine ? net.weights : divisors.map((h, i) => h * (net.weights?.[i] ?? 1));
  return assemble(net.axes, dimension, points, weights) as S;
}
