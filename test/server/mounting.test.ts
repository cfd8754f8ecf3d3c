import { once } from "node:events";
import type { AddressInfo } from "node:net";
import middie from "@fastify/middie";
import express from "express";
import fastify from "fastify";
import { describe, expect, onTestFinished, test } from "vitest";
import type { Handler } from "../../src/server/create-handler.js";
import { createSite, refusal, send, startSite } from "./site.js";

async function inExpress(handler: Handler, ...before: unknown[]) {
  const app = express().use("/api/v1", ...before, handler);
  app.get("/api/v1/own", (_request, response) => response.send("own"));
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/api/v1`;
}

async function inFastify(handler: Handler) {
  const app = fastify();
  await app.register(middie);
  app.use("/api/v1", handler);
  app.get("/api/v1/own", () => "own");
  onTestFinished(() => app.close());
  return `${await app.listen({ host: "127.0.0.1", port: 0 })}/api/v1`;
}

const headers = { "content-type": "application/json" };

describe.each([
  ["Express", inExpress],
  ["Fastify", inFastify],
])("under a prefix in %s", (_name, mount) => {
  test("routes see their own path, the prefix and the exact body", async () => {
    const baseUrl = await mount(createSite().handler);
    const body = '{ "price": 1.50 }';
    const { json } = await send(`${baseUrl}/echo/a%2Fb?x=1`, { headers, body });
    expect(json).toEqual({ path: "/echo/a%2Fb", search: "?x=1", baseUrl, body });
  });

  test("other paths are left to the application", async () => {
    expect((await send(`${await mount(createSite().handler)}/own`)).text).toBe("own");
  });
});

test("after express.json(), a body is still read, unless it holds a number that may be rounded", async () => {
  const url = `${await inExpress(createSite().handler, express.json())}/echo`;
  expect((await send(url, { headers, body: '{"id":1}' })).json.body).toBe('{"id":1}');
  const { json } = await send(url, { headers, body: '{"id":9007199254740993}' });
  expect(json).toEqual(refusal("BAD_INPUT", /before any body parser/));
});

test("the path of publicUrl is taken off where a proxy leaves it on", async () => {
  const site = await startSite({ publicUrl: "https://shop.example/api" });
  for (const path of ["/api/echo", "/echo"]) expect((await site.send(path)).json.path).toBe("/echo");
  expect((await site.send("/apiecho")).status).toBe(404);
});
