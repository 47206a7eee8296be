import { bezier, type Curve } from "knotwork";
import { read } from "knotwork/formats";

const curve: Curve = bezier([[0], [4]]);
export const doubles: Float64Array = curve.sample(3);
export const floats: Float32Array = curve.sample(3, { out: new Float32Array(3) });
export const name: string = read(JSON.stringify(curve)).items[0].name;
// @ts-expect-error: a spline is immutable
curve.points[0][0] = 1;
