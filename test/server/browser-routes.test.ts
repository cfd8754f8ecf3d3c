import { afterAll, beforeAll, expect, test } from "vitest";
import { sqlite } from "../support/engines.js";
import { serve } from "../support/gateway.js";

let served: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  const config = {
    publicUrl: "http://127.0.0.1/data",
    auth: { jwt: { secret: "a secret that is long enough for HS256" } },
  };
  served = await serve(sqlite, "create table note (id integer primary key)", config);
});
afterAll(() => served.close());

const get = (path: string, init?: RequestInit) =>
  fetch(new URL(path, served.url), { redirect: "manual", ...init });

test("the page and each file that it names need no token", async () => {
  const page = await get("/data/");
  expect(page.headers.get("content-security-policy")).toContain("script-src 'self';");
  const named = [...(await page.text()).matchAll(/(?:src|href)="(rowgate\/.+?)"/g)];
  const files = await Promise.all(named.map(([, path]) => get(`/data/${path}`)));
  expect(files.map(({ headers }) => headers.get("content-type")?.split(";")[0])).toEqual([
    "image/svg+xml",
    "text/css",
    "text/javascript",
  ]);
});

test("a prefix gets its closing slash", async () => {
  const response = await get("/data?a=b");
  expect([response.status, response.headers.get("location")]).toEqual([308, "./data/?a=b"]);
});

test("a file is compressed for a client that takes it, and not sent twice", async () => {
  const [packed, plain] = await Promise.all(
    ["gzip, br", "gzip;q=0"].map((value) =>
      get("/rowgate/form.js", { headers: { "accept-encoding": value } }),
    ),
  );
  expect([packed, plain].map(({ headers }) => headers.get("content-encoding"))).toEqual(["gzip", null]);
  expect(await packed.text()).toBe(await plain.text());
  expect(
    (await get("/rowgate/form.js", { headers: { "if-none-match": plain.headers.get("etag") } })).status,
  ).toBe(304);
});

test("other files and methods are refused", async () => {
  const responses = await Promise.all([get("/rowgate/missing.js"), get("/", { method: "DELETE" })]);
  expect(responses.map(({ status }) => status)).toEqual([404, 405]);
});
