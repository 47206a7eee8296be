// The exports of the second module, which holds the kernels behind toolkit/. A bundle has it only if
// it uses one of them. Their types are in toolkit/backend/wasm/exports.ts.

export { allocate, cacheEnd, clearCache, keep, releaseScratch } from "../core/memory";
export { allWithin } from "../core/range-checks";
export { measureCurves, tabulateLengths, useQuadrature } from "./arc-length";
export { boxCurves, startBoxes } from "./bounding-box";
export { evenLengths } from "./even-lengths";
export { flattenCurves, startPolylines } from "./flatten";
export { addEquation, addPoints, solveSystem, startSystem } from "./least-squares";
export { findNearest } from "./nearest";
export { takeHalvings } from "./subdivision-budget";
export { castRays } from "./rays";
export { sampleCurves, startSampling } from "./sample-curves";
export { addToIndex, finishIndex, startIndex } from "./spatial-index";
export { writeDoubleRows, writeFloatRows, writeIntegerRows } from "./text-rows";
