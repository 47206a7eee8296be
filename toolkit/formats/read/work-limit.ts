// Compressed data, and entities that share their parts, can ask for far more work than the size of their file suggests.

import type { Spend } from "../../brep/limits.js";
import { FormatError } from "../error.js";

export function limitWork(most: number, reason = "the file's references expand past the limit for its size"): Spend {
  return (work) => {
    if ((most -= work) < 0) throw new FormatError(reason);
  };
}
