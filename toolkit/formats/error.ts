interface Place {
  file?: string;
  line?: number;
  option?: string;
}

/** A file that is broken, ambiguous or past a limit. The message gives the file, the line and the cause. */
export class FormatError extends RangeError {
  readonly reason: string;
  readonly line: number | undefined;
  readonly file: string | undefined;
  /** The option that would settle the matter, if there is one. */
  readonly option: string | undefined;

  /** `place` may be just the line. */
  constructor(reason: string, place: Place | number = {}) {
    const { file, line, option }: Place = typeof place === "number" ? { line: place } : place;
    const parts = [file, line === undefined ? undefined : `line ${line}`].filter((part) => part !== undefined);
    super(`${parts.length > 0 ? `${parts.join(", ")}: ` : ""}${reason}${option ? ` (see the option ${option})` : ""}`);
    this.reason = reason;
    this.line = line;
    this.file = file;
    this.option = option;
    this.name = "FormatError";
  }
}

/** A name from a file, fit for a message. */
export function quoted(name: string): string {
  return JSON.stringify(name.length > 80 ? `${name.slice(0, 80)}…` : name);
}

/** Runs `make`, and reports what the library refuses as a fault of `what` in the file. */
export function blaming<T>(what: string, line: number | undefined, make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (error instanceof FormatError)
      throw new FormatError(`${what}: ${error.reason}`, { line: error.line ?? line, option: error.option });
    if (error instanceof RangeError || error instanceof TypeError)
      throw new FormatError(`${what}: ${error.message}`, line);
    throw error;
  }
}

/** Runs `work`, and names the file in its errors. */
export function inFile<T>(file: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    throw new FormatError(error.reason, { file, line: error.line, option: error.option });
  }
}
