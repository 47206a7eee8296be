// A face as a file gives it, with the file's faults: what a reader translates its entities into.

import type { Vector } from "../math/vector.js";
import type { TrimmedCurve } from "./basis-curve.js";
import type { GivenSurface } from "./basis-surface.js";
import type { Loop, Vertex } from "./topology.js";

export interface GivenLoop {
  /** In space. There may be none, if there are pcurves. */
  coedges: Loop;
  /** The same loop in the file's (u, v), in the plane z = 0. They are read only if needed. */
  pcurves?: () => readonly TrimmedCurve[];
  /** Whether it is the outer loop or a hole. Left out where its direction can be trusted. */
  isOuter?: boolean;
}

export interface GivenFace {
  entity: number;
  surface: GivenSurface & {
    /** From the file's (u, v) into space, if the file gives the surface parameters. */
    pointAt?: (u: number, v: number) => Vector;
    /** The basis is a spline, and those are its own parameters. */
    hasSplineParameters?: boolean;
  };
  loops: readonly GivenLoop[];
  /** The loops use the edges and vertices of other faces. Otherwise each has curves of its own, which need not quite meet. */
  sharesEdges: boolean;
  /** Loops that are single vertices. */
  vertices?: readonly Vertex[];
  /** The surface's own border is the outer loop. */
  hasBorder?: boolean;
  /** The face points against its surface, and lies to the right of the loops as given. */
  reversed?: boolean;
}

/** What a reader may want to warn of. */
export interface Repairs {
  /** The coedges of a loop were repeated or out of order. */
  reordered?: () => void;
  /** A gap that is wide for its loop was bridged. Without this, a loop of shared edges keeps its gaps. */
  bridged?: (gap: number) => void;
}
