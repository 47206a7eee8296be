// Compares the public API of dist/, with its types, to the reports in api/. `--update` rewrites them.

import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";

const update = process.argv.includes("--update");
const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.values(exports).flatMap((entry) => (entry.import ?? entry).types ?? []);

for (const types of entries) {
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve("package.json"),
    configObject: {
      projectFolder: resolve("."),
      mainEntryPointFilePath: resolve(types),
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          files: [types],
          compilerOptions: { module: "nodenext", target: "es2022", strict: true, skipLibCheck: true, types: [] },
        },
      },
      apiReport: {
        enabled: true,
        reportFolder: resolve("api"),
        reportTempFolder: resolve("build/api"),
        reportFileName: basename(types, ".d.ts"),
        // A type that users cannot name still decides what their programs may pass.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: { default: { logLevel: "none" } } },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: update,
    printApiReportDiff: !update,
    messageCallback: (message) => (message.handled = message.logLevel === "info"),
  });
  if (!succeeded) process.exitCode = 1;
}
if (process.exitCode) console.error("The public API has changed. If no program breaks, run `npm run api:update`.");
