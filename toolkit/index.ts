// The package's public names. api/index.api.md reports them, with their types.

export type { Mesh } from "../bindings/backend/backend.js";
export { kernelStatus, useKernelModule, type KernelStatus } from "../bindings/backend/wasm/load.js";
export { allocate } from "../bindings/spline/allocate.js";
export type { ApplyOptions, BasisMatrix } from "../bindings/spline/basis-matrix.js";
export { Basis, type BasisDefinition, type BasisOptions } from "../bindings/spline/basis.js";
export { bezier, Curve, type BezierOptions, type CurveDefinition } from "../bindings/spline/curve.js";
export type { MeshOptions } from "../bindings/spline/mesh.js";
export type { BatchOptions } from "../bindings/spline/options.js";
export { Surface, type SurfaceDefinition } from "../bindings/spline/surface.js";
export { Volume, type VolumeDefinition } from "../bindings/spline/volume.js";

export type { Polyline, Polylines } from "./spline/polyline.js";

export {
  antiderivative,
  hodograph,
  isocurve,
  type AntiderivativeOptions,
  type HodographOptions,
  type IsocurveOptions,
} from "./edit/calculus.js";
export { elevateDegree, type ElevateDegreeOptions } from "./edit/elevate.js";
export { join, type JoinOptions } from "./edit/join.js";
export {
  clamp,
  insertKnot,
  refineKnots,
  split,
  subrange,
  toBeziers,
  type ClampOptions,
  type InsertKnotOptions,
  type RefineKnotsOptions,
  type SplitOptions,
  type SubrangeOptions,
  type ToBeziersOptions,
} from "./edit/knots.js";
export { removeKnot, removeKnots, type RemoveKnotOptions, type RemoveKnotsOptions } from "./edit/remove-knots.js";
export { reverse, withDomain, type ReverseOptions, type WithDomainOptions } from "./edit/reparameterise.js";
export { transform } from "./edit/transform.js";

export {
  cardinal,
  catmullRom,
  kochanekBartels,
  type CardinalOptions,
  type CatmullRomOptions,
  type KochanekBartelsOptions,
} from "./construct/catmull-rom.js";
export {
  arc,
  circle,
  conic,
  ellipse,
  type ArcOptions,
  type CircleOptions,
  type ConicOptions,
  type EllipseOptions,
} from "./construct/conics.js";
export { coons, type CoonsOptions } from "./construct/coons.js";
export { continueBezier, type ContinueBezierOptions } from "./construct/continue-bezier.js";
export { parameterize, type ParameterizeOptions } from "./construct/data-points.js";
export { hermite, hermitePatch, type HermiteOptions, type HermitePatchOptions } from "./construct/hermite.js";
export {
  fitSurface,
  interpolateSurface,
  type FitSurfaceOptions,
  type InterpolateSurfaceOptions,
} from "./construct/interpolate-surface.js";
export { fit, type FitOptions } from "./construct/fit.js";
export { interpolate, type InterpolateOptions } from "./construct/interpolate.js";
export {
  line,
  piecewiseBezier,
  polyline,
  type PiecewiseBezierOptions,
  type PolylineOptions,
} from "./construct/piecewise.js";
export {
  cone,
  cylinder,
  plane,
  sphere,
  torus,
  type ConeOptions,
  type CylinderOptions,
  type SphereOptions,
  type TorusOptions,
} from "./construct/primitives.js";
export { akima, monotone, type AkimaOptions, type MonotoneOptions } from "./construct/local-slopes.js";
export { loft, ruled, type LoftOptions } from "./construct/loft.js";
export { sweep, type SweepOptions } from "./construct/sweep.js";
export { extrude, revolve, type RevolveOptions } from "./construct/sweeps.js";

export {
  bernstein,
  blossom,
  deBoorTriangle,
  deCasteljauTriangle,
  greville,
  type BlossomOptions,
} from "./inspect/blossom.js";
export {
  continuity,
  continuityBetween,
  type ContinuityBetweenOptions,
  type ContinuityOptions,
} from "./inspect/continuity.js";
export { cubicBasis, forwardDifferences, fromMonomial, horner, toMonomial } from "./inspect/monomial.js";

export {
  parametersAtLengths,
  sampleEvenly,
  type ParametersAtLengthsOptions,
  type SampleEvenlyOptions,
} from "./measure/along.js";
export { area, type AreaOptions } from "./measure/area.js";
export { boundingBox, type BoundingBoxOptions } from "./measure/bounding-box.js";
export type { Frames } from "./measure/frames.js";
export {
  curvatures,
  frenetFrames,
  tangents,
  torsions,
  type CurvaturesOptions,
  type FrenetFramesOptions,
  type TangentsOptions,
  type TorsionsOptions,
} from "./measure/frenet.js";
export { arcLength, type ArcLengthOptions } from "./measure/length.js";
export { rotationMinimizingFrames, type RotationMinimizingFramesOptions } from "./measure/rotation-minimizing.js";
export {
  surfaceCurvatures,
  type SurfaceCurvatures,
  type SurfaceCurvaturesOptions,
} from "./measure/surface-curvature.js";

export {
  closestPoints,
  type ClosestPoints,
  type ClosestPointsInList,
  type ClosestPointsOptions,
} from "./query/closest-points.js";
export {
  intersectCurves,
  selfIntersections,
  type CurveIntersections,
  type IntersectCurvesOptions,
  type SelfIntersectionsOptions,
} from "./query/intersect-curves.js";
export { parametersWhere, type ParameterLists, type ParametersWhereOptions } from "./query/parameters-where.js";
export { intersectRays, type AllRayHits, type IntersectRaysOptions, type RayHits } from "./query/rays.js";
export {
  intersectCurveSurface,
  type CurveSurfaceIntersections,
  type IntersectCurveSurfaceOptions,
} from "./query/curve-surface.js";
export { intersectSurfaces, type IntersectSurfacesOptions } from "./query/intersect-surfaces.js";
export type { Contact } from "./query/patches/contacts.js";
export { section, type SectionOptions } from "./query/section.js";

export { offset, type OffsetOptions } from "./offset/offset.js";

export { flatten, type FlattenOptions } from "./mesh/flatten.js";
export { sampleCurves, type SampleCurvesOptions } from "./mesh/sample-curves.js";
export { tessellate, type TessellateOptions, type Tessellation } from "./mesh/tessellate.js";

export { Face, type FaceDefinition, type FaceJSON, type Loop } from "./face/face.js";
