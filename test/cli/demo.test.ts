import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { crc32, inflateSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith, killCommands, type Server, startServer } from "../support/command.js";
import { jiti, runNode } from "../support/run-node.js";

let demo: Server;

beforeAll(async () => {
  demo = await startServer(["demo"], {
    unbundled: true,
    cwd: folderWith({ "rowgate.config.mjs": "throw new Error('not for the demo')" }),
  });
});
afterAll(killCommands);

test("the first query that it prints works", async () => {
  const { query } = JSON.parse(/-d '(.*)'/.exec(demo.output.stdout)?.[1] ?? "");
  const { data, errors } = await demo.request(query);
  expect(errors).toBeUndefined();
  expect(data.prints.nodes).toHaveLength(3);
  expect(data.prints.nodes[0]).toMatchObject({ price: expect.stringMatching(/^\d+\.\d\d$/) });
});

test("a browser gets GraphiQL, which may load nothing from another host", async () => {
  const page = await fetch(demo.url, { headers: { accept: "text/html" } });
  expect(await page.text()).toContain("renderYogaGraphiQL");
  expect(page.headers.get("content-security-policy")).toMatch(/^default-src 'none';[^*/]*$/);
  const again = await fetch(demo.url, {
    headers: { accept: "text/html", "if-none-match": `${page.headers.get("etag")}` },
  });
  expect(again.status).toBe(304);
});

test("its pictures are well-formed PNG files", async () => {
  const { data } = await demo.request("{ print(printId: 2) { picture { read } } }");
  const file = Buffer.from(data.print.picture.read, "base64");
  expect(file.toString("latin1", 0, 8)).toBe("\x89PNG\r\n\x1a\n");
  const chunks: Record<string, Buffer> = {};
  for (let at = 8; at < file.length;) {
    const end = at + 8 + file.readUInt32BE(at);
    expect(file.readUInt32BE(end)).toBe(crc32(file.subarray(at + 4, end)));
    chunks[file.toString("latin1", at + 4, at + 8)] = file.subarray(at + 8, end);
    at = end + 4;
  }
  expect(Object.keys(chunks)).toEqual(["IHDR", "IDAT", "IEND"]);
  expect(inflateSync(chunks.IDAT)).toHaveLength(
    (chunks.IHDR.readUInt32BE(0) * 3 + 1) * chunks.IHDR.readUInt32BE(4),
  );
});

test("its view and its named query agree on the copies sold", async () => {
  const { data, errors } = await demo.request(`{
    studioSales { nodes { copies revenue studio { name } } }
    bestSellers(params: { since: "2000-01-01" }) { nodes { copies print { title } } }
  }`);
  expect(errors).toBeUndefined();
  const total = ({ nodes }: any) => nodes.reduce((sum: number, row: any) => sum + row.copies, 0);
  expect(total(data.studioSales)).toBeGreaterThan(0);
  expect(total(data.bestSellers)).toBe(total(data.studioSales));
});

test.each([
  ['updatePrint(key: { printId: 1 }, set: { title: " " })', ["title"]],
  ['updatePrint(key: { printId: 1 }, set: { price: "900" })', ["price"]],
  ['updatePrint(key: { printId: 1 }, set: { picture: "aGVsbG8=" })', ["picture"]],
  ['updateCustomer(key: { customerId: 1 }, set: { email: "none" })', ["email"]],
  ['createOrderLine(input: { orderId: 1, printId: 8, quantity: 99, unitPrice: "1" })', ["quantity"]],
])("a hook refuses %s", async (edit, fields) => {
  const answer = await demo.request(`mutation { edit: ${edit} { errors { fields } } }`);
  expect(answer).toEqual({ data: { edit: { errors: [{ fields }] } } });
});

test("the typed example queries, edits and reads a blob in chunks", async () => {
  const stdout = await runNode([jiti, "examples/typed-client/main.ts", demo.url]);
  const { data } = await demo.request(
    "{ prints(first: 1, orderBy: [{ price: DESC }]) { nodes { title salePrice picture { length } } } }",
  );
  const [{ title, salePrice, picture }] = data.prints.nodes;
  expect(salePrice).toBe("49.90");
  expect(stdout).toContain(title);
  expect(stdout).toContain("REJECTED salePrice,price: The sale price must be below the price.");
  expect(stdout).toContain(`Read a PNG picture of ${picture.length} bytes`);
});

test.each(["SIGINT", "SIGHUP"] as const)("its folder is private, and goes on %s", async (signal) => {
  const TMPDIR = folderWith();
  const own = await startServer(["demo"], { env: { TMPDIR } });
  expect(readdirSync(TMPDIR).map((name) => statSync(join(TMPDIR, name)).mode & 0o777)).toEqual([0o700]);
  expect(await own.stop(signal)).toMatchObject({ status: 0, stderr: "" });
  expect(readdirSync(TMPDIR)).toEqual([]);
});
