// The NURBSSurface and NURBSVolume add-ons of three.js. Their fields may be changed in place at any time.

import type { Vector3, Vector4 } from "three";
import { checkList } from "../../../bindings/spline/check.js";
import { readKnots } from "../../../bindings/spline/knots.js";
import { checkParameters, LiveSpan, toKnotUnits } from "../live-span.js";
import { checkControlPoints, copyRow, countOf, type Row } from "./control-points.js";
import { pin, WeightedSum } from "./weighted-sum.js";

const span1 = /* @__PURE__ */ new LiveSpan("knots1");
const span2 = /* @__PURE__ */ new LiveSpan("knots2");
const span3 = /* @__PURE__ */ new LiveSpan("knots3");
const sum = /* @__PURE__ */ new WeightedSum();

/** t runs over the whole knot vector, which on unclamped knots is more than the domain. */
function move(span: LiveSpan, axis: number, degree: number, knots: ArrayLike<number>, t: number): void {
  const u = toKnotUnits(t, knots[0], knots[knots.length - 1]);
  if (!Number.isFinite(u)) {
    checkParameters({ [`t${axis}`]: t });
    readKnots(`knots${axis}`, knots);
  }
  span.moveTo(degree, knots, u);
}

/** As in three, control points past those that the knots call for are left out. */
function copyGrid(name: string, grid: readonly Row[], height: number, width: number): Vector4[][] {
  const complete = (row: Row | undefined): boolean => (row?.length ?? 0) >= width;
  if (!(checkList(name, grid).length >= height && grid.every(complete)))
    checkControlPoints(name, grid, [height, width]);
  const copy = new Array<Vector4[]>(Math.max(height, 0));
  for (let i = 0; i < height; i++) copy[i] = copyRow(grid[i], width);
  return copy;
}

function addGrid(grid: readonly Row[] | undefined, outer: LiveSpan, inner: LiveSpan, factor: number): void {
  for (let i = 0; i <= outer.degree; i++) sum.addRow(grid?.[outer.first + i], inner, factor * outer.values[i]);
}

export class NURBSSurface {
  degree1: number;
  degree2: number;
  knots1: number[];
  knots2: number[];
  controlPoints: Vector4[][];

  /** The arguments of three's add-on. */
  constructor(degree1: number, degree2: number, knots1: number[], knots2: number[], controlPoints: readonly Row[]) {
    this.degree1 = degree1;
    this.degree2 = degree2;
    this.knots1 = knots1;
    this.knots2 = knots2;
    this.controlPoints = copyGrid("controlPoints", controlPoints, countOf(degree1, knots1), countOf(degree2, knots2));
  }

  /** Writes the point to `target`. Each parameter runs from 0 to 1. */
  getPoint(t1: number, t2: number, target: Vector3): void {
    const { degree1, degree2, knots1, knots2, controlPoints } = this;
    move(span1, 1, degree1, knots1, t1);
    move(span2, 2, degree2, knots2, t2);
    sum.clear();
    addGrid(controlPoints, span1, span2, 1);
    if (!sum.project(target)) {
      throw sum.refusal(controlPoints, [countOf(degree1, knots1), countOf(degree2, knots2)], [span1, span2]);
    }
    if (span1.sole >= 0 && span2.sole >= 0) pin(controlPoints[span1.sole][span2.sole], target);
  }
}

export class NURBSVolume {
  degree1: number;
  degree2: number;
  degree3: number;
  knots1: readonly number[];
  knots2: readonly number[];
  knots3: readonly number[];
  controlPoints: Vector4[][][];

  /** The arguments of three's add-on. */
  constructor(
    degree1: number,
    degree2: number,
    degree3: number,
    knots1: readonly number[],
    knots2: readonly number[],
    knots3: readonly number[],
    controlPoints: readonly (readonly Row[])[],
  ) {
    this.degree1 = degree1;
    this.degree2 = degree2;
    this.degree3 = degree3;
    this.knots1 = knots1;
    this.knots2 = knots2;
    this.knots3 = knots3;
    const size = [countOf(degree1, knots1), countOf(degree2, knots2), countOf(degree3, knots3)];
    if (checkList("controlPoints", controlPoints).length < size[0])
      checkControlPoints("controlPoints", controlPoints, size);
    this.controlPoints = controlPoints
      .slice(0, size[0])
      .map((grid, i) => copyGrid(`controlPoints[${i}]`, grid, size[1], size[2]));
  }

  /** Writes the point to `target`. Each parameter runs from 0 to 1. */
  getPoint(t1: number, t2: number, t3: number, target: Vector3): void {
    const { degree1, degree2, degree3, knots1, knots2, knots3, controlPoints } = this;
    move(span1, 1, degree1, knots1, t1);
    move(span2, 2, degree2, knots2, t2);
    move(span3, 3, degree3, knots3, t3);
    sum.clear();
    for (let i = 0; i <= degree1; i++) addGrid(controlPoints[span1.first + i], span2, span3, span1.values[i]);
    if (!sum.project(target)) {
      const size = [countOf(degree1, knots1), countOf(degree2, knots2), countOf(degree3, knots3)];
      throw sum.refusal(controlPoints, size, [span1, span2, span3]);
    }
    if (span1.sole >= 0 && span2.sole >= 0 && span3.sole >= 0)
      pin(controlPoints[span1.sole][span2.sole][span3.sole], target);
  }
}
