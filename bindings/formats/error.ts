/** A file that is broken, ambiguous or past a limit. The message gives the file, the line and the cause. */
export class FormatError extends RangeError {
  readonly reason: string;
  readonly line: number | undefined;
  readonly file: string | undefined;

  constructor(reason: string, line?: number, file?: string) {
    const place = [file, line === undefined ? undefined : `line ${line}`].filter((part) => part !== undefined);
    super(place.length > 0 ? `${place.join(", ")}: ${reason}` : reason);
    this.name = "FormatError";
    this.reason = reason;
    this.line = line;
    this.file = file;
  }
}

/** Runs `make`, and reports what the library refuses as a fault of `what` in the file. */
export function blaming<T>(what: string, line: number | undefined, make: () => T): T {
  try {
    return make();
  } catch (error) {
    if (error instanceof FormatError) throw new FormatError(`${what}: ${error.reason}`, error.line ?? line);
    if (error instanceof RangeError || error instanceof TypeError)
      throw new FormatError(`${what}: ${error.message}`, line);
    throw error;
  }
}
