// Users keep these things, so every later release must read them. Never change or remake a fixture:
// when a format gets a new version, add a folder for it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readableFormats } from "../../src/formats/rows/row-file.js";
import { runCommand } from "../support/command.js";
import { engines } from "../support/engines.js";
import { serveForTest } from "../support/gateway.js";

const fixtures = join(import.meta.dirname, "fixtures");

describe.each(readdirSync(fixtures))("what %s stored", (version) => {
  const pathOf = (name: string) => join(fixtures, version, name);
  const read = (name: string) => readFileSync(pathOf(name), "utf8");

  describe.each(engines)("on $name", (engine) => {
    const handles = JSON.parse(read(`handles-${engine.name}.json`));

    async function open(...scripts: string[]) {
      const site = await serveForTest(engine, ["tables.sql", ...scripts].map(read).join("\n"));
      return site;
    }
    const openFilled = (...more: string[]) => open("rows.sql", `bytes-${engine.name}.sql`, ...more);

    test("node ids find their rows, which still have those ids", async () => {
      const { data } = await openFilled();
      const query =
        "query ($id: ID!) { node(nodeId: $id) { nodeId ... on Parcel { id } ... on Scan { place } } }";
      const { parcel, scan } = handles.nodeIds;
      expect(await data(query, { id: parcel })).toEqual({ node: { nodeId: parcel, id: 2 } });
      expect(await data(query, { id: scan })).toEqual({ node: { nodeId: scan, place: 'Zürich "Hbf"' } });
    });

    test("a blob id reads its cell, in GraphQL and by URL", async () => {
      const { data, url } = await openFilled();
      const { blob } = await data("query ($id: ID!) { blob(id: $id) { id read } }", { id: handles.blobId });
      expect(blob).toEqual({ id: handles.blobId, read: "AP8QDQo=" });
      const response = await fetch(new URL(`/blobs/${handles.blobId}`, url));
      expect(Buffer.from(await response.arrayBuffer()).toString("hex")).toBe("00ff100d0a");
    });

    test.each<any>(handles.cursors)(
      "a cursor by $sql keeps its place",
      async ({ orderBy, sql, row, cursor }) => {
        const { data, database } = await openFilled();
        const all = await database.query(`select id from parcel order by ${sql}`);
        const at = all.findIndex(({ id }) => id === row);
        const query = `query ($orderBy: [ParcelOrderBy!], $cursor: String) {
        before: parcels(orderBy: $orderBy, before: $cursor, last: 9) { nodes { id } }
        after: parcels(orderBy: $orderBy, after: $cursor) { nodes { id } }
      }`;
        expect(await data(query, { orderBy, cursor })).toEqual({
          before: { nodes: all.slice(0, at) },
          after: { nodes: all.slice(at + 1) },
        });
      },
    );

    test("a cursor of a view without a key keeps its position", async () => {
      const { data } = await openFilled();
      const query = "query ($after: String) { parcelNumbers(after: $after) { nodes { number } } }";
      const { parcelNumbers } = await data(query, { after: handles.positionCursor });
      expect(parcelNumbers.nodes).toEqual([{ number: 3 }, { number: 4 }]);
    });

    test.each(readableFormats)(
      "an export in %s imports as the rows that it was made from",
      async (format) => {
        const [original, empty] = await Promise.all([openFilled(), open()]);
        await empty.gateway.importRows("Parcel", pathOf(`parcels.${format}`));
        const everything = "select * from parcel order by id";
        expect(await empty.database.query(everything)).toEqual(await original.database.query(everything));
      },
    );

    test("a watched database reports another program's writes", async () => {
      const { gateway, database } = await openFilled(`watch-${engine.name}.sql`);
      const changes = await gateway.changes("Parcel");
      const after = async (statement: string) => {
        await database.exec(statement);
        return (await changes.next()).value;
      };
      expect(await after("insert into parcel (id) values (9)")).toMatchObject({
        kind: "INSERTED",
        row: { id: 9 },
      });
      expect(await after("update parcel set note = 'late' where id = 9")).toMatchObject({
        kind: "UPDATED",
        row: { id: 9, note: "late" },
      });
      expect(await after("delete from parcel where id = 2")).toMatchObject({
        kind: "DELETED",
        nodeId: handles.nodeIds.parcel,
      });
    });

    test("watch remove leaves nothing in a watched database", async () => {
      const watched = await engine.createDatabase(read("tables.sql") + read(`watch-${engine.name}.sql`));
      const names = {
        sqlite: "select name from sqlite_schema",
        postgres: "select tgname as name from pg_trigger union select proname from pg_proc",
      }[engine.name];
      const added = () => watched.query(`select name from (${names}) as found where name like '_rowgate%'`);
      expect(await added()).not.toEqual([]);
      expect(await runCommand(["watch", "remove", watched.url])).toMatchObject({ status: 0, stderr: "" });
      expect(await added()).toEqual([]);
    });
  });
});
