import { printable } from "./messages.js";

/** Work that is done sooner needs no progress. */
const QUIET_MS = 300;
const REDRAW_MS = 100;

/** One line on a terminal, which is redrawn in place. */
export class Progress {
  readonly enabled: boolean;
  readonly #describe: () => string;
  readonly #start = performance.now();
  readonly #timer: NodeJS.Timeout | undefined;
  #showing = false;

  constructor(wanted: boolean, describe: () => string) {
    this.enabled = wanted && process.stderr.isTTY;
    this.#describe = describe;
    this.#timer = this.enabled ? setInterval(() => void this.#draw(), REDRAW_MS).unref() : undefined;
  }

  #draw(): void {
    const elapsed = performance.now() - this.#start;
    if (elapsed < QUIET_MS) return;
    this.#showing = true;
    const text = `${Math.floor(elapsed / 1000)} s: ${printable(this.#describe())}`;
    process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  /** Makes room for a message. */
  clear(): void {
    if (this.#showing) process.stderr.write("\r\x1b[K");
    this.#showing = false;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.clear();
  }
}
