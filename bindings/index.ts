export type { Mesh } from "./backend/backend.js";
export { kernelStatus, useKernelModule, type KernelStatus } from "./backend/wasm/load.js";
export { allocate } from "./spline/allocate.js";
export type { ApplyOptions, BasisMatrix } from "./spline/basis-matrix.js";
export { Basis, type BasisDefinition, type BasisOptions } from "./spline/basis.js";
export { bezier, Curve, type BezierOptions, type CurveDefinition } from "./spline/curve.js";
export type { MeshOptions } from "./spline/mesh.js";
export type { BatchOptions } from "./spline/options.js";
export { Surface, type SurfaceDefinition } from "./spline/surface.js";
export { Volume, type VolumeDefinition } from "./spline/volume.js";

export { antiderivative, hodograph, isocurve } from "./edit/calculus.js";
export { elevateDegree } from "./edit/elevate.js";
export { join } from "./edit/join.js";
export { clamp, insertKnot, refineKnots, split, subrange, toBeziers } from "./edit/knots.js";
export { removeKnot, removeKnots } from "./edit/remove.js";
export { reverse, withDomain } from "./edit/reparameterise.js";
export { transform } from "./edit/transform.js";

export { cardinal, catmullRom, kochanekBartels } from "./construct/catmull-rom.js";
export { arc, circle, conic, ellipse } from "./construct/conics.js";
export { continueBezier } from "./construct/continue.js";
export { parameterize } from "./construct/data.js";
export { hermite, hermitePatch } from "./construct/hermite.js";
export { fitSurface, interpolateSurface } from "./construct/interpolate-surface.js";
export { fit, interpolate } from "./construct/interpolate.js";
export { line, piecewiseBezier, polyline } from "./construct/piecewise.js";
export { cone, cylinder, plane, sphere, torus } from "./construct/primitives.js";
export { extrude, loft, revolve, ruled } from "./construct/sweeps.js";

export { bernstein, blossom, deBoorTriangle, deCasteljauTriangle, greville } from "./measure/blossom.js";
export { continuity, continuityBetween } from "./measure/continuity.js";
export { cubicBasis, forwardDifferences, fromMonomial, horner, toMonomial } from "./measure/monomial.js";

export { area } from "./measure/area.js";
export { boundingBox } from "./measure/box.js";
export { closestPoints, type ClosestPoints } from "./measure/closest.js";
export { flatten, type Polyline } from "./measure/flatten.js";
export { curvatures, frenetFrames, tangents, torsions, type Frames } from "./measure/frenet.js";
export { arcLength, parametersAtLengths, sampleEvenly } from "./measure/length.js";
export { intersectRays, type RayHits } from "./measure/rays.js";
export { surfaceCurvatures, type SurfaceCurvatures } from "./measure/surface-curvature.js";
export { tessellate, type Tessellation } from "./measure/tessellate/index.js";
export { rotationMinimizingFrames } from "./measure/transport.js";
