import { checkInteger, checkList, checkObject, wrongValue } from "../../bindings/spline/check.js";
import { Curve, type CurveDefinition, type CurveJSON } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import { Surface, type SurfaceDefinition } from "../../bindings/spline/surface.js";
import { isMany, readNets } from "../spline/arguments.js";
import { checkLoop } from "./check-loop.js";

/** The first version of the stored JSON that has faces. A release that reads only version 1 refuses them. */
export const FACE_VERSION = 2;

/** A closed curve in (u, v), or a list of curves end to start. */
export type Loop = Curve | readonly Curve[];

/** What `Face.fromJSON` takes. */
export interface FaceDefinition {
  version?: number;
  kind?: "face";
  surface: SurfaceDefinition;
  loops: readonly (CurveDefinition | readonly CurveDefinition[])[];
}

/** What `toJSON` returns. */
export interface FaceJSON {
  version: number;
  kind: "face";
  surface: ReturnType<Surface["toJSON"]>;
  loops: CurveJSON[][];
}

/** The loops that have passed their check. They are frozen, so a face that takes them from another need not check them again. */
const checked = /* @__PURE__ */ new WeakSet<object>();

/** Builds a part of a face, and puts its path before any complaint, as in "loops[0][2].points must be…". */
function within<T>(path: string, definition: object, build: () => T): T {
  checkObject(path, definition);
  try {
    return build();
  } catch (error) {
    if (error instanceof RangeError || error instanceof TypeError)
      error.message = `${path}${/^\w+(\[\d+\])*(\.\w+)? (must|is) /.test(error.message) ? "." : ": "}${error.message}`;
    throw error;
  }
}

/** A surface with trimming loops. A point is inside by the even-odd rule, so their order and direction do not matter. */
export class Face {
  /** The whole of it. */
  readonly surface: Surface;
  /** Each as a list of curves. Without any, the face is the whole surface. */
  readonly loops: readonly (readonly Curve[])[];

  /** A loop that is open, or crosses itself, is a RangeError that says where. */
  constructor(surface: Surface, loops: readonly Loop[]) {
    netOf("surface", surface, [2]);
    this.surface = surface;
    this.loops = Object.freeze(
      Array.from(checkList("loops", loops) as Loop[], (loop, i) => {
        if (isMany(loop) && checked.has(loop)) return loop;
        const curves = isMany(loop) ? [...loop] : [loop];
        const nets = isMany(loop) ? readNets(`loops[${i}]`, loop, [1]) : [netOf(`loops[${i}]`, loop, [1])];
        if (nets.length === 0) throw wrongValue(`loops[${i}].length`, "at least 1", 0);
        if (nets[0].dimension !== 2) throw wrongValue(`loops[${i}].dimension`, "2, for u and v", nets[0].dimension);
        checkLoop(`loops[${i}]`, nets);
        checked.add(curves);
        return Object.freeze(curves);
      }),
    );
    Object.freeze(this);
  }

  /** The face that `toJSON` described. */
  static fromJSON(definition: FaceDefinition): Face {
    const { version, surface, loops } = checkObject("definition", definition);
    const kind: unknown = definition.kind;
    if (kind !== undefined && kind !== "face") throw wrongValue("kind", '"face"', kind);
    if (version !== undefined) checkInteger("version", version, 1, FACE_VERSION);
    const curveAt = (path: string, curve: CurveDefinition): Curve => within(path, curve, () => new Curve(curve));
    return new Face(
      within("surface", surface, () => new Surface(surface)),
      Array.from(checkList("loops", loops) as FaceDefinition["loops"], (loop, i) =>
        isMany(loop)
          ? Array.from(loop, (curve, k) => curveAt(`loops[${i}][${k}]`, curve))
          : curveAt(`loops[${i}]`, loop),
      ),
    );
  }

  /**
   * Vue's mark for an object that it must not wrap, as on the splines.
   * @internal
   */
  get __v_skip(): boolean {
    return true;
  }

  /** Plain data that `Face.fromJSON` turns back into exactly this face. */
  toJSON(): FaceJSON {
    return {
      version: FACE_VERSION,
      kind: "face",
      surface: this.surface.toJSON(),
      loops: this.loops.map((loop) => loop.map((curve) => curve.toJSON())),
    };
  }
}
