import type { Backend } from "../backend.js";
import { evaluate, sample } from "./evaluate.js";
import { grid } from "./grid.js";
import { mesh } from "./mesh.js";

/** The kernel's fallback in pure TypeScript, which is also the reference in tests. */
export const tsBackend: Backend = { evaluate, sample, grid, mesh };
