// What a drawing shows, as a tree in which references are expanded. A transform may refer to the box
// of what it moves, so an element's content is built before its transform.

import type { Curve } from "../../../../bindings/spline/curve.js";
import { boundingBox } from "../../../measure/bounding-box.js";
import type { Affine } from "../affine.js";
import type { Box } from "./transform.js";
import type { XmlElement } from "./xml.js";

export interface DrawnNode {
  element: XmlElement;
  /** From its own coordinates to its parent's. */
  map: Affine;
  /** Of a shape. They count towards a box even where they are hidden. */
  curves: readonly Curve[];
  hidden: boolean;
  children: DrawnNode[];
  /** Kept, so that nested groups are measured once. */
  corners?: number[][];
}

/** The corners of the box around a node, in its own coordinates, or none. A browser boxes the boxes of its children. */
function cornersOf(node: DrawnNode): number[][] {
  if (node.corners) return node.corners;
  const points = [
    ...node.curves.map((curve) => boundingBox(curve)).flatMap(({ min, max }) => [min, max]),
    ...node.children.flatMap((child) => {
      const [a, b, c, d, e, f] = child.map;
      return cornersOf(child).map(([x, y]) => [a * x + c * y + e, b * x + d * y + f]);
    }),
  ];
  const [xs, ys] = [0, 1].map((c) =>
    points.reduce(([low, high], point) => [Math.min(low, point[c]), Math.max(high, point[c])], [Infinity, -Infinity]),
  );
  return (node.corners = points.length === 0 ? [] : xs.flatMap((x) => ys.map((y) => [x, y])));
}

export function fillBoxOf(node: DrawnNode): Box {
  const [[left, top] = [0, 0], , , [right, bottom] = [0, 0]] = cornersOf(node);
  return [left, top, right - left, bottom - top];
}
