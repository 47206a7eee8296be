// The errors for a result that is not finite.

export function describeParameters(parameters: ArrayLike<number>, axes: number): string {
  return Array.from({ length: axes }, (_, a) => `${"uvw"[a]} = ${parameters[a]}`).join(", ");
}

export function notFinite(denominator: number, parameters: ArrayLike<number>, axes: number): RangeError {
  const where = describeParameters(parameters, axes);
  return new RangeError(
    denominator === 0
      ? `the weights give a zero denominator at ${where}; expected a weighted sum that is not zero`
      : `the result at ${where} overflows; expected one that fits the output's floating-point range`,
  );
}
