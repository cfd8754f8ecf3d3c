import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";

async function printedUrl(output) {
  for await (const line of createInterface(output)) {
    const url = /http:\/\/\S+\/graphql/.exec(line)?.[0];
    if (url) return url;
  }
  throw new Error("The server ended before it printed its address.");
}

/** Runs the installed command for as long as `use` takes, and expects it to stop cleanly. */
export async function withServer(folder, args, use) {
  const server = spawn(join(folder, "node_modules/.bin/rowgate"), [...args, "--port", "0"], {
    cwd: folder,
    stdio: ["ignore", "pipe", "inherit"],
    timeout: 300_000,
  });
  const ended = once(server, "exit");
  try {
    const url = await printedUrl(server.stdout);
    await use(url, async (query) => {
      const headers = { "content-type": "application/json" };
      const response = await fetch(url, { method: "POST", headers, body: JSON.stringify({ query }) });
      const { data, errors } = await response.json();
      assert.equal(errors, undefined);
      return data;
    });
  } finally {
    server.kill();
  }
  assert.deepEqual(await ended, [0, null]);
}
