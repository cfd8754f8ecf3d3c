import { once } from "node:events";
import { request, type IncomingMessage } from "node:http";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { bodyOf, mebibyte, patterned, png, serveStorage, sha256, storages } from "./storages.js";

const tagOf = (bytes) => `"${sha256(bytes)}"`;

/** A download whose client has stopped reading. */
async function stalled(url: string): Promise<IncomingMessage> {
  return (await once(request(url, { agent: false }).end(), "response"))[0];
}

const finish = async (response: IncomingMessage) => sha256(Buffer.concat(await response.toArray()));

describe.each(storages)("/blobs over $name", (storage) => {
  let served;
  beforeAll(async () => {
    served = await serveStorage(storage, { limits: { maxUploadBytes: 4 * mebibyte } });
  });
  afterAll(() => served.close());

  describe.each([100, 2 * mebibyte + 100])("with %i bytes", (length) => {
    const bytes = Buffer.concat([png, patterned(length - png.length)]);
    const tag = tagOf(bytes);
    let url;
    beforeAll(async () => void ({ url } = await served.add(bytes)));
    const statusOf = async (headers, method = "GET") => {
      const response = await fetch(url, { method, headers });
      await response.arrayBuffer();
      return response.status;
    };

    test("GET and HEAD give the same headers", async () => {
      const [head, get] = [
        await fetch(url, { method: "HEAD", headers: { range: "bytes=0-1" } }),
        await fetch(`${url}?v=2`),
      ];
      for (const { status, headers } of [head, get]) {
        expect({ status, ...Object.fromEntries(headers) }).toMatchObject({
          status: 200,
          etag: tag,
          "content-type": "image/png",
          "content-length": String(length),
          "accept-ranges": "bytes",
        });
      }
      expect(sha256(await bodyOf(get))).toBe(sha256(bytes));
    });

    test("a range gives its bytes", async () => {
      const last = length - 1;
      const ranges = [
        ["0-0", 0, 0],
        ["10-19", 10, 19],
        ["90-", 90, last],
        ["-7", length - 7, last],
        ["-99999999", 0, last],
        ["95-99999999", 95, last],
        ["0-4, 5-9", 0, 9],
      ] as const;
      for (const [range, start, end] of ranges) {
        const response = await fetch(url, { headers: { range: `bytes=${range}` } });
        expect([
          response.status,
          response.headers.get("content-range"),
          sha256(await bodyOf(response)),
        ]).toEqual([206, `bytes ${start}-${end}/${length}`, sha256(bytes.subarray(start, end + 1))]);
      }
    });

    test("a range outside is 416, and one that is not understood is ignored", async () => {
      const response = await fetch(url, { headers: { range: `bytes=${length}-` } });
      expect([response.status, response.headers.get("content-range")]).toEqual([416, `bytes */${length}`]);
      expect(await statusOf({ range: "bytes=-0" })).toBe(416);
      for (const range of ["lines=1-2", "bytes=a-b", "bytes", "bytes=0-1,50-51"])
        expect(await statusOf({ range })).toBe(200);
    });

    test("conditions follow RFC 9110", async () => {
      const range = "bytes=0-1";
      const cases = [
        [{ "if-none-match": tag }, 304],
        [{ "if-none-match": `"a,b", W/${tag}`, range }, 304],
        [{ "if-none-match": "*" }, 304],
        [{ "if-none-match": '"other"' }, 200],
        [{ "if-match": `"other", ${tag}` }, 200],
        [{ "if-match": `W/${tag}`, "if-none-match": tag }, 412],
        [{ "if-range": tag, range }, 206],
        [{ "if-range": `W/${tag}`, range }, 200],
        [{ "if-range": "Sun, 06 Nov 2094 08:49:37 GMT", range }, 200],
      ] as const;
      for (const [headers, status] of cases)
        expect([headers, await statusOf(headers)]).toEqual([headers, status]);
    });

    test("another program's write gives new bytes and a new tag", async () => {
      const row = await served.add(bytes);
      await bodyOf(await fetch(row.url));
      const next = patterned(length, 1);
      await row.overwrite(next);
      const response = await fetch(row.url, {
        headers: { "if-none-match": tag, "if-range": tag, range: "bytes=0-1" },
      });
      expect([response.status, response.headers.get("etag"), sha256(await bodyOf(response))]).toEqual([
        200,
        tagOf(next),
        sha256(next),
      ]);
    });

    test("PUT replaces it, and of two with the same If-Match only one does", async () => {
      const row = await served.add(bytes);
      const bodies = [patterned(length, 1), patterned(length - 1, 2)];
      const put = (body, headers) => fetch(row.url, { method: "PUT", body, headers });
      expect((await put("x", { "if-none-match": "*" })).status).toBe(412);
      const responses = await Promise.all(bodies.map((body) => put(body, { "if-match": tag })));
      expect(responses.map(({ status }) => status).sort()).toEqual([204, 412]);
      const winner = responses.findIndex(({ ok }) => ok);
      expect([responses[winner].headers.get("etag"), tagOf(await row.stored())]).toEqual(
        Array(2).fill(tagOf(bodies[winner])),
      );
    });
  });

  test("an empty blob is served, whatever the range", async () => {
    const { url } = await served.add("old");
    await fetch(url, { method: "PUT", headers: { "if-match": "*" } });
    const response = await fetch(url, { headers: { range: "bytes=0-" } });
    expect([response.status, await response.text()]).toEqual([200, ""]);
  });

  test.each([
    ["<!doctype html><script>alert(1)</script>", "text/html; charset=utf-8"],
    ['<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>', "image/svg+xml"],
    ['<?xml version="1.0"?><x xmlns:h="http://www.w3.org/1999/xhtml"><h:script/></x>', "application/xml"],
  ])("%s cannot run as a page", async (page, type) => {
    const { headers } = await fetch((await served.add(page)).url);
    expect(Object.fromEntries(headers)).toMatchObject({
      "content-type": type,
      "content-security-policy": "sandbox; default-src 'none'",
      "content-disposition": "attachment",
      "x-content-type-options": "nosniff",
    });
  });

  test("a stalled download holds up no edit, and ends with the version that it began with", async () => {
    const bytes = patterned(24 * mebibyte);
    const { url, stored } = await served.add(bytes);
    const download = await stalled(url);
    expect((await fetch(url, { method: "PUT", body: "new" })).status).toBe(204);
    expect([await finish(download), String(await stored())]).toEqual([sha256(bytes), "new"]);
  });

  test("a stalled upload holds up no edit, and when cut off leaves the value whole", async () => {
    const { url, stored } = await served.add("old");
    const upload = request(url, { method: "PUT", agent: false }).on("error", () => undefined);
    await new Promise((resolve) => upload.write(patterned(2 * mebibyte), resolve));
    expect((await fetch(url, { method: "PUT", body: "new" })).status).toBe(204);
    upload.destroy();
    expect([await (await fetch(url)).text(), String(await stored())]).toEqual(["new", "new"]);
  });

  test("what is too large, or not the value itself, is refused", async () => {
    const { url, stored } = await served.add("old");
    const large = patterned(4 * mebibyte + 1);
    for (const body of [large, new Blob([large]).stream()]) {
      const response = await fetch(url, { method: "PUT", body, duplex: "half" });
      expect([response.status, (await response.json()).errors[0].message]).toEqual([
        413,
        expect.stringContaining("maxUploadBytes"),
      ]);
    }
    const statusOf = async (init) => (await fetch(url, { method: "PUT", body: "x", ...init })).status;
    expect(await statusOf({ headers: { "content-range": "bytes 0-0/3" } })).toBe(400);
    expect(await statusOf({ headers: { "content-encoding": "gzip" } })).toBe(415);
    expect(await statusOf({ body: new FormData() })).toBe(415);
    expect(await statusOf({ method: "POST" })).toBe(405);
    expect(String(await stored())).toBe("old");
  });

  test("a forged id is 400, and one whose row is gone 404", async () => {
    const { url, remove } = await served.add("old");
    await remove();
    for (const method of ["GET", "PUT"]) {
      expect([(await fetch(url, { method })).status, (await fetch(`${url}%00`, { method })).status]).toEqual([
        404, 400,
      ]);
    }
  });

  test("with no room for a copy, a download is one version or is refused", async () => {
    const tight = await serveStorage(storage, { limits: { maxTemporaryBytes: 2 * mebibyte } });
    const bytes = patterned(24 * mebibyte);
    const { url, overwrite } = await tight.add(bytes);
    const download = await stalled(url);
    await overwrite(patterned(bytes.length, 1));
    if (storage === storages[0])
      expect([download.statusCode, String(await download.toArray())]).toEqual([
        413,
        expect.stringContaining("maxTemporaryBytes"),
      ]);
    else expect(await finish(download)).toBe(sha256(bytes));
    const upload = await fetch(url, { method: "PUT", body: patterned(3 * mebibyte) });
    expect([upload.status, await upload.text()]).toEqual([413, expect.stringContaining("maxTemporaryBytes")]);
    await tight.close();
  });
});
