import interpolate = require("knotwork/b-spline");

export const point: number[] = interpolate(0.5, 1, [[0], [4]]);
