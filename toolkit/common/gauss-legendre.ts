/** Gauss's rule on [-1, 1]: the roots of a Legendre polynomial by Newton's method, and their weights. */
export function gaussLegendre(count: number): { nodes: number[]; weights: number[] } {
  const rule = { nodes: [] as number[], weights: [] as number[] };
  for (let i = 0; i < count; i++) {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 0;
    // The first guess has two digits, and each step doubles them.
    for (let step = 0; step < 6; step++) {
      let [before, value] = [1, x];
      for (let k = 2; k <= count; k++) [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
      slope = (count * (before - x * value)) / (1 - x * x);
      x -= value / slope;
    }
    rule.nodes.push(x);
    rule.weights.push(2 / ((1 - x * x) * slope * slope));
  }
  return rule;
}
