import { describe, expect, test } from "vitest";
import { checkExposure } from "../../src/server/bind.js";
import { refusal, startSite } from "./site.js";

describe("the Host header", () => {
  test.each([
    "localhost:4000",
    "LOCALHOST",
    "localhost.",
    "shop.localhost",
    "127.0.0.1:1",
    "[::1]:4000",
    "192.0.2.7",
  ])("%s needs no configuration", async (host) => {
    const site = await startSite();
    expect((await site.send("/echo", { headers: { host } })).status).toBe(200);
  });

  test.each([
    "shop.example",
    "localhost.example",
    "127.0.0.1.example",
    "notlocalhost",
    "a.example/.localhost",
  ])("%s is refused, also after an allowed one", async (host) => {
    const site = await startSite();
    await site.send("/echo");
    const { status, json } = await site.send("/echo", { headers: { host } });
    expect([status, json]).toEqual([403, refusal("FORBIDDEN", /allowedHosts/)]);
    expect((await site.send("/metrics", { headers: { host } })).status).toBe(403);
    expect((await site.send("/readyz", { headers: { host } })).status).toBe(200);
  });

  test.each([
    [{ allowedHosts: ["Shop.example"] }, "shop.example:8080", 200],
    [{ allowedHosts: ["shop.example"] }, "api.shop.example", 403],
    [{ allowedHosts: ["*.shop.example"] }, "api.shop.example", 200],
    [{ allowedHosts: ["*.shop.example"] }, "workshop.example", 403],
    [{ allowedHosts: ["*"] }, "any.example", 200],
    [{ publicUrl: "https://shop.example/api" }, "shop.example", 200],
  ])("under %j, %s gets %i", async (config, host, status) => {
    const site = await startSite(config);
    expect((await site.send("/echo", { headers: { host } })).status).toBe(status);
  });
});

describe("origins", () => {
  const origin = "https://app.example";
  const preflight = {
    method: "OPTIONS",
    headers: {
      origin,
      "access-control-request-method": "POST",
      "access-control-request-headers": "authorization",
    },
  };

  test("only the server's own is allowed by default", async () => {
    const site = await startSite();
    expect((await site.send("/echo", { headers: { origin: site.origin } })).status).toBe(200);
    for (const other of [origin, "null", "http://127.0.0.1:1"]) {
      const { status, json, headers } = await site.send("/echo", { headers: { origin: other }, body: "{}" });
      expect([status, json]).toEqual([403, refusal("FORBIDDEN", /cors\.origins/)]);
      expect(headers).not.toHaveProperty("access-control-allow-origin");
    }
    expect((await site.send("/echo", preflight)).status).toBe(403);
  });

  test("publicUrl is the server's own, behind a proxy that rewrites the host", async () => {
    const site = await startSite({ publicUrl: `${origin}/api/` });
    expect((await site.send("/echo", { headers: { origin } })).json.baseUrl).toBe(`${origin}/api`);
  });

  test("a listed origin passes its preflight, and can read refusals too", async () => {
    const site = await startSite({ cors: { origins: [`${origin}/`], credentials: true } });
    const allowed = { "access-control-allow-origin": origin, "access-control-allow-credentials": "true" };
    expect(await site.send("/echo", preflight)).toMatchObject({
      status: 204,
      headers: { ...allowed, "access-control-allow-headers": "authorization" },
    });
    expect(await site.send("/absent", { headers: { origin } })).toMatchObject({
      status: 404,
      headers: allowed,
    });
    expect((await site.send("/echo")).headers.vary).toBe("origin");
    expect((await site.send("/echo", { headers: { origin: `${origin}.test` } })).status).toBe(403);
  });

  test('"*" never allows credentials', async () => {
    const site = await startSite({ cors: { origins: "*", credentials: true } });
    const { headers } = await site.send("/echo", { headers: { origin } });
    expect(headers["access-control-allow-origin"]).toBe("*");
    expect(headers).not.toHaveProperty("access-control-allow-credentials");
  });
});

describe("listening beyond loopback", () => {
  test.each(["0.0.0.0", "::", "", "192.0.2.7", "127.example"])(
    "on %j needs auth, roles or public",
    (host) => {
      expect(() => checkExposure({}, host)).toThrow(/--public/);
      expect(() => checkExposure({ auth: { urlSecret: "signs only addresses" } }, host)).toThrow(/--public/);
      for (const config of [{ public: true }, { roles: {} }, { auth: { jwt: { secret: "s" } } }]) {
        expect(() => checkExposure(config, host)).not.toThrow();
      }
    },
  );
});
