// The classic surfaces, exactly. u runs round the axis, and normals point out.

import { checkOptions, checkPositive, readVector } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Coordinates } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { transform } from "../edit/transform.js";
import { plus } from "../math/vector.js";
import { readDirection } from "../spline/arguments.js";
import { ellipseAlong, planeAxes } from "./conics.js";
import { line } from "./piecewise.js";
import { extrude, revolve } from "./sweeps.js";

export interface SolidOptions {
  /** By default the origin. For a cylinder or a cone, the middle of its base. */
  center?: Coordinates;
  /** The axis. By default z. */
  direction?: Coordinates;
  /** By default 1. */
  radius?: number;
}

/** Revolves a profile about z, and then moves it: that way a pole stays exactly one point. */
function solid<Extra extends string>(
  options: SolidOptions & Partial<Record<Extra, number>>,
  extra: Extra[],
  profile: (radius: number) => Curve,
): Surface {
  checkOptions(options, ["center", "direction", "radius", ...extra]);
  const { center = [0, 0, 0], direction = [0, 0, 1], radius = 1 } = options;
  const z = readDirection("direction", direction);
  const upright = revolve(profile(checkPositive("radius", radius)));
  return transform(upright, [...planeAxes(z).flat(), ...z, ...readVector("center", center, 3)]);
}

/** The parallelogram origin + u a + v b. */
export function plane(origin: Coordinates, a: Coordinates, b: Coordinates): Surface {
  const start = readVector("origin", origin);
  return extrude(line(start, plus(start, readVector("a", a, start.length))), readVector("b", b, start.length));
}

export interface CylinderOptions extends SolidOptions {
  /** By default 1. */
  height?: number;
}

/** Without caps. The height is 1 by default. */
export function cylinder(options: CylinderOptions = {}): Surface {
  return solid(options, ["height"], (radius) =>
    line([radius, 0, 0], [radius, 0, checkPositive("height", options.height ?? 1)]),
  );
}

export interface ConeOptions extends SolidOptions {
  /** By default 1. */
  height?: number;
}

/** Without a base. The height is 1 by default. */
export function cone(options: ConeOptions = {}): Surface {
  return solid(options, ["height"], (radius) =>
    line([radius, 0, 0], [0, 0, checkPositive("height", options.height ?? 1)]),
  );
}

export type SphereOptions = SolidOptions;

/** Its poles lie on the axis. */
export function sphere(options: SphereOptions = {}): Surface {
  return solid(options, [], (radius) => ellipseAlong([0, 0, 0], [0, 0, -radius], [radius, 0, 0], 0, Math.PI));
}

export interface TorusOptions extends SolidOptions {
  /** The tube's radius. By default a quarter of `radius`. */
  tube?: number;
}

/** `radius` runs from the axis to the middle of the tube. The tube's radius, `tube`, is by default a quarter of it. */
export function torus(options: TorusOptions = {}): Surface {
  return solid(options, ["tube"], (radius) => {
    const tube = checkPositive("tube", options.tube ?? radius / 4);
    return ellipseAlong([radius, 0, 0], [tube, 0, 0], [0, 0, tube], 0, 2 * Math.PI);
  });
}
