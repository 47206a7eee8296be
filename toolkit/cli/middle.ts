// The middle of a model's tight box. Control points lie outside a shape, and a solid may bulge past its edges.

import type { Surface } from "../../bindings/spline/surface.js";
import type { Item } from "../formats/model.js";
import { itemInSpace } from "../formats/space.js";
import { Box, type Bounds } from "../math/box.js";
import { IDENTITY } from "../math/matrix.js";
import { boundingBox } from "../measure/bounding-box.js";
import { boxOfMeshes, meshesToMeasure } from "./info-parts.js";

/** The number with the fewest digits within `slack` of x. */
function roundest(x: number, slack: number): number {
  if (Math.abs(x) <= slack) return 0;
  const roundings = Array.from({ length: 15 }, (_, digits) => Number(x.toPrecision(digits + 1)));
  return roundings.find((rounded) => Math.abs(rounded - x) <= slack) ?? x;
}

/** Whether a face's control points lie outside `box` along one of `axes`, in any of its placements. */
function mayExceed(face: Item, box: Box, axes: readonly number[]): boolean {
  const hull = new Box().add(itemInSpace(face).shape.net.points);
  const noise = 1e-5 * box.diagonal;
  return (face.body?.placements ?? [{ matrix: IDENTITY }]).some(({ matrix }) => {
    const { min, max } = new Box().addPlaced(hull, matrix);
    return axes.some((c) => min[c] < box.min[c] - noise || max[c] > box.max[c] + noise);
  });
}

/** Along `axes` it is within `tolerance`, and along the others within a thousandth of the model's size. */
export function middleOf(items: Item[], axes: readonly number[], tolerance: number, ignoreTrims: boolean): number[] {
  const box = new Box();
  const add = (other: Bounds | undefined): void => void (other && box.add(other.min).add(other.max));
  const faces: Item[] = [];
  for (const item of items) {
    if (item.body || (item.trimmed && !ignoreTrims)) faces.push(item);
    else add(boundingBox(itemInSpace(item) as Surface));
  }
  // What is wrong with a face is told when it is cut.
  const options = { ignoreTrims, onWarning: () => undefined };
  add(boxOfMeshes(meshesToMeasure(faces, options)));
  const coarse = box.center;
  const outermost = faces.filter((face) => mayExceed(face, box, axes));
  add(boxOfMeshes(meshesToMeasure(outermost, { ...options, tolerance })));
  // Where a finer mesh moves the middle, the shape is curved at an end, and the last digits are the mesh's.
  return box.center.map((x, c) =>
    x === coarse[c] ? x : roundest(x, Math.min(tolerance / 2, (box.max[c] - box.min[c]) / 100)),
  );
}
