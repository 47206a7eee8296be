// Other people's files, which may not enter the project. KNOTWORK_FILES names their folder.

import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { ROOT } from "./process.js";

const FILES = resolve(ROOT, process.env.KNOTWORK_FILES ?? "../shared/files");

export const sharedPath = (name) => join(FILES, name);
export const sharedFiles = (...folders) =>
  folders.flatMap((folder) => readdirSync(sharedPath(folder)).map((name) => `${folder}/${name}`));
