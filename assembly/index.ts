// The module's exports. bindings/backend/wasm/exports.ts gives their types to the bindings.

export { blockOf, createBatch } from "./batch";
export { evaluate, sample } from "./evaluate";
export { gridColumns, gridRows } from "./grid";
export { applyMatrix, createPolygons, useMatrix } from "./matrix";
export { allocate, cacheEnd, clearCache, keep, releaseScratch } from "./memory";
export { aimMesher, createMesher, meshColumns, meshRows, meshTriangles } from "./mesh";
export { addAxis, allocatePoints, createNet, loadPoints } from "./net";
export { allFinite, allWithin, screenParameters } from "./screen";
