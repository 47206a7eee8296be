// Stated in docs/formats.md.

/** V8's longest string is just under twice this. */
export const MAX_FILE_BYTES = 268_435_456;
/** Curves and surfaces in one file. */
export const MAX_ITEMS = 1_000_000;
