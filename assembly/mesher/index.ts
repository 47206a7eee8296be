// The exports of the third module, which holds the mesher's kernels. It stands apart from geometry/ so that
// a viewer's bundle need not hold that. Their types are in toolkit/backend/wasm/exports.ts.

export { allocate, cacheEnd, clearCache, keep, releaseScratch } from "../core/memory";
export { createPatches } from "./cell";
export { judgeRectangles, subdivide } from "./subdivide";
export { evaluateVertices } from "./surface-vertices";
