// A table of numbers as rows of text. Each number is the shortest decimal that reads back as it.

/** Row after row. Its type says what the numbers must read back as. */
export type Table = Float64Array | Float32Array | Uint32Array;

/** The longest number, as in -0.0000012345678901234567. */
export const NUMBER_BYTES = 25;

const powers: number[] = [];

/** The nearest double to 10^k, which `10 ** k` need not be. */
export function powerOfTen(k: number): number {
  return k < 0 ? Number(`1e${k}`) : (powers[k] ??= Number(`1e${k}`));
}

/** In units. It is more than the rounding of the products below, and of a reader that goes by way of a double. */
const MARGIN = 1e-7;
/** Up to this exponent a decimal can lie exactly on the interval's end, and any other is further than the margin. */
const LAST_TIE = 9;

const float = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(4));

/**
 * 0.1, where `String` gives 0.10000000149011612.
 *
 * The reals that round to the float c 2^q make an interval. Measured in the largest power of ten
 * that is no longer than it, that holds at least one integer and at most one multiple of ten. The
 * multiple is the shorter, if there is one. But one within the margin of an end is passed over: read as a
 * double and then rounded to a float, 7.038531e-26 becomes the neighbour of the float that it is nearest to.
 */
function floatText(x: number): string {
  if (x === 0 || !Number.isFinite(x)) return String(x);
  float.setFloat32(0, Math.abs(x));
  const biased = float.getUint32(0) >>> 23;
  const fraction = float.getUint32(0) & 0x7fffff;
  const c = biased > 0 ? fraction + 0x800000 : fraction;
  const step = Math.abs(x) / c;
  // The gap below a power of two is half the gap above.
  const below = fraction === 0 && biased > 1 ? 0.25 : 0.5;
  const k = Math.floor(Math.log10((below + 0.5) * step));
  const gap = step * powerOfTen(-k);
  const value = c * gap;
  // A tie reads back as the even neighbour.
  const margin = k >= 0 && k <= LAST_TIE && c % 2 === 0 ? -MARGIN : MARGIN;
  const from = value - below * gap + margin;
  const round = 10 * Math.floor((value + 0.5 * gap - margin) * 0.1);
  const closest = Math.floor(value + 0.5);
  const digits = Math.sign(x) * (round >= from ? round : closest + +(closest < from));
  // Up to 10^22 a power is exact, and dividing by it is quicker than parsing.
  return String(k <= 0 && k >= -22 ? digits / powerOfTen(-k) : Number(`${digits}e${k}`));
}

/** `texts` has what comes before each number of a row, and then what ends the row. */
export function rowsAsText(table: Table, texts: readonly string[]): Uint8Array {
  const width = texts.length - 1;
  // JSON.stringify is twice as fast as a call of String for each, but has no word for what is not finite.
  const numbers =
    table instanceof Float64Array && table.every(Number.isFinite)
      ? JSON.stringify(Array.from(table)).slice(1, -1).split(",")
      : undefined;
  const textOf = table instanceof Float32Array ? floatText : String;
  let text = "";
  for (let at = 0; at < table.length; at += width) {
    for (let c = 0; c < width; c++) text += texts[c] + (numbers ? numbers[at + c] : textOf(table[at + c]));
    text += texts[width];
  }
  return new TextEncoder().encode(text);
}
