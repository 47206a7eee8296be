// From bytes to text: the encoding is told from the bytes and from what the file declares.

import { typeName, wrongType, wrongValue } from "../../../bindings/spline/check.js";
import { FormatError } from "../error.js";
import { MAX_FILE_BYTES } from "../limits.js";

export type Content = string | Uint8Array | ArrayBuffer;

export interface TextOptions {
  /** The file's name, for messages. */
  name?: string;
  /** For bytes that are not Unicode and do not name their code page, such as "windows-1251". */
  encoding?: string;
}

/** How much of a file is searched for its format and its code page. */
const HEAD_BYTES = 4096;

const BINARY_DXF = "AutoCAD Binary DXF";

/** The Windows code pages that `TextDecoder` knows by another name. */
const CODE_PAGES: Record<string, string | undefined> = {
  866: "ibm866",
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
};

/** Every format here starts with ASCII, so UTF-16 without a byte-order mark shows in its zero bytes. */
function utf16Order([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return undefined;
}

export function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(encoding);
    // Unless it streams, Node 20 takes windows-1252 for Latin-1, and loses the euro sign.
    return decoder.decode(bytes, { stream: encoding !== "utf-8" }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** What an XML declaration or a DXF header names. */
function declaredEncoding(head: string): string | undefined {
  const page = /\$DWGCODEPAGE[\s\p{Cc}3]+(?:ANSI_|DOS)(\d+)/iu.exec(head)?.[1];
  if (page !== undefined) return CODE_PAGES[page] ?? `windows-${page}`;
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(head)?.[1];
}

/** Decodes a part at a time, so that the whole text is never in memory. */
function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  try {
    for (let at = 0; at < bytes.length; at += HEAD_BYTES)
      decoder.decode(bytes.subarray(at, at + HEAD_BYTES), { stream: at + HEAD_BYTES < bytes.length });
    return true;
  } catch {
    return false;
  }
}

/** The first bytes, each as one character. */
export function headOf(content: string | Uint8Array): string {
  if (typeof content === "string") return content.slice(0, HEAD_BYTES);
  return String.fromCharCode.apply(null, content.subarray(0, HEAD_BYTES) as never);
}

/** `guessed` says that the code page was not known. */
export function encodingOf(bytes: Uint8Array, given: string | undefined): { encoding: string; guessed: boolean } {
  const known = (name: string | undefined): boolean => decodeAs(name ?? "", new Uint8Array()) !== undefined;
  if (given !== undefined && !known(given))
    throw wrongValue("encoding", 'the name of one, such as "windows-1251" or "shift_jis"', given);
  const head = headOf(bytes);
  // The numbers of a binary DXF are not valid UTF-8, but its strings are, from AutoCAD 2007 on.
  const unicode = Number(/\$ACADVER\0\p{Cc}+AC(\d+)/u.exec(head)?.[1]) >= 1021 || isUtf8(bytes);
  const encoding = utf16Order(bytes) ?? (unicode ? "utf-8" : [declaredEncoding(head), given].find(known));
  // Only names and comments lie outside ASCII, so no geometry depends on this guess.
  return { encoding: encoding ?? "windows-1252", guessed: encoding === undefined };
}

/** With LF line ends, and without a byte-order mark or the end-of-file mark of DOS. */
export function normalise(text: string): string {
  const body = text.slice(text.startsWith("\ufeff") ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
  return body.includes("\r") ? body.replace(/\r\r\n|\r\n?/g, "\n") : body;
}

export function toContent(input: unknown): string | Uint8Array {
  const data = input instanceof ArrayBuffer ? new Uint8Array(input) : input;
  if (typeof data !== "string" && typeName(data) !== "Uint8Array")
    throw wrongType("input", "a string, a Uint8Array or an ArrayBuffer", input);
  checkFileSize((data as string | Uint8Array).length);
  return data as string | Uint8Array;
}

export function toText(content: string | Uint8Array, given: string | undefined): { text: string; guessed: boolean } {
  let [text, guessed] = [content as string, false];
  if (typeof content !== "string") {
    if (headOf(content).startsWith(BINARY_DXF)) {
      const isWhole = headOf(content).startsWith("\r\n\x1a", BINARY_DXF.length);
      const fault = isWhole ? "where a text file was expected" : "but its line ends were changed";
      throw new FormatError(`it is a binary DXF, ${fault}`);
    }
    const found = encodingOf(content, given);
    [text, guessed] = [decodeAs(found.encoding, content) ?? "", found.guessed];
  }
  if (!/\S/.test(text)) throw new FormatError("the file is empty");
  if (text.startsWith(BINARY_DXF)) throw new FormatError("it is a binary DXF; pass its bytes, not text");
  if (text.slice(0, 64).includes("\0"))
    throw new FormatError("it is binary or in UTF-32; expected text in UTF-8, UTF-16 or a code page");
  return { text: normalise(text), guessed };
}

export function checkFileSize(bytes: number): void {
  if (bytes > MAX_FILE_BYTES) throw new FormatError(`it is larger than the limit of ${MAX_FILE_BYTES} bytes`);
}

/** A reusable array of character codes for each of the commonest lengths. */
const SCRATCH = /* @__PURE__ */ Array.from({ length: 32 }, (_, length) => new Array<number>(length).fill(0));

/**
 * Decodes a string within a file. A short ASCII string needs neither `encoding`, which may take a pass over the file,
 * nor `TextDecoder`, a call of which costs more than all the rest of reading a number.
 */
export function textOf(bytes: Uint8Array, encoding: () => string, start = 0, end = bytes.length): string {
  if (end - start < 1024) {
    const units = end - start < SCRATCH.length ? SCRATCH[end - start] : [];
    let bits = 0;
    for (let i = start; i < end; i++) bits |= units[i - start] = bytes[i];
    if (bits < 0x80) return String.fromCharCode(...units);
  }
  return decodeAs(encoding(), bytes.subarray(start, end)) ?? "";
}
