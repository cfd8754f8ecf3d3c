import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import {
  exportJWK,
  exportSPKI,
  generateKeyPair,
  type JWK,
  type JWTPayload,
  SignJWT,
  UnsecuredJWT,
} from "jose";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { createAuthenticate } from "../../src/access/tokens.js";
import { refusal, startSite } from "./site.js";

const secret = "a secret of at least thirty-two bytes";
const expected = { issuer: "https://issuer.example", audience: "shop" };
const now = () => Math.floor(Date.now() / 1000);

async function bearer(claims: JWTPayload, key: any = secret, header = { alg: "HS256" }) {
  const token = new SignJWT({ iss: expected.issuer, aud: expected.audience, ...claims }).setProtectedHeader(
    header,
  );
  return `Bearer ${await token.sign(typeof key === "string" ? Buffer.from(key) : key)}`;
}

function moveClock(seconds: number) {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + seconds * 1000 });
}
afterEach(() => vi.useRealTimers());

describe("with a secret", () => {
  const auth = { jwt: { secret, ...expected } };

  test("a good token gives its claims, and no token none", async () => {
    const site = await startSite({ auth });
    const authorization = await bearer({ role: "clerk" });
    expect((await site.send("/echo", { headers: { authorization } })).json.claims).toMatchObject({
      role: "clerk",
    });
    expect((await site.send("/echo")).json).not.toHaveProperty("claims");
  });

  test.each([
    ["an expired token", () => bearer({ exp: now() - 1 }), /expired/],
    ["a token for later", () => bearer({ nbf: now() + 600 }), /not valid yet/],
    ["another issuer", () => bearer({ iss: "https://other.example" }), /"iss"/],
    ["no audience", () => bearer({ aud: undefined }), /"aud"/],
    ["another secret", () => bearer({}, `${secret}!`), /not signed by/],
    ["an unsigned token", () => `Bearer ${new UnsecuredJWT({}).encode()}`, /algorithm/],
    ["other text", () => "Bearer undefined", /not a JWT/],
    ["another scheme", () => "Basic YTpi", /"Bearer"/],
  ])("%s is 401", async (_name, make, message) => {
    const site = await startSite({ auth });
    const { status, json, headers } = await site.send("/echo", { headers: { authorization: await make() } });
    expect([status, json, headers["www-authenticate"]]).toEqual([
      401,
      refusal("UNAUTHENTICATED", message),
      "Bearer",
    ]);
  });

  test("a known token gives the same frozen claims at once, until it expires", async () => {
    const authenticate = createAuthenticate(auth.jwt);
    const header = await bearer({ exp: now() + 600, teams: [1] });
    const claims = await authenticate(header);
    expect(authenticate(header)).toBe(claims);
    expect(() => (claims?.teams as number[]).push(2)).toThrow(TypeError);
    moveClock(601);
    await expect(authenticate(header)).rejects.toThrow(/expired/);
  });
});

test("without auth, the header is left to whoever it was meant for", async () => {
  const site = await startSite();
  const { status, json } = await site.send("/echo", {
    headers: { authorization: await bearer({ role: "admin" }) },
  });
  expect([status, json.claims]).toEqual([200, undefined]);
});

describe("with a key set", () => {
  async function startIssuer() {
    const issuer = { keys: [] as JWK[], status: 200, fetches: 0 };
    const server = createServer((_request, response) => {
      issuer.fetches++;
      response.writeHead(issuer.status, { connection: "close" }).end(JSON.stringify({ keys: issuer.keys }));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const jwksUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/keys`;
    return Object.assign(issuer, {
      authenticate: createAuthenticate({ jwksUrl, ...expected }),
      async addKey(alg: string, kid: string) {
        const { publicKey, privateKey } = await generateKeyPair(alg);
        issuer.keys.push({ ...(await exportJWK(publicKey)), kid });
        const header = { alg, kid };
        return { publicKey, sign: (claims: JWTPayload = {}) => bearer(claims, privateKey, header) };
      },
    });
  }

  test.each(["RS256", "ES256", "EdDSA"])("%s tokens pass, on one fetch", async (algorithm) => {
    const issuer = await startIssuer();
    const key = await issuer.addKey(algorithm, "one");
    for (const sub of ["1", "2"])
      expect(await issuer.authenticate(await key.sign({ sub }))).toMatchObject({ sub });
    expect(issuer.fetches).toBe(1);
  });

  test("a public key is not taken as a secret", async () => {
    const issuer = await startIssuer();
    const { publicKey } = await issuer.addKey("ES256", "one");
    await expect(issuer.authenticate(await bearer({}, await exportSPKI(publicKey)))).rejects.toThrow(
      /algorithm/,
    );
  });

  test("a new key is picked up, and a withdrawn one stops working", async () => {
    const issuer = await startIssuer();
    const old = await (await issuer.addKey("ES256", "old")).sign();
    await issuer.authenticate(old);
    issuer.keys = [];
    const fresh = await (await issuer.addKey("ES256", "new")).sign({ sub: "1" });
    moveClock(301);
    expect(await issuer.authenticate(fresh)).toMatchObject({ sub: "1" });
    await expect(issuer.authenticate(old)).rejects.toMatchObject({ code: "UNAUTHENTICATED" });
  });

  test("is UNAVAILABLE while the keys cannot be fetched, and recovers", async () => {
    const issuer = await startIssuer();
    const header = await (await issuer.addKey("ES256", "one")).sign({ sub: "1" });
    issuer.status = 500;
    await expect(issuer.authenticate(header)).rejects.toMatchObject({ code: "UNAVAILABLE" });
    issuer.status = 200;
    expect(await issuer.authenticate(header)).toMatchObject({ sub: "1" });
  });
});
