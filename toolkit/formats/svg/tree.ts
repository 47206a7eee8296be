// What a drawing shows, as a tree in which references are expanded. A transform may refer to the box
// of what it moves, so an element's content is built before its transform.

import type { Curve } from "../../../bindings/spline/curve.js";
import { includeInBox } from "../../backend/ts/bounding-box.js";
import { Box } from "../../math/box.js";
import { frameOf } from "../../spline/model-frame.js";
import type { Matrix, Rectangle } from "./transform.js";
import type { XmlElement } from "./xml.js";

export interface DrawnNode {
  element: XmlElement;
  /** From the node's coordinates to its parent's. */
  matrix: Matrix;
  /** The curves of a shape. They count towards a box even where they are hidden. */
  curves: readonly Curve[];
  hidden: boolean;
  children: DrawnNode[];
  /** Cached, so that nested groups are measured once. */
  box?: Box;
}

/** How much too large a curve's box may be, as a fraction of the curve's size. */
const BOX_TOLERANCE = 1e-12;

/** In the node's coordinates, with z = 0. As in a browser, a group's box holds its children's transformed boxes. */
function boxOf(node: DrawnNode): Box {
  if (node.box) return node.box;
  const box = new Box();
  for (const { shape } of node.curves) {
    const { diagonal, magnitude } = frameOf([shape.net]);
    // Not `boundingBox`, which would add a kernel to the readers' bundle.
    includeInBox(box, shape.net, BOX_TOLERANCE * diagonal + 4 * Number.EPSILON * magnitude);
    box.min[2] = box.max[2] = 0;
  }
  for (const child of node.children) box.addPlaced(boxOf(child), child.matrix);
  return (node.box = box);
}

/** What CSS calls the fill-box. */
export function fillBoxOf(node: DrawnNode): Rectangle {
  const { min, max } = boxOf(node);
  return min[0] > max[0] ? [0, 0, 0, 0] : [min[0], min[1], max[0] - min[0], max[1] - min[1]];
}
