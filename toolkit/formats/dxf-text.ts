// What the reader and the writer of DXF must agree on.

/** By their number in $INSUNITS. */
export const DXF_UNITS = [
  "",
  ..."in ft mi mm cm m km microinch mil yd angstrom nm um dm dam hm Gm au ly pc".split(" "),
];

/** The application under which an entity's extended data holds its name and layer. */
export const APPLICATION = "KNOTWORK";

/** Printable ASCII on one line. A backslash, a caret and a percent sign would each start a code of DXF's own. */
export function escapeText(text: string): string {
  return text.replace(
    /[^ -~]|[\\^%]|^ | $/g,
    (unit) => `\\U+${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`,
  );
}

export function unescapeText(text: string): string {
  return text.replace(/\\U\+([\da-f]{4})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
