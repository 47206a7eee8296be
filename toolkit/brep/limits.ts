// The bounds on a solid's geometry and on the work of building it. The figures are stated in docs/formats.md.

/** The square of a larger coordinate may overflow. */
export const MAX_COORDINATE = 1e150;
/** For a face or a placement. It is about the most that the floats of a mesh can hold. */
export const MAX_MESH_COORDINATE = 1e38;
/** The greatest weight of a spline, over its least. */
export const MAX_WEIGHT_RATIO = 1e30;

/** Counts work, such as bytes parsed and points made. It throws once the limit is passed, and ever after. */
export type Spend = (work: number) => void;
