import { request } from "node:http";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { defaultLimits } from "../../src/config/limits.js";
import { readBody } from "../../src/server/read-body.js";
import { refusal, route, startSite } from "./site.js";

const chunked = { "transfer-encoding": "chunked" };

test("keeps characters that span chunks, and drops a byte order mark", async () => {
  const site = await startSite();
  const body = "完成🙂".repeat(50_000);
  expect((await site.send("/echo", { body: `\uFEFF${body}` })).json.body).toBe(body);
});

test.each([{}, chunked])("takes a body up to the limit and no longer, with headers %j", async (headers) => {
  const site = await startSite({ limits: { maxBodyBytes: 100 } });
  expect((await site.send("/echo", { headers, body: "x".repeat(100) })).status).toBe(200);
  for (const length of [101, 8_000_000]) {
    const { status, json } = await site.send("/echo", { headers, body: "x".repeat(length) });
    expect([status, json]).toEqual([413, refusal("LIMIT_EXCEEDED", /limits\.maxBodyBytes is 100/)]);
  }
});

test("refuses what is not UTF-8 text", async () => {
  const site = await startSite();
  const latin = await site.send("/echo", { body: Buffer.from("café", "latin1") });
  expect([latin.status, latin.json]).toEqual([400, refusal("BAD_INPUT", /UTF-8/)]);
  const packed = await site.send("/echo", { body: gzipSync("{}"), headers: { "content-encoding": "gzip" } });
  expect([packed.status, packed.json]).toEqual([415, refusal("BAD_INPUT", /compressed/)]);
});

test("never gives half a body", async () => {
  let reading: Promise<string> | undefined;
  const site = await startSite({}, [
    route("/read", async (exchange) => void (await (reading = readBody(exchange.request, defaultLimits)))),
  ]);
  const upload = request(`${site.origin}/read`, { method: "POST" }).on("error", () => undefined);
  upload.write("half");
  await expect.poll(() => reading !== undefined, { timeout: 20_000 }).toBe(true);
  upload.destroy();
  await expect(reading).rejects.toThrow(/connection closed/);
});
