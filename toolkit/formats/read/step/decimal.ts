// Half of a STEP file is numbers of 17 digits or more. Making a string of each for `Number` would
// take longer than all the rest of reading.

/** The powers of ten that a double holds exactly. */
const POWERS = /* @__PURE__ */ Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** Splits a double into two halves whose products are exact (Dekker, 1971). */
const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `product`, which is a times b. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** The digits of `high` and then the `extra` digits of `low`, times a power of ten: the nearest double, or nothing if that takes more care. */
export function decimal(high: number, low: number, extra: number, exponent: number): number | undefined {
  if (high === 0) return 0;
  if (low === 0) {
    const power = exponent + extra;
    if (Math.abs(power) > 22) return undefined;
    return power < 0 ? high / POWERS[-power] : high * POWERS[power];
  }
  if (extra > 15 || exponent > 0 || exponent < -22) return undefined;
  const divisor = POWERS[-exponent];
  const shifted = high * POWERS[extra];
  const quotient = shifted / divisor;
  const back = quotient * divisor;
  const rest =
    (shifted - back - productError(quotient, divisor, back) + productError(high, POWERS[extra], shifted) + low) /
    divisor;
  // Close to halfway between two doubles, the rounding of `rest` would decide.
  const value = quotient + rest * (1 - 1e-12);
  return value === quotient + rest * (1 + 1e-12) ? value : undefined;
}
