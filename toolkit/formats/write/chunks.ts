// Turns the fragments that a writer yields into chunks of bytes.

export type Chunks = AsyncIterable<Uint8Array<ArrayBuffer>>;

/** What a writer yields. Text becomes UTF-8, unless `toBytes` is given another `encode`. */
export type Fragment = string | Uint8Array;

const CHUNK_BYTES = 65_536;
const inUtf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Short fragments are gathered first, since each chunk costs its reader a system call. A long one is not copied. */
// eslint-disable-next-line @typescript-eslint/require-await
export async function* toBytes(fragments: Iterable<Fragment>, encode = inUtf8): Chunks {
  const gathered = new Uint8Array(2 * CHUNK_BYTES);
  let size = 0;
  for (const bytes of encoded(fragments, encode)) {
    const long = bytes.length >= CHUNK_BYTES;
    if (!long) {
      gathered.set(bytes, size);
      size += bytes.length;
    }
    if (size >= (long ? 1 : CHUNK_BYTES)) {
      yield gathered.slice(0, size);
      size = 0;
    }
    if (long) yield bytes as Uint8Array<ArrayBuffer>;
  }
  if (size > 0) yield gathered.slice(0, size);
}

/** Strings in a row are encoded together, since a call of the encoder costs as much as encoding a kilobyte. */
function* encoded(fragments: Iterable<Fragment>, encode: typeof inUtf8): Generator<Uint8Array> {
  let text = "";
  for (const fragment of fragments) {
    if (typeof fragment === "string" && (text += fragment).length < CHUNK_BYTES) continue;
    if (text !== "") yield encode(text);
    text = "";
    if (typeof fragment !== "string") yield fragment;
  }
  if (text !== "") yield encode(text);
}
