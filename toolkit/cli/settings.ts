import type { ReadPointsOptions } from "../formats/csv/read.js";
import { MESH_FORMATS, SAMPLE_FORMATS, SPLINE_FORMATS, type UP_AXES } from "../formats/names.js";

/** What each command can write. The first is its default. */
export const OUTPUT_FORMATS = {
  sample: SAMPLE_FORMATS,
  mesh: MESH_FORMATS,
  fit: SPLINE_FORMATS,
  convert: SPLINE_FORMATS,
  section: ["svg", "dxf", "json"],
} as const;

export type CommandName = keyof typeof OUTPUT_FORMATS | "info";

/** The flags of every command, as commander gives them. */
export interface Settings extends Pick<ReadPointsOptions, "columns" | "decimal" | "encoding"> {
  output?: string;
  format?: string;
  jobs: number;
  resume?: boolean;
  quiet?: boolean;
  json?: boolean;
  skipBroken?: boolean;
  hidden?: boolean;
  ignoreTrims?: boolean;
  flipY?: boolean;
  units?: string;
  paperSpace?: boolean;
  hatches?: boolean;
  up?: (typeof UP_AXES)[number];
  recenter?: boolean;
  origin?: number[];
  normal?: number[];
  count?: number;
  spacing?: number;
  tolerance?: number;
  grid?: number;
  angle?: number;
  derivatives?: number;
  withParameters?: boolean;
  degree?: number;
  periodic?: boolean;
  oneCurve?: boolean;
  parameters?: "chord" | "centripetal" | "uniform";
}

/** Stands for standard input or output. */
export const STANDARD = "-";

/** A mistake in the command line, which stops everything before it starts. */
export class UsageError extends Error {}
