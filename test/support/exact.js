// Runs the exact vectors. It imports nothing, so that child processes and browsers can use it too.

const ALGORITHMS = ["auto", "de-boor", "de-casteljau"];
/** Enough points that every case gets its span polynomials. */
const DENSE = 3000;

const product = ([first, ...rest]) =>
  first ? first.flatMap((u) => product(rest).map((others) => [u, ...others])) : [[]];

/** Returns a description of each way of evaluating `vector` that misses its tolerance. */
export function faultsIn(knotwork, vector, backend) {
  const { kind, definition, parameters, expected } = vector;
  const spline = new knotwork[kind[0].toUpperCase() + kind.slice(1)](definition);
  const points = kind === "curve" ? parameters.map((u) => [u]) : product(parameters);
  const copies = Math.ceil(DENSE / points.length);
  const faults = [];
  for (const { derivative, values, tolerances } of expected) {
    const check = (route, result, repeats = 1) => {
      if (result.length !== repeats * values.length) faults.push(`${route}: ${result.length} numbers`);
      const miss = result.findIndex((value, i) => {
        const at = i % values.length;
        return !(Math.abs(value - values[at]) <= tolerances[Math.floor(at / spline.dimension)]);
      });
      if (miss >= 0)
        faults.push(`${route}, derivative ${derivative}: ${result[miss]} for ${values[miss % values.length]}`);
    };
    check(
      "one point",
      points.flatMap((point) => spline.derivative(...point, derivative)),
    );
    for (const algorithm of ALGORITHMS) {
      const options = { derivative, algorithm, backend };
      check(
        `sparse ${algorithm}`,
        points.flatMap((point) => [...spline.evaluate(point, options)]),
      );
      const repeats = algorithm === "auto" ? copies : 2;
      check(`dense ${algorithm}`, spline.evaluate(Array(repeats).fill(points).flat(2), options), repeats);
      if (kind !== "curve") check(`grid ${algorithm}`, spline.grid(...parameters, options));
    }
    if (kind === "curve") {
      const { degree, knots, dimension, weights } = definition;
      const basis = new knotwork.Basis({ degree, knots, count: spline.points.length });
      check(
        "matrix",
        basis.matrix(parameters, { derivative }).apply(definition.points, { dimension, weights, backend }),
      );
    }
  }
  return faults;
}
