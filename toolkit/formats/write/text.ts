const POWERS_OF_TEN = /* @__PURE__ */ Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** A short decimal that reads back as this float: 0.1, where `String` gives 0.10000000149011612. */
export function floatText(value: number): string {
  // Scaling by an exact power of ten is several times as fast as `toPrecision`.
  for (let places = 6 - Math.floor(Math.log10(Math.abs(value))); places >= 0 && places <= 22; places++) {
    const rounded = Math.round(value * POWERS_OF_TEN[places]) / POWERS_OF_TEN[places];
    if (Math.fround(rounded) === value) return String(rounded);
  }
  return value === 0 ? "0" : String(Number(value.toPrecision(9)));
}

const LINES_PER_CHUNK = 4096;

/** Many lines, a chunk at a time. */
export function* lines(count: number, line: (index: number) => string): Generator<string> {
  for (let from = 0; from < count; from += LINES_PER_CHUNK) {
    let text = "";
    for (let i = from; i < Math.min(count, from + LINES_PER_CHUNK); i++) text += line(i);
    yield text;
  }
}
