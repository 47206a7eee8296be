// knotwork/three: replacements for the NURBS add-ons of three.js, and a geometry for surfaces.

export { NURBSCurve, type NURBSCurveJSON } from "./curve.js";
export { SurfaceGeometry } from "./geometry.js";
export { NURBSSurface, NURBSVolume } from "./tensor-product.js";
