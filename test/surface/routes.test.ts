import { afterAll, expect, test } from "vitest";
import { exportShape, importShape } from "../../src/transfer/check-options.js";
import { sqlite } from "../support/engines.js";
import { serve } from "../support/gateway.js";

const paths = [
  ...[
    "/",
    "/graphql",
    "/blobs/{id}",
    "/export/{model}",
    "/import/{model}",
    "/healthz",
    "/readyz",
    "/metrics",
  ],
  ...["/rowgate/form.js", "/rowgate/browser.js", "/rowgate/browser.css", "/rowgate/icon.svg"],
];

const site = await serve(sqlite, "create table note (id integer primary key)");
afterAll(site.close);
// The handler's own table, so that a new route cannot go unlisted.
const { routes } = site.gateway.handler;

test("the routes, with their methods and query parameters", async () => {
  expect(routes.filter((route) => !paths.some(route.matches)).map(({ name }) => name)).toEqual([]);
  const parameters = { "/export/{model}": exportShape, "/import/{model}": importShape };
  let text = "";
  for (const path of paths) {
    const refusal = await fetch(new URL(path, site.url), { method: "PATCH" });
    expect(refusal.status, path).toBe(405);
    text += `${path}  ${refusal.headers.get("allow")}\n`;
    for (const name of Object.keys(parameters[path] ?? {}).sort()) text += `  ?${name}\n`;
  }
  await expect(text).toMatchFileSnapshot("snapshots/routes.txt");
});

test("the names of Rowgate's own metrics", async () => {
  const metrics = await (await fetch(new URL("/metrics", site.url))).text();
  const own = metrics.match(/(?<=^# TYPE )rowgate_.*\n/gm) ?? [];
  await expect(own.sort().join("")).toMatchFileSnapshot("snapshots/metrics.txt");
});
