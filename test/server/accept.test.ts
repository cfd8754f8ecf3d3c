import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { takesGzip } from "../../src/server/accept.js";
import { sqlite } from "../support/engines.js";
import { serve, serveForTest } from "../support/gateway.js";
import { lanes } from "../support/lanes.js";

const script = "create table note (id integer primary key)";
const json = "application/json";
const graphql = "application/graphql-response+json";
const events = "text/event-stream";
const multipart = "multipart/mixed";

describe.each(lanes)("Accept on the $lane lane", ({ config }) => {
  let served;
  beforeAll(async () => {
    served = await serve(sqlite, script, config);
  });
  afterAll(() => served.close());

  const post = (query: string, accept: string) =>
    served.post(JSON.stringify({ query }), { headers: { accept } });
  const typeOf = (response: Response) =>
    response.status === 406 ? 406 : response.headers.get("content-type")?.split(";")[0];

  it.each([
    ["", json],
    ["application/*", json],
    [`${graphql}, ${json}`, graphql],
    [`${json};q=0.9, ${graphql}`, graphql],
    [`${graphql};q=0.5, ${json};q=0.501`, json],
    [`${json} ; Q=0, */*`, graphql],
    [`*/*;q=0.1, ${graphql.toUpperCase()}`, graphql],
    [`application/*;q=0, ${json};q=0.001`, json],
    [`${json};note="a,b;q=1";q=0.2, ${graphql};charset="UTF-8";q=0.3`, graphql],
    [`${json};charset=latin1, ${graphql};q=0.1`, graphql],
    [`${events}, ${json}`, json],
    [`${events}, ${json};q=0.9`, events],
    [`${multipart};deferSpec=20220824, ${json}`, json],
    [`${multipart}, ${json};q=0.9`, multipart],
    [`${multipart};q=0.5, ${events}`, events],
    [`${json};q=0`, 406],
    ["*/*;q=0.000", 406],
    ["text/plain", 406],
  ])("%s gives %s", async (accept, expected) => {
    const response = await post("{ notes { totalCount } }", accept);
    expect(typeOf(response)).toBe(expected);
    if (expected === 406) return;
    expect(await response.text()).toContain('{"data":{"notes":{"totalCount":0}}}');
    const failed = await post("{ absent }", accept);
    expect(typeOf(failed)).toBe(expected);
    expect(await failed.text()).toContain("BAD_INPUT");
    if (expected === json || expected === graphql) expect(failed.status).toBe(expected === json ? 200 : 400);
  });

  it.each([
    [`${json}, ${events};q=0.1`, events],
    ["*/*", events],
    [`*/*, ${events};q=0`, 406],
    [multipart, 406],
  ])("%s gives a subscription %s", async (accept, expected) => {
    const response = await post("subscription { noteChanges { kind } }", accept);
    expect(typeOf(response)).toBe(expected);
    await response.body?.cancel();
  });

  it.each([
    ["text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"],
    [`text/html;q=0.1, ${json}`, json],
    ["text/html;q=0, */*", json],
    ["*/*", json],
  ])("%s gives a GET %s", async (accept, expected) => {
    const response = await fetch(`${served.url}?query={__typename}`, { headers: { accept } });
    expect(typeOf(response)).toBe(expected);
    await response.arrayBuffer();
  });
});

it("does not run a mutation whose answer it could not send", async () => {
  const served = await serveForTest(sqlite, script);
  const query = "mutation { createNote(input: { id: 1 }) { row { id } } }";
  const response = await served.post(JSON.stringify({ query }), { headers: { accept: "text/plain" } });
  expect([response.status, await served.database.query("select * from note")]).toEqual([406, []]);
});

it.each([
  [undefined, false],
  ["br, GZIP", true],
  ["*", true],
  ["gzip; q=0.001", true],
  ["gzip ; q=0.0, *", false],
  ["gzip;q=0.5, identity", false],
  ["not-gzip", false],
])("Accept-Encoding: %s takes gzip: %s", (header, expected) => {
  expect(takesGzip(header)).toBe(expected);
});
