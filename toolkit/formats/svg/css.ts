// The syntax of CSS: comments, strings and brackets, within which no separator counts.

const STRING = String.raw`"[^"\\\n]*(?:\\[^][^"\\\n]*)*"?|'[^'\\\n]*(?:\\[^][^'\\\n]*)*'?`;
/** A comment, or in group 1 a string, an escape or an unquoted url(), which is kept though it may seem to hold one. */
const COMMENT = new RegExp(String.raw`(${STRING}|url\([^"'()]*\)|\\[^])|/\*[^]*?(?:\*/|$)|<!--|-->`, "gi");
const MARK = new RegExp(String.raw`${STRING}|\\[^]|[()[\]{};,\s]`, "g");

/** A declaration, or what stands before a block and what is in it. */
interface Statement {
  head: string;
  block?: string;
}

export function withoutComments(text: string): string {
  return text.replace(COMMENT, (_, kept: string | undefined) => kept ?? " ");
}

/** The separators and brackets that are inside no bracket, with their offsets. */
function* outermostMarks(text: string): Generator<[string, number]> {
  const closers: string[] = [];
  for (const { 0: mark, index } of text.matchAll(MARK)) {
    if (mark === closers.at(-1)) closers.pop();
    if (closers.length === 0) yield [mark, index];
    if ("([{".includes(mark)) closers.push(")]}"["([{".indexOf(mark)]);
  }
}

/** Splits at the separators outside brackets and strings. " " stands for any run of white space. */
export function splitAt(text: string, separator: "," | " "): string[] {
  const parts: string[] = [];
  let start = 0;
  for (const [mark, at] of outermostMarks(text)) {
    if ((mark.trim() || " ") !== separator) continue;
    parts.push(text.slice(start, at).trim());
    start = at + 1;
  }
  parts.push(text.slice(start).trim());
  return separator === " " ? parts.filter((part) => part !== "") : parts;
}

/** The text must have no comments. As in CSS, its end closes any block that is open. */
export function statementsOf(text: string): Statement[] {
  const statements: Statement[] = [];
  let start = 0;
  let head: string | undefined;
  const end = (at: number): void => {
    const part = text.slice(start, at).trim();
    if (head !== undefined) statements.push({ head, block: part });
    else if (part !== "") statements.push({ head: part });
    [start, head] = [at + 1, undefined];
  };
  for (const [mark, at] of outermostMarks(text)) {
    if (mark === "{") [head, start] = [text.slice(start, at).trim(), at + 1];
    else if (mark === (head === undefined ? ";" : "}")) end(at);
  }
  end(text.length);
  return statements;
}
