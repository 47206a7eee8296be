export type { Mesh } from "./backend/backend.js";
export { kernelStatus, useKernelModule, type KernelStatus } from "./backend/wasm/load.js";
export type { ApplyOptions, BasisMatrix } from "./spline/basis-matrix.js";
export { Basis, type BasisDefinition, type BasisOptions } from "./spline/basis.js";
export { bezier, Curve, type BezierOptions, type CurveDefinition } from "./spline/curve.js";
export type { MeshOptions } from "./spline/mesh.js";
export type { BatchOptions } from "./spline/options.js";
export { Surface, type SurfaceDefinition } from "./spline/surface.js";
export { Volume, type VolumeDefinition } from "./spline/volume.js";
