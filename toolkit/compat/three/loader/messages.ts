// What the loader and its worker say to each other.

import type { FormatError } from "../../../formats/error.js";
import type { Content } from "../../../formats/read/decode.js";
import type { ModelProgress, SceneOptions } from "./options.js";
import type { Scene } from "./scene.js";

export interface Request {
  input: Content;
  options: SceneOptions;
}

/** A cloned error keeps only a built-in class and its message, so a `FormatError` goes by its fields. */
export type Reply =
  | { progress: ModelProgress }
  | { scene: Scene }
  | { fault: Pick<FormatError, "reason" | "file" | "line" | "option"> }
  | { error: Error };
