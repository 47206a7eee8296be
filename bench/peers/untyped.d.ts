// The parts that the benchmark uses of the peers that ship no types.

declare module "nurbs" {
  export type Evaluate = (out: number[], u: number, v?: number, w?: number) => number[];
  export default function nurbs(options: {
    points: unknown[];
    degree: number;
    knots: number[][];
    weights?: unknown[];
  }): {
    evaluate: Evaluate;
    evaluator(orders: number[]): Evaluate;
  };
}

declare module "b-spline" {
  export default function interpolate(
    t: number,
    degree: number,
    points: number[][],
    knots?: number[],
    weights?: number[],
    out?: number[],
  ): number[];
}

declare module "verb-nurbs/build/js/verb.es.js" {
  const verb: {
    eval: {
      Intersect: {
        surfaces(a: object, b: object, tolerance: number): object[];
        curveAndSurface(curve: object, surface: object, tolerance: number): { u: number }[];
      };
      Eval: {
        rationalCurvePoint(curve: object, u: number): number[];
        rationalCurveTangent(curve: object, u: number): number[];
        rationalSurfacePoint(surface: object, u: number, v: number): number[];
        rationalSurfaceDerivatives(surface: object, u: number, v: number, order: number): number[][][];
      };
      Analyze: {
        rationalCurveArcLength(curve: object): number;
        rationalCurveClosestPoint(curve: object, query: number[]): number[];
        rationalSurfaceClosestPoint(surface: object, query: number[]): number[];
      };
      Tess: {
        rationalCurveAdaptiveSample(curve: object, tolerance: number, includeU: true): number[][];
        rationalSurfaceAdaptive(surface: object): { faces: number[][]; points: number[][]; uvs: number[][] };
      };
    };
  };
  export default verb;
}

declare module "adaptive-bezier-curve" {
  export default function bezier(start: number[], c1: number[], c2: number[], end: number[], scale: number): number[][];
}

declare module "occt-import-js" {
  type Read = (bytes: Uint8Array, options: object) => { meshes?: { index: { array: number[] } }[] };
  export type Occt = Record<"ReadStepFile" | "ReadIgesFile", Read>;
  export default function load(options: object): Promise<Occt>;
}
