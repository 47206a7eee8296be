// From bytes to text, whatever saved them.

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

/** Binary files that people mistake for the formats here, by their first bytes. */
const SIGNATURES: [RegExp, string][] = [
  [/^AutoCAD Binary DXF/, "a binary DXF; save it as an ASCII DXF"],
  [/^AC10\d\d\0/, "a DWG; save it as a DXF"],
  [/^\p{Cc}\x8b/u, "compressed; unpack it with gunzip"],
  [/^PK\p{Cc}{2}/u, "a ZIP archive or a workbook; unpack it, or save it as CSV"],
  [/^glTF/, "a GLB, which holds triangles and no spline"],
];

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

function decodeAs(encoding: string, bytes: Uint8Array, fatal = false): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal });
    // Unless it streams, Node 20 takes windows-1252 for Latin-1, and loses the euro sign.
    return decoder.decode(bytes, { stream: encoding !== "utf-8" }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** What an XML declaration or a DXF header names. */
function declaredEncoding(head: string): string | undefined {
  const page = /\$DWGCODEPAGE\s+3\s+(?:ANSI_|DOS)(\d+)/i.exec(head)?.[1];
  if (page !== undefined) return CODE_PAGES[page] ?? `windows-${page}`;
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(head)?.[1];
}

function decode(bytes: Uint8Array, encoding: string | undefined): { text: string; guessed: boolean } {
  const head = String.fromCharCode(...bytes.subarray(0, 4096));
  const utf16 = utf16Order(bytes);
  const sure = utf16 ? decodeAs(utf16, bytes) : decodeAs("utf-8", bytes, true);
  const binary = SIGNATURES.find(([start]) => start.test(head) && (sure === undefined || head.includes("\0")));
  if (binary) throw new FormatError(`it is ${binary[1]}`);
  if (encoding !== undefined && decodeAs(encoding, new Uint8Array()) === undefined) {
    throw wrongValue("encoding", 'the name of one, such as "windows-1251" or "shift_jis"', encoding);
  }
  const decodeIn = (named: string | undefined): string | undefined => named && decodeAs(named, bytes);
  const text = sure ?? decodeIn(declaredEncoding(head)) ?? decodeIn(encoding);
  // Only names and comments lie outside ASCII, so no geometry depends on this guess.
  return { text: text ?? decodeAs("windows-1252", bytes) ?? "", guessed: text === undefined };
}

/** With LF line ends, and without a byte-order mark or the end-of-file mark of DOS. */
function normalise(text: string): string {
  const body = text.slice(text.startsWith("\ufeff") ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
  return body.includes("\r") ? body.replace(/\r\r\n|\r\n?/g, "\n") : body;
}

/** `guessed` says that the code page was not known. */
export function toText(input: unknown, { encoding }: TextOptions): { text: string; guessed: boolean } {
  const data = input instanceof ArrayBuffer ? new Uint8Array(input) : input;
  if (typeof data !== "string" && typeName(data) !== "Uint8Array")
    throw wrongType("input", "a string, a Uint8Array or an ArrayBuffer", input);
  const content = data as string | Uint8Array;
  checkFileSize(content.length);
  const { text, guessed } = typeof content === "string" ? { text: content, guessed: false } : decode(content, encoding);
  if (!/\S/.test(text)) throw new FormatError("the file is empty");
  if (text.slice(0, 64).includes("\0"))
    throw new FormatError("it is binary or in UTF-32; expected text in UTF-8, UTF-16 or a code page");
  return { text: normalise(text), guessed };
}

export function checkFileSize(bytes: number): void {
  if (bytes > MAX_FILE_BYTES) throw new FormatError(`it is larger than the limit of ${MAX_FILE_BYTES} bytes`);
}
