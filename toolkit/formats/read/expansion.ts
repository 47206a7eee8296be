// Ten blocks that each hold the next ten times expand to ten billion entities. Counting each block
// once finds that out before any is expanded.

import { FormatError } from "../error.js";
import { MAX_FILE_BYTES, MAX_ITEMS, MAX_NESTING } from "../limits.js";

interface Contents<Node> {
  /** The node's name, for messages. */
  name: string;
  line?: number;
  /** About how many characters of the file it takes, without its children. */
  characters: number;
  /** Each with its number of copies. */
  children: (readonly [Node, number])[];
}

/** Refuses references that form a cycle, nest too deeply, or expand past the limits. */
export function checkExpansion<Node>(root: Node, contentsOf: (node: Node) => Contents<Node>): void {
  /** Null while a node is being counted. */
  const totals = new Map<Node, { nodes: number; characters: number; depth: number } | null>();
  const count = (node: Node, above: number): { nodes: number; characters: number; depth: number } => {
    const known = totals.get(node);
    if (known && above + known.depth <= MAX_NESTING) return known;
    const { name, line, characters, children } = contentsOf(node);
    if (known === null) throw new FormatError(`${name} contains itself`, line);
    if (known || above > MAX_NESTING)
      throw new FormatError(`${name} is nested deeper than the limit of ${MAX_NESTING}`, line);
    const total = { nodes: 1, characters, depth: 0 };
    if (children.length === 0) return total;
    totals.set(node, null);
    for (const [child, copies] of children) {
      const childTotal = count(child, above + 1);
      total.nodes += copies * childTotal.nodes;
      total.characters += copies * childTotal.characters;
      total.depth = Math.max(total.depth, childTotal.depth + 1);
    }
    if (total.nodes > MAX_ITEMS + 1 || total.characters > MAX_FILE_BYTES)
      throw new FormatError(`${name} expands past the limit of ${MAX_ITEMS} elements or ${MAX_FILE_BYTES} bytes`, line);
    totals.set(node, total);
    return total;
  };
  count(root, 0);
}
