import { checkList, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { isMany, readNets } from "../common/arguments.js";

/** A closed curve in (u, v), or a list of curves end to start. */
export type Loop = Curve | readonly Curve[];

/** A surface with trimming loops. A point is inside by the even-odd rule, so their order and direction do not matter. */
export class Face {
  /** The whole of it. */
  readonly surface: Surface;
  /** Each as a list of curves. Without any, the face is the whole surface. */
  readonly loops: readonly (readonly Curve[])[];

  /** Checks the loops. */
  constructor(surface: Surface, loops: readonly Loop[]) {
    netOf("surface", surface, [2]);
    this.surface = surface;
    this.loops = Object.freeze(
      Array.from(checkList("loops", loops) as Loop[], (loop, i) => {
        const curves = isMany(loop) ? [...loop] : [loop];
        const nets = isMany(loop) ? readNets(`loops[${i}]`, loop, [1]) : [netOf(`loops[${i}]`, loop, [1])];
        if (nets.length === 0) throw wrongValue(`loops[${i}].length`, "at least 1", 0);
        if (nets[0].dimension !== 2) throw wrongValue(`loops[${i}].dimension`, "2, for u and v", nets[0].dimension);
        return Object.freeze(curves);
      }),
    );
    Object.freeze(this);
  }
}
