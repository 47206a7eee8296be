// The line on which a value of a JSON text starts, which `JSON.parse` does not tell.
// The text is known to be valid, and is only scanned when an error needs a line number.

export type JsonPath = readonly (string | number)[];

interface TextPosition {
  at: number;
  line: number;
}

export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < position; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at;
}

/** Where each member of the first list or object at or after `from` starts, with its index or its key. */
function* membersOf(text: string, from: TextPosition): Generator<[string | number, TextPosition]> {
  let { line } = from;
  let [depth, index, keyed, expectsMember] = [0, 0, false, false];
  for (let at = from.at; at < text.length; at++) {
    const character = text[at];
    if (character === "\n") line++;
    if (character <= " ") continue;
    const opens = character === "[" || character === "{";
    const closes = character === "]" || character === "}";
    const end = character === '"' ? endOfString(text, at) : at;
    // The value is a number or the like, and has no members.
    if (depth === 0 && !opens && character !== ":") return;
    if (expectsMember && !closes)
      yield keyed ? [JSON.parse(text.slice(at, end + 1)) as string, { at: end + 1, line }] : [index++, { at, line }];
    if (opens && depth++ === 0) keyed = character === "{";
    if (closes && --depth === 0) return;
    expectsMember = depth === 1 && (opens || character === ",");
    at = end;
  }
}

function memberOf(text: string, from: TextPosition, key: string | number): TextPosition | undefined {
  for (const [memberKey, position] of membersOf(text, from)) if (memberKey === key) return position;
  return undefined;
}

/** Returns a function that gives the line at a path such as [2, "points", 0], or at as much of it as exists. */
export function lineFinder(text: string): (path: JsonPath) => number {
  // Cached, so that a list in which every entry is broken is not scanned once for each.
  let top: Map<string | number, TextPosition> | undefined;
  const at = text.search(/\S/);
  const root = { at, line: lineAt(text, at) };
  return (path) => {
    top ??= new Map(membersOf(text, root));
    let position = root;
    for (const key of path) {
      const inner = position === root ? top.get(key) : memberOf(text, position, key);
      if (!inner) break;
      position = inner;
    }
    return position.line;
  };
}
