// A DXF is a list of groups, each a code and a value: two lines of text, or the same pair in binary.
//
// Both are read from the bytes where they lie, and a value is decoded only when it is asked for.
// The file as a string, and an object for each group, would take ten times its size.

/** Where a group starts. In a binary file, `line` counts as if it were text. */
export interface GroupPosition {
  offset: number;
  line: number;
}

/** The group that was last read, and the position of the next. */
export interface Cursor extends GroupPosition {
  code: number;
  /** The offset of its value, which is on the line before `line`. */
  start: number;
}

export interface GroupReader {
  readonly first: GroupPosition;
  /** Reads one group. False at the end of the file. */
  next(cursor: Cursor): boolean;
  valueAt(code: number, start: number): string | number;
}

export const COMMENT = 999;

export function cursorAt({ offset, line }: GroupPosition): Cursor {
  return { offset, line, code: 0, start: offset };
}
