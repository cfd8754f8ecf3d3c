import { describe, expect, test } from "vitest";
import { engines, sqlite } from "../support/engines.js";
import { site } from "./site.js";

const script = `
  create table item (item_id integer primary key, name text, price numeric(6, 2), photo bytea);
  insert into item values (1, '=SUM(A1)', -1.5, null), (2, '日本, "x"', 20, 'ab'), (3, '', null, null), (4, null, 3, null);`;

const manyRows = (count: number) => `
  create table item (item_id integer primary key, shelf integer, name text);
  insert into item with recursive n (i) as (select 1 union all select i + 1 from n where i < ${count})
    select i, i % 3, '${"x".repeat(200)}' from n;`;

describe.each(engines)("export on $name", (engine) => {
  test("each format's text", async () => {
    const { save } = await site(engine, script);
    expect(await save("item")).toBe(
      `itemId,name,price,photo\n1,'=SUM(A1),-1.50,\n2,"日本, ""x""",20.00,YWI=\n3,"",,\n4,,3.00,\n`,
    );
    const first = { where: { itemId: { eq: 1 } }, columns: ["price", "NAME"] };
    expect(await save("Item", { ...first, raw: true })).toBe("price,name\n-1.50,=SUM(A1)\n");
    expect(await save("Item", { ...first, format: "ndjson" })).toBe('{"price":"-1.50","name":"=SUM(A1)"}\n');
    expect(JSON.parse(await save("Item", { format: "json", columns: ["name"] }))).toEqual(
      ["=SUM(A1)", '日本, "x"', "", null].map((name) => ({ name })),
    );
    expect(
      await save("Item", { format: "xml", columns: ["itemId", "photo"], where: { itemId: { eq: 4 } } }),
    ).toBe(
      `<?xml version="1.0"?>
<gda_array id="EXPORT" name="Item" rowgate_version="1">
  <gda_array_field name="itemId" title="itemId" gdatype="int" nullok="TRUE"/>
  <gda_array_field name="photo" title="photo" gdatype="blob" nullok="TRUE"/>
  <gda_array_data>
    <gda_array_row>
      <gda_value>4</gda_value>
      <gda_value isnull="t"/>
    </gda_array_row>
  </gda_array_data>
</gda_array>
`,
    );
  });

  test("the table aligns wide characters, and shows control characters harmlessly", async () => {
    const { save, database } = await site(engine, script);
    await database.query("update item set name = $1 where item_id = 3", ["\u001b\n"]);
    expect((await save("Item", { format: "table" })).split("\n")).toEqual([
      "itemId | name      | price | photo",
      "-------+-----------+-------+----------",
      "     1 | =SUM(A1)  | -1.50 |",
      '     2 | 日本, "x" | 20.00 | (2 bytes)',
      "     3 | \\u001b\\n  |       |",
      "     4 |           |  3.00 |",
      "(4 rows)",
      "",
    ]);
  });

  test("filter, order, views and named queries", async () => {
    const { save } = await site(
      engine,
      `${script} create view photo as select name, photo from item where item_id = 2;`,
      {
        queries: { dearer: { sql: "select item_id from item where price > ##least::int" } },
      },
    );
    const options = { columns: ["itemId"], where: { itemId: { gt: 1 } }, orderBy: [{ price: "DESC" }] };
    expect(await save("Item", options)).toBe("itemId\n3\n2\n4\n");
    expect(await save("photo", { columns: ["photo"] })).toBe("photo\nYWI=\n");
    expect(await save("dearer", { params: { least: 5 } })).toBe("itemId\n2\n");
  });

  test("a wrong request names its cause", async () => {
    const { save } = await site(engine, script);
    await expect(save("Itme")).rejects.toThrow(/Did you mean "Item"/);
    await expect(save("Item", { columns: ["prize"] })).rejects.toThrow(/Did you mean "price"/);
    await expect(save("Item", { where: { prize: { eq: 1 } } })).rejects.toThrow(/prize/);
    await expect(save("Item", { wehre: {} } as never)).rejects.toThrow(/Did you mean "where"/);
    await expect(save("Item", { format: "xlsx" } as never)).rejects.toThrow(/In format/);
  });

  test.each([undefined, "wal"] as const)(
    "a slow reader gets one snapshot and blocks no writer (journal mode %s)",
    async (journalMode) => {
      const { gateway, data } = await site(engine, manyRows(10_000), { sqlite: { journalMode } });
      const chunks = [];
      for await (const chunk of gateway.exportRows("Item", { orderBy: [{ shelf: "ASC" }] })) {
        if (chunks.push(chunk) > 1) continue;
        await data(
          `mutation { updateItemWhere(where: { itemId: { gt: 5000 } }, set: { shelf: 9 }, atMost: 5000) { count } }`,
        );
      }
      const rows = Buffer.concat(chunks).toString().trimEnd().split("\n").slice(1);
      const ids = Array.from({ length: 10_000 }, (_, index) => index + 1).sort((a, b) => (a % 3) - (b % 3));
      expect(rows.map((row) => row.split(",", 2).join())).toEqual(ids.map((id) => `${id},${id % 3}`));
    },
  );

  test("a reader that stops early gives its connection back", async () => {
    const config = { sqlite: { journalMode: "wal" }, postgres: { pool: { max: 2 } } } as const;
    const { gateway, save } = await site(engine, manyRows(10_000), config);
    for (let round = 0; round < 12; round++)
      for await (const chunk of gateway.exportRows("Item")) if (chunk.length > 0) break;
    expect((await save("Item")).split("\n")).toHaveLength(10_002);
  });
});

test("a stray value in SQLite fails the export, and is named", async () => {
  const { save } = await site(sqlite, `${script} update item set price = 'n/a' where item_id = 4;`);
  await expect(save("Item")).rejects.toThrow(/Item\.price in the row \{"itemId":4\}.*--where/);
});
