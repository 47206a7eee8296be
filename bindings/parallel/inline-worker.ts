/** worker.ts and all that it imports, as the text of one script. rollup.config.js writes it in. */
export const WORKER_TEXT = "" as string;
