// knotwork/three: replacements for the NURBS add-ons of three.js, a geometry for surfaces, and a way to use our curves there.

export { NURBSCurve, type NURBSCurveJSON } from "./curve.js";
export { toThreeCurve } from "./exact-curve.js";
export { SurfaceGeometry } from "./geometry.js";
export { NURBSSurface, NURBSVolume } from "./tensor-product.js";
