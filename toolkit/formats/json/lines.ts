// The line on which a value of a JSON text starts, which `JSON.parse` does not tell.
// The text is known to be valid, and is only gone over once there is an error to place.

export type JsonPath = readonly (string | number)[];

interface Spot {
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

/** Where each member of the first list or object from `from` on starts, with its index or its key. */
function* membersOf(text: string, from: Spot): Generator<[string | number, Spot]> {
  let { line } = from;
  let [depth, index, keyed, awaited] = [0, 0, false, false];
  for (let at = from.at; at < text.length; at++) {
    const character = text[at];
    if (character === "\n") line++;
    if (character <= " ") continue;
    const opens = character === "[" || character === "{";
    const closes = character === "]" || character === "}";
    const end = character === '"' ? endOfString(text, at) : at;
    // The value is a number or the like, and has no members.
    if (depth === 0 && !opens && character !== ":") return;
    if (awaited && !closes)
      yield keyed ? [JSON.parse(text.slice(at, end + 1)) as string, { at: end + 1, line }] : [index++, { at, line }];
    if (opens && depth++ === 0) keyed = character === "{";
    if (closes && --depth === 0) return;
    awaited = depth === 1 && (opens || character === ",");
    at = end;
  }
}

function memberOf(text: string, from: Spot, key: string | number): Spot | undefined {
  for (const [own, spot] of membersOf(text, from)) if (own === key) return spot;
  return undefined;
}

/** Returns what gives the line at a path such as [2, "points", 0], or at as much of that path as there is. */
export function lineFinder(text: string): (path: JsonPath) => number {
  // Kept, so that a list in which every entry is broken is not gone over once for each.
  let top: Map<string | number, Spot> | undefined;
  const at = text.search(/\S/);
  const root = { at, line: lineAt(text, at) };
  return (path) => {
    top ??= new Map(membersOf(text, root));
    let spot = root;
    for (const key of path) {
      const inner = spot === root ? top.get(key) : memberOf(text, spot, key);
      if (!inner) break;
      spot = inner;
    }
    return spot.line;
  };
}
