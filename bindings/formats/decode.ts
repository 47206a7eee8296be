// From bytes to text, whatever saved them.

/** Every format here starts with ASCII, so UTF-16 without a byte-order mark shows in its zero bytes. */
function unicodeEncoding(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

export function decode(bytes: Uint8Array): string {
  const encoding = unicodeEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: encoding === "utf-8" }).decode(bytes);
  } catch {
    // Only names and comments lie outside ASCII, so no geometry depends on this guess.
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** With LF line ends, and without a byte-order mark or the end-of-file mark of DOS. */
export function normalise(text: string): string {
  const body = text.slice(text.startsWith("\ufeff") ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
  return body.includes("\r") ? body.replace(/\r\r\n|\r\n?/g, "\n") : body;
}
