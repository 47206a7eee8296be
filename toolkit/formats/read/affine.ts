import type { Curve } from "../../../bindings/spline/curve.js";
import { onUnitCircle } from "../../construct/conics.js";
import { transform } from "../../edit/transform.js";

/** The images of the axes and then of the origin: 6 numbers in the plane, as in SVG, or 12 in space. */
export type Affine = readonly number[];

/** The map that applies `inner` first. */
export function compose(outer: Affine, inner: Affine): Affine {
  const size = outer.length === 6 ? 2 : 3;
  return outer.map((own, at) => {
    const row = at % size;
    let sum = at >= size * size ? own : 0;
    for (let k = 0; k < size; k++) sum += outer[k * size + row] * inner[at - row + k];
    return sum;
  });
}

export function placed(curve: Curve, map: Affine): Curve {
  const size = curve.dimension;
  return map.every((x, at) => x === +(at % (size + 1) === 0 && at < size * size)) ? curve : transform(curve, map);
}

/** The cosine and sine, exact at the quarters. */
export function turn(degrees: number): [number, number] {
  return onUnitCircle(((degrees % 360) / 90) * (Math.PI / 2));
}
