// The module's exports. bindings/backend/wasm/exports.ts gives their types to the bindings.

export { allocate, cacheEnd, clearCache, keep, releaseScratch } from "./core/memory";
export { addAxis, allocatePoints, createNet, loadPoints } from "./core/net";
export { allFinite, allWithin, listOutsideDomain } from "./core/range-checks";
export { blockOf, createPlan } from "./evaluate/create-plan";
export { gridColumns, gridRows } from "./evaluate/grid";
export { evaluate } from "./evaluate/list";
export { applyMatrix, createPolygons, useMatrix } from "./evaluate/matrix";
export { aimMesher, createMesher, meshColumns, meshRows, meshTriangles } from "./evaluate/mesh";
export { sample } from "./evaluate/sample";
