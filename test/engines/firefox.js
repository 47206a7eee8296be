// Playwright drives only its own build of Firefox. A stock one needs no driver here: its page posts the answer back.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";

const PAGE = `<!doctype html><meta charset="utf-8"><script type="module">
  const outcome = await import("/module.js")
    .then(async ({ survey }) => ({ value: survey(await (await fetch("/input.json")).json()) }))
    .catch((error) => ({ error: error + "\\n" + error.stack }));
  await fetch("/outcome", { method: "POST", body: JSON.stringify(outcome) });
</script>`;

/** A new profile calls home. With the test's own server as its proxy, it reaches nothing. */
const preferences = (port) =>
  Object.entries({
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.http_port": port,
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.ssl_port": port,
    "network.proxy.allow_bypass": false,
    "network.proxy.failover_direct": false,
    "network.dns.disabled": true,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    "datareporting.policy.dataSubmissionEnabled": false,
    "browser.preonboarding.enabled": false,
    "dom.max_script_run_time": 0,
  })
    .map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`)
    .join("");

/** Returns `survey(input)` of the module `code`. FIREFOX names a browser other than firefox-esr. */
export async function inFirefox(code, input) {
  const files = {
    "/": ["text/html", PAGE],
    "/module.js": ["text/javascript", code],
    "/input.json": ["application/json", JSON.stringify(input)],
  };
  const server = createServer((request, response) => {
    if (request.url === "/outcome") return void server.emit("outcome", json(request));
    const [type, body] = files[request.url] ?? ["text/plain"];
    response.writeHead(body ? 200 : 404, { "Content-Type": type }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();

  const profile = mkdtempSync(join(tmpdir(), "knotwork-"));
  writeFileSync(join(profile, "user.js"), preferences(port));
  const args = ["--headless", "--no-remote", "--profile", profile, `http://127.0.0.1:${port}/`];
  const firefox = spawn(process.env.FIREFOX ?? "firefox-esr", args, {
    // As root, Firefox refuses a home that belongs to another user.
    env: { PATH: process.env.PATH, HOME: profile },
    stdio: ["ignore", "ignore", "pipe"],
    // A group of its own, so that its content processes end with it.
    detached: true,
  });
  let log = "";
  firefox.stderr.on("data", (text) => (log += text));
  const ended = once(firefox, "exit").then(
    () => ({ error: `Firefox ended without an answer:\n${log}` }),
    ({ message }) => ({ error: `${message}: install firefox-esr, or set FIREFOX to the path of a Firefox` }),
  );
  onTestFinished(async () => {
    if (firefox.exitCode === null && firefox.signalCode === null) process.kill(-firefox.pid, "SIGKILL");
    await ended;
    server.closeAllConnections();
    server.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  });

  const { value, error } = await Promise.race([once(server, "outcome").then(([outcome]) => outcome), ended]);
  if (error) throw new Error(error);
  return value;
}
