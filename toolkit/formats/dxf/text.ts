// What the reader and the writer of DXF must agree on.

/** Indexed by the value of $INSUNITS. */
export const DXF_UNITS = [
  "",
  ..."in ft mi mm cm m km microinch mil yd angstrom nm um dm dam hm Gm au ly pc us-ft us-in us-yd us-mi".split(" "),
];

/** The application under which an entity's extended data holds its name and layer. */
export const APPLICATION = "KNOTWORK";

/** The end of a warning. It names the option and its flag, since the library and the command show the same text. */
export function seeOption(option: string): string {
  return `(see the option ${option}, or --${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)})`;
}

/** The nearest name that DXF allows a layer. */
export function layerName(layer: string | undefined): string {
  const allowed = (layer ?? "").replace(/[<>/\\":;?*|=,`\p{Cc}]/gu, "_");
  return allowed.slice(0, 255).trim() || "0";
}

/** DXF's escape for one UTF-16 code unit. */
export function escapeUnit(unit: string): string {
  return `\\U+${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Printable ASCII on one line. A backslash, a caret and a percent sign start control sequences, so are escaped. */
export function escapeText(text: string): string {
  return text.replace(/[^ -~]|[\\^%]|^ | $/g, escapeUnit);
}

export function unescapeText(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(/\\U\+([\da-f]{4})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}
