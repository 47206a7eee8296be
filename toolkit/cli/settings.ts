import type { ReadPointsOptions } from "../formats/csv/read.js";
import { MESH_FORMATS, SAMPLE_FORMATS, SPLINE_FORMATS } from "../formats/names.js";
import type { ReadOptions } from "../formats/read/options.js";
import type { WriteMeshesOptions, WriteSamplesOptions } from "../formats/write/index.js";

/** What each command can write. The first is its default. */
export const OUTPUT_FORMATS = {
  sample: SAMPLE_FORMATS,
  mesh: MESH_FORMATS,
  fit: SPLINE_FORMATS,
  convert: SPLINE_FORMATS,
  section: ["svg", "dxf", "json"],
} as const;

export type CommandName = keyof typeof OUTPUT_FORMATS | "info";

type Reading = Omit<ReadOptions & ReadPointsOptions, "name">;
type Sampling = Omit<WriteSamplesOptions, "format" | "onWarning" | "onProgress">;

/** The flags of every command, as commander gives them. Most are the library's options of the same names. */
export interface Settings extends Reading, Sampling, Pick<WriteMeshesOptions, "up"> {
  output?: string;
  format?: string;
  jobs: number;
  resume?: boolean;
  quiet?: boolean;
  json?: boolean;
  flipY?: boolean;
  recenter?: boolean;
  origin?: number[];
  normal?: number[];
  /** In degrees. */
  angle?: number;
  degree?: number;
  periodic?: boolean;
  parameters?: "chord" | "centripetal" | "uniform";
}

/** Stands for standard input or output. */
export const STANDARD = "-";

/** A mistake in the command line, which stops everything before it starts. */
export class UsageError extends Error {}
