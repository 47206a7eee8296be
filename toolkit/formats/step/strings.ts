// Decodes the escapes in a string of ISO 10303-21.

import { decodeAs } from "../read/decode.js";

const ESCAPE = /''|\\\\|\\X\\([\da-f]{2})|\\X([24])\\([\da-f]*)\\X0\\|\\S\\(''|.)|\\P([A-I])\\|\\N\\/gi;

/** `text` is what stands between the quotes. */
export function unescaped(text: string): string {
  if (!/[\\'\r\n]/.test(text)) return text;
  /** The part of ISO 8859 that `\S\` reads from. */
  let page = 1;
  return text
    .replace(/[\r\n]/g, "")
    .replace(ESCAPE, (all: string, byte?: string, width?: string, codes?: string, shifted?: string, part?: string) => {
      if (byte) return String.fromCharCode(parseInt(byte, 16));
      if (shifted) return decodeAs(`iso-8859-${page}`, Uint8Array.of(shifted.charCodeAt(0) + 128)) ?? all;
      if (width) {
        const each = codes?.match(width === "2" ? /.{4}/g : /.{8}/g) ?? [];
        return each.map((code) => String.fromCodePoint(Math.min(parseInt(code, 16), 0x10ffff))).join("");
      }
      if (part) page = part.charCodeAt(0) % 32;
      return all.length === 2 ? all[0] : "";
    });
}
