// npm run bench:browser [-- WORKLOAD ...]: the main table, in headless Chromium.

import { cpus, platform } from "node:os";
import { fileURLToPath } from "node:url";
import { build } from "vite";
import { ISOLATED, launch, serve } from "../../test/support/browser.js";
import { main, type Entry } from "../catalogue.js";
import type { Times } from "../race.js";
import { mainTable } from "../report.js";

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(main);
const unknown = names.find((name) => !(name in main));
if (unknown !== undefined) {
  console.error(`No workload is called ${unknown}. Choose from: ${Object.keys(main).join(", ")}`);
  process.exit(2);
}

const outDir = fileURLToPath(new URL("../../out/bench", import.meta.url));
await build({
  root: fileURLToPath(new URL(".", import.meta.url)),
  logLevel: "error",
  build: { outDir, emptyOutDir: true },
});
// Isolation sharpens the page's clock from 100 µs to 5.
const [browser, server] = await Promise.all([launch(), serve(outDir, { headers: ISOLATED })]);
try {
  const results: [string, Entry, Times][] = [];
  for (const name of names) {
    // Each page has a process, and so a JIT, of its own.
    const page = await browser.newPage();
    const failure = new Promise<never>((_, reject) => page.on("pageerror", reject));
    const times = page
      .goto(`${server.url}?${name}`, { timeout: 0 })
      .then(() => page.getByText("{").innerText({ timeout: 0 }));
    // The targets are Node's.
    results.push([name, { make: main[name].make }, JSON.parse(await Promise.race([times, failure])) as Times]);
    await page.close();
  }
  console.log(`${cpus()[0].model}, ${cpus().length} cores, ${platform()}, Chromium ${browser.version()}\n`);
  console.log(mainTable(results));
} finally {
  await browser.close();
  server.close();
}
