// The code page of Western Europe, which `TextEncoder` cannot write.

/** The characters from 0x80 to 0x9f, where it differs from Latin-1. Five of those bytes are not used. */
const NOT_LATIN_1 = "€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";

/** The byte of each of the code page's characters beyond ASCII. */
export const BEYOND_ASCII: ReadonlyMap<string, number> = /* @__PURE__ */ new Map(
  /* @__PURE__ */ Array.from(
    { length: 0x80 },
    (_, k) => [NOT_LATIN_1.at(k) ?? String.fromCharCode(0x80 + k), 0x80 + k] as const,
  ).filter(([character]) => character !== " "),
);

/** The caller escapes what the code page lacks, which would become a "?". */
export function inWindows1252(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    bytes[i] = unit < 0x80 ? unit : (BEYOND_ASCII.get(text[i]) ?? 0x3f);
  }
  return bytes;
}
