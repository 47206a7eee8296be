// The boundary representation (B-rep) of one body: the model that the readers build, and that all else takes.
//
//   shell -> faces -> loops -> coedges -> edge -> two vertices
//
// Each kind of element is numbered from 0, and each of its properties is one flat array, so that the
// topology can go to a worker or into linear memory as it is. The elements that an owner holds are
// consecutive: those of owner i are from `starts[i]` up to `starts[i + 1]`.

import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import type { Face } from "../face/face.js";
import type { BasisCurve } from "./basis-curve.js";
import type { BasisSurface } from "./basis-surface.js";
import type { Loop } from "./topology.js";

export interface IndexedBrep {
  /** x, y and z of each. */
  readonly vertices: Float64Array;
  readonly edges: {
    readonly bases: readonly BasisCurve[];
    /** Two each: the basis curve's parameters at the edge's start and end. */
    readonly ranges: Float64Array;
    /** That range as an exact spline. */
    readonly splines: readonly Curve[];
    /** Two each: its start and its end. They may lie a little off the curve. */
    readonly vertices: Int32Array;
    /** The resolution that the file states, or the gap that sewing has closed if that is wider. */
    readonly tolerances: Float64Array;
    /** One of its coedges. `partners` leads to the rest, and so to every face that shares the edge. */
    readonly coedges: Int32Array;
    /** Its number in the file, or 0. */
    readonly entities: Float64Array;
  };
  readonly coedges: {
    readonly edges: Int32Array;
    /** 1 if it runs from its edge's end to its start. */
    readonly reversed: Uint8Array;
    /** The next coedge of the same edge, round in a ring. On a free edge, that is the coedge itself. */
    readonly partners: Int32Array;
    readonly faces: Int32Array;
    /** Its course in the (u, v) of its face's spline, in pieces that cross no seam. It is fitted when first needed. */
    readonly pcurves: (Loop | undefined)[];
  };
  /**
   * Seen against the face's normal, the face lies to the left of each loop. The builder checks that only where the
   * surface is closed, since elsewhere a loop bounds one region whichever way it runs.
   */
  readonly loops: { readonly coedgeStarts: Int32Array };
  readonly faces: {
    /** A face without loops is its whole spline, unless it is `trimmed`. */
    readonly loopStarts: Int32Array;
    readonly bases: readonly BasisSurface[];
    /** 1 if the face's normal is the opposite of its basis surface's. In a shell that the file gives as one, it points out of the material. */
    readonly reversed: Uint8Array;
    /** A part of the basis surface that holds the face, as a spline with the face's normal. */
    readonly splines: readonly Surface[];
    /** The spline with loops in (u, v). They are made when first needed, unless the file has only those and no edges. */
    readonly trimmed: (Face | undefined)[];
    /** Its number in the file. */
    readonly entities: Float64Array;
  };
  readonly shells: {
    readonly faceStarts: Int32Array;
    /** 1 if it bounds a void. Its faces then point into that, and so out of the material as all others do. */
    readonly voids: Uint8Array;
  };
}

/** One face of a body. */
export interface BrepFace {
  readonly brep: IndexedBrep;
  readonly face: number;
}

export const splineOf = ({ brep, face }: BrepFace): Surface => brep.faces.splines[face];

export const hasEdges = ({ brep: { faces }, face }: BrepFace): boolean =>
  faces.loopStarts[face] < faces.loopStarts[face + 1];
