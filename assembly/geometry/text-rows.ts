// A table of numbers as rows of text: a fixed text before each number, and one after the last.

import { writeDouble, writeFloat, writeInteger } from "./number-text";

/** Copies the text between the address at `bounds` and the next one, and up to 16 bytes too many. */
@inline
function writeText(at: usize, bounds: usize): usize {
  const from = load<usize>(bounds);
  const length = load<usize>(bounds, 4) - from;
  v128.store(at, v128.load(from));
  for (let done: usize = 16; done < length; done += 16) v128.store(at + done, v128.load(from + done));
  return at + length;
}

@inline
function writeRows<T>(at: usize, values: usize, rows: i32, width: i32, texts: usize, powers: usize): usize {
  const lastText = texts + 4 * <usize>width;
  for (let row = 0; row < rows; row++) {
    for (let text = texts; text < lastText; text += 4, values += sizeof<T>()) {
      at = writeText(at, text);
      if (isInteger<T>()) at = writeInteger(at, load<u32>(values));
      else if (sizeof<T>() == 4) at = writeFloat(at, load<u32>(values), powers);
      else at = writeDouble(at, load<u64>(values), powers);
    }
    at = writeText(at, lastText);
  }
  return at;
}

/** `texts` lists where each of the width + 1 texts starts, and where the last ends. Returns where the rows end. */
export function writeDoubleRows(at: usize, values: usize, rows: i32, width: i32, texts: usize, powers: usize): usize {
  return writeRows<f64>(at, values, rows, width, texts, powers);
}

export function writeFloatRows(at: usize, values: usize, rows: i32, width: i32, texts: usize, powers: usize): usize {
  return writeRows<f32>(at, values, rows, width, texts, powers);
}

export function writeIntegerRows(at: usize, values: usize, rows: i32, width: i32, texts: usize): usize {
  return writeRows<u32>(at, values, rows, width, texts, 0);
}
