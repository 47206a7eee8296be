/** Gauss's rule on [-1, 1]: the roots of a Legendre polynomial by Newton's method, and their weights. */
export function gaussLegendre(count: number): { nodes: number[]; weights: number[] } {
  const [nodes, weights] = [new Array<number>(count), new Array<number>(count)];
  for (let i = 0; 2 * i < count; i++) {
    let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 0;
    // The first guess has two digits, and each step doubles them.
    for (let step = 0; step < 5; step++) {
      let before = 1;
      let value = x;
      for (let k = 2; k <= count; k++) {
        const next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
        before = value;
        value = next;
      }
      slope = (count * (before - x * value)) / (1 - x * x);
      x -= value / slope;
    }
    nodes[i] = -x;
    nodes[count - 1 - i] = x;
    weights[i] = weights[count - 1 - i] = 2 / ((1 - x * x) * slope * slope);
  }
  return { nodes, weights };
}
