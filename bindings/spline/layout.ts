// All of a spline but its points and weights. Small curves come in thousands, on a handful of knot
// vectors, so equal ones share a layout: each curve is then little more than its own points.

import type { Axis } from "../backend/axis.js";
import { isList } from "./check.js";
import { readAxis, type AxisOptions } from "./knots.js";

export interface Layout {
  readonly axes: readonly Axis[];
  /** Control points along each axis as the user counts them, without a periodic axis's repeats. */
  readonly size: readonly number[];
  /** For each axis, whether the user chose its degree and its knots. Defaults follow an edit. */
  readonly chosen: readonly { degree: boolean; knots: boolean }[];
}

export function readLayout(options: readonly AxisOptions[], size: readonly number[]): Layout {
  const axes: Axis[] = [];
  // Not `map`: once V8 has optimised that, its arrays are of another kind, and all code that reads `axes` is compiled again.
  for (let a = 0; a < options.length; a++) axes.push(readAxis(options[a], size[a], size.length > 1 ? `[${a}]` : ""));
  return {
    axes,
    size,
    chosen: options.map((given) => ({ degree: given.degree !== undefined, knots: given.knots !== undefined })),
  };
}

/** A curve of more points than this gains little by sharing, and its knots should not outlive it. */
const SHARED_COUNT = 32;

/** The last layout for each count of points, and each way to choose the degree and the knots or not. */
const recent = /* @__PURE__ */ new Array<Layout | undefined>(128);

export function curveLayout(count: number, degree: unknown, knots: unknown, periodic?: unknown): Layout {
  const isShared = count <= SHARED_COUNT && (periodic === undefined || periodic === false);
  const slot = 4 * (count - 1) + (degree === undefined ? 0 : 2) + (knots === undefined ? 0 : 1);
  const last = isShared ? recent[slot] : undefined;
  if (last && describes(last.axes[0], degree, knots)) return last;
  const layout = readLayout([{ degree, knots, periodic }], [count]);
  if (isShared) recent[slot] = layout;
  return layout;
}

function describes(axis: Axis, degree: unknown, knots: unknown): boolean {
  if (degree !== undefined && !Object.is(degree, axis.degree)) return false;
  if (knots === undefined) return true;
  if (!isList(knots) || knots.length !== axis.knots.length) return false;
  // To the sign of a zero, so that no curve depends on which came before it.
  for (let i = 0; i < knots.length; i++) if (!Object.is(knots[i], axis.knots[i])) return false;
  return true;
}
