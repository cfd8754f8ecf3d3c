import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, test } from "vitest";
import { RowgateError } from "../../src/errors/rowgate-error.js";
import { controlClock, hour, minute } from "../support/time.js";
import { refusal, route, startSite } from "./site.js";

const patiently = { timeout: 20_000 };

describe("errors and logs", () => {
  test("an unexpected failure is INTERNAL, and is logged without its message", async () => {
    const failure = Object.assign(new TypeError("Key (name)=(private\n    at private) exists"), {
      code: "23505",
      detail: "private",
      statement: "insert album",
      cause: new RowgateError("INVALID", "private"),
    });
    const site = await startSite({}, [route("/fail", () => Promise.reject(failure))]);
    const { status, json, headers } = await site.send("/fail");
    const requestId = String(headers["x-request-id"]);
    expect([status, json]).toEqual([
      500,
      refusal("INTERNAL", new RegExp(`^The server failed.*${requestId}\\.$`)),
    ]);
    expect(site.log).toMatchObject([
      {
        level: "error",
        requestId,
        err: { type: "TypeError", code: "23505", statement: "insert album", cause: { code: "INVALID" } },
      },
    ]);
    expect(site.log[0].err.stack).toContain("operations.test.ts");
    expect(JSON.stringify(site.log)).not.toContain("private");
  });

  test("a failure in the middle of a response cuts the connection", async () => {
    const half = route("/half", ({ response }) => {
      response.write("half");
      throw new RowgateError("UNAVAILABLE", "The database went away.");
    });
    const site = await startSite({}, [half]);
    await expect(site.send("/half")).rejects.toMatchObject({ code: "ECONNRESET" });
    expect(site.log).toMatchObject([{ level: "warn", err: { message: "The database went away." } }]);
  });

  test("requests are logged only at debug level, without path, query, token or body", async () => {
    const quiet = await startSite();
    await quiet.send("/echo");
    await quiet.send("/absent");
    expect(quiet.log).toEqual([]);

    const site = await startSite({ logLevel: "debug" });
    const headers = { authorization: "Bearer private", "x-request-id": "from-proxy.7" };
    await site.send("/echo/private?private", { headers, body: "private" });
    await expect
      .poll(() => site.log, patiently)
      .toMatchObject([{ requestId: "from-proxy.7", method: "POST", route: "/echo", status: 200 }]);
    expect(JSON.stringify(site.log)).not.toContain("private");
  });

  test("a request id that is not plain is replaced", async () => {
    const site = await startSite();
    const { headers } = await site.send("/absent", { headers: { "x-request-id": '"} not an id' } });
    expect(headers["x-request-id"]).toMatch(/^\w+-\w+$/);
  });
});

test("/healthz answers while /readyz follows the database", async () => {
  let isReady = () => Promise.resolve(true);
  const site = await startSite({}, [], () => isReady());
  const statuses = async () => [(await site.send("/healthz")).status, (await site.send("/readyz")).status];
  expect(await statuses()).toEqual([200, 200]);
  isReady = () => Promise.resolve(false);
  expect(await statuses()).toEqual([200, 503]);
  isReady = () => Promise.reject(new Error("down"));
  expect(await statuses()).toEqual([200, 503]);
  isReady = () => new Promise(() => undefined);
  expect(await statuses()).toEqual([200, 503]);
  expect(await site.send("/healthz", { method: "DELETE" })).toMatchObject({
    status: 405,
    headers: { allow: "GET, HEAD" },
  });
});

test("/metrics counts requests by route and status, and errors by code", async () => {
  const site = await startSite();
  for (const path of ["/echo/1", "/echo/2", "/absent"]) await site.send(path);
  const { text, headers } = await site.send("/metrics");
  expect(headers["content-type"]).toBe("text/plain; version=0.0.4; charset=utf-8");
  const lines = text.split("\n");
  expect(lines).toEqual(
    expect.arrayContaining([
      'rowgate_request_duration_seconds_bucket{route="/echo",status="200",le="+Inf"} 2',
      'rowgate_request_duration_seconds_count{route="/echo",status="200"} 2',
      'rowgate_request_duration_seconds_count{route="other",status="404"} 1',
      'rowgate_errors_total{code="NOT_FOUND"} 1',
      "rowgate_requests_running 1",
      expect.stringMatching(/^process_resident_memory_bytes \d+$/),
    ]),
  );
});

describe("closing", () => {
  test("lets a running request finish, and ends a route's endless ones", async () => {
    const finishers = new Map<string, () => void>();
    const held = (name: string) =>
      route(name, ({ response }) => void finishers.set(name, () => response.end(name)));
    const site = await startSite({}, [
      held("/slow"),
      { ...held("/events"), drain: () => finishers.get("/events")?.() },
    ]);
    const [slow, events] = [site.send("/slow"), site.send("/events")];
    await expect.poll(() => finishers.size, patiently).toBe(2);

    const closed = site.close();
    expect((await events).text).toBe("/events");
    // The first goes over the connection that /events has left open.
    expect(await site.send("/echo")).toMatchObject({ status: 503, headers: { connection: "close" } });
    await expect(site.send("/echo")).rejects.toMatchObject({ code: "ECONNREFUSED" });
    finishers.get("/slow")?.();
    expect((await slow).text).toBe("/slow");
    await closed;
    expect(site.log).toMatchObject([{ err: { code: "UNAVAILABLE" } }]);
  });

  test("gives up on a request that never ends", async () => {
    const clock = controlClock();
    const site = await startSite({ limits: { timeoutMs: hour } }, [route("/never", () => undefined)]);
    const never = site.send("/never").catch((error) => error);
    await once(site.server, "request");
    const closed = site.close();
    setImmediate(clock.skip, hour + minute);
    await closed;
    expect(await never).toMatchObject({ code: "ECONNRESET" });
    expect(site.log).toMatchObject([{ level: "warn" }]);
  });

  test("does not wait for pipelined requests whose client has left", async () => {
    let arrived = 0;
    const site = await startSite({}, [route("/never", () => void arrived++)]);
    const socket = connect(Number(new URL(site.url).port), "127.0.0.1");
    socket.write("GET /never HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(3));
    await expect.poll(() => arrived, patiently).toBe(3);
    socket.destroy();
    await site.close();
    expect(site.log).toEqual([]);
  });
});
