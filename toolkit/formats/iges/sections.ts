// IGES is a deck of 80-column cards. Column 73 names a card's section, and the rest numbers it.
// Editors and mail have stretched and trimmed the cards, so that letter is looked for from the right.

import { Scratch } from "../../../bindings/backend/scratch.js";
import { FormatError } from "../error.js";
import { CR, isDigit, LF, SPACE } from "../read/ascii.js";
import { headOf } from "../read/decode.js";

// The letters of the sections.
const G = 71;
const D = 68;
const P = 80;
const T = 84;

const CARD = 80;
/** The column of the section's letter, counted from 0. */
const LETTER = 72;
/** The width of a field of the directory, and of the pointer that ends a card of parameters. */
export const FIELD = 8;
/** A larger jump in the numbers of the cards is a damaged number. */
const MOST_MISSING = 8;
const QUESTION_MARK = 63;

const parameterScratch = /* @__PURE__ */ new Scratch();

export interface Sections {
  global: Uint8Array;
  /** For each card of the directory: where it starts in the file, where its letter is, and its line. */
  directory: number[];
  /** The data of all parameter cards, end to end. It is a scratch buffer, which the next file overwrites. */
  parameters: Uint8Array;
  /** For each of those cards, where it starts in `parameters`, and the entity that it says it belongs to. */
  starts: number[];
  owners: number[];
}

/** The first card of the compressed form, and the start of the binary one. */
const OTHER_FORMS = /^(?:.{72}C[ 0]{6}[1 ]|B\0\0\0)/;

/** Whether a file that starts with this text is IGES, in any of its three forms. */
export function isIges(text: string): boolean {
  const head = text.slice(0, 50 * CARD);
  const hasCards = /^.{0,200}[SG][ 0]{6}1\s+.{0,200}[SGD][ 0]{6}[12]\s/im.test(head);
  return (
    hasCards ||
    /^(?:\xef\xbb\xbf)?(?![[{<]).{72}(?:[SG][ 0]{6}1|S *0*1?\s+.{0,72}[SG] *\d*\s)/.test(head) ||
    OTHER_FORMS.test(head)
  );
}

/** Where a byte next comes, or the end. A Buffer's own `indexOf` is slow to start. */
function nextOf(byte: number, bytes: Uint8Array, from: number): number {
  return Math.min(Uint8Array.prototype.indexOf.call(bytes, byte, from) >>> 0, bytes.length);
}

/** Where a card's letter is: before its number. It is before `start` on a blank line. */
function letterIn(bytes: Uint8Array, start: number, end: number): number {
  let at = end - 1;
  while (at >= start && (bytes[at] <= SPACE || isDigit(bytes[at]))) at--;
  // Something may follow the card's number.
  return at >= start + CARD && !/[SGDPT]/i.test(String.fromCharCode(bytes[at])) ? start + LETTER : at;
}

/** Adds to `owners` the entity that the parameter card with its letter at `at` names. Returns its data's end. */
function addParameters(bytes: Uint8Array, start: number, at: number, owners: number[]): number {
  let stop = at;
  let owner = 0;
  for (let place = 1; stop > start && at - stop < FIELD && isDigit(bytes[stop - 1]); place *= 10)
    owner += place * (bytes[--stop] - 48);
  while (stop > start && at - stop < FIELD && bytes[stop - 1] === SPACE) stop--;
  owners.push(owner);
  return stop;
}

/** Fills each gap in the sequence numbers with blank cards, because pointers are positions among the cards. */
function withBlanks(bytes: Uint8Array, directory: readonly number[]): number[] {
  const cards: number[] = [];
  for (let at = 0; at < directory.length; at += 3) {
    const [start, letter, line] = directory.slice(at, at + 3);
    const missing = parseInt(headOf(bytes.subarray(letter + 1, letter + FIELD))) - 1 - cards.length / 3;
    for (let k = 0; k < missing && missing <= MOST_MISSING; k++) cards.push(0, 0, line);
    // A card that is there twice has the number of the one before it.
    if (missing !== -1) cards.push(start, letter, line);
  }
  if (cards.length % 2) cards.push(0, 0, cards[cards.length - 1]);
  return cards;
}

/** `tolerate` is told of each damaged line, and may throw. Otherwise that line costs only its entity. */
export function sectionsOf(bytes: Uint8Array, tolerate: (error: FormatError) => void): Sections {
  const first = bytes[0] === 0xef && bytes[1] === 0xbb ? 3 : 0;
  if (OTHER_FORMS.test(headOf(bytes.subarray(0, CARD)))) {
    const form = bytes[1] === 0 ? "binary" : "compressed";
    throw new FormatError(`it is IGES in the ${form} form; save it in the usual form, with lines of 80 columns`);
  }
  const hasLines = bytes.subarray(0, 4 * CARD).some((byte) => byte === LF || byte === CR);
  const parameters = new Uint8Array(parameterScratch.take(Math.ceil(bytes.length / 8)).buffer);
  const [global, directory, starts, owners]: number[][] = [[], [], [], []];
  let length = 0;
  let isDamaged = false;
  parameters.set(bytes);
  for (let start = first, line = 1, lf = -1, cr = -1; start < bytes.length; line++) {
    if (lf < start) lf = nextOf(LF, bytes, start);
    if (cr < start) cr = nextOf(CR, bytes, start);
    const end = Math.min(lf, cr, hasLines ? lf : start + CARD);
    const afterCr = end + +(end === cr);
    const next = afterCr + +(afterCr === lf);
    const at = letterIn(bytes, start, end);
    // A word at the end of some other line, such as a mail's header, names no section.
    const letter = at < start ? 0 : at === end - 1 && at !== start + LETTER ? -1 : bytes[at] & ~32;
    if (letter === P) {
      starts.push(length);
      const stop = addParameters(bytes, start, at, owners);
      parameters.copyWithin(length, start, stop);
      length += stop - start;
    } else if (letter === D) directory.push(start, at, line);
    else if (letter === G) for (let i = start; i < at; i++) global.push(bytes[i]);
    else if (letter === T && directory.length + global.length > 0) break;
    else if (letter !== 0 && directory.length > 0) {
      if (next >= bytes.length) throw new FormatError("the file is cut off", line);
      tolerate(new FormatError("expected the letter of a section, D, P or T, in column 73", line));
      isDamaged = true;
      // If this was a parameter card, its record must fail to parse, and not just lack some numbers.
      if (starts.length > 0) parameters[length++] = QUESTION_MARK;
    }
    start = next;
    // Some writers leave out the last card. Then each entity must at least have its parameters.
    if (start >= bytes.length && (directory.length === 0 || owners.at(-1) !== directory.length / 3 - 1))
      throw new FormatError("the file is cut off: it ends before its terminate section", line);
  }
  if (directory.length % 2 && !isDamaged)
    tolerate(new FormatError("its directory has an odd number of lines", directory.at(-1)));
  return {
    global: Uint8Array.from(global),
    directory: isDamaged || directory.length % 2 ? withBlanks(bytes, directory) : directory,
    parameters: parameters.subarray(0, length),
    starts,
    owners,
  };
}
