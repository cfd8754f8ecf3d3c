import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { readGridLayout, readLayout } from "../../src/formats/layout.js";
import { engines, postgres, sqlite, uniqueName } from "../support/engines.js";
import { serve, serveForTest } from "../support/gateway.js";

const script = `
  create table team (id integer primary key, name text not null);
  create table person (id integer primary key, name text not null, salary integer, team_id integer references team);
`;

const layoutXml = `<gdaui_layouts>
  <gdaui_form name="other"><gdaui_entry name="id"/></gdaui_form>
  <gdaui_form name="person"><gdaui_entry name="name" label="A &amp; B"/><gdaui_entry name="salary"/></gdaui_form>
  <gdaui_grid name="person"><gdaui_entry name="salary"/><gdaui_entry name="id"/></gdaui_grid>
</gdaui_layouts>`;

function withLayout(xml: string | undefined, form = "person") {
  const file = join(inject("temporaryFolder"), `${uniqueName()}.xml`);
  if (xml !== undefined) writeFileSync(file, xml);
  return { models: { Person: { layout: { file, form } } } };
}

async function describePerson(engine, config, selection: string, tables = script) {
  const served = await serveForTest(engine, tables, config);
  return (await served.data(`{ dataModel(name: "Person") { ${selection} } }`)).dataModel;
}

const fields =
  "readable creatable updatable connectionField rowField changesField relations { name kind model fields referenced }";

describe.each(engines)("what a client is told of a model on $name", (engine) => {
  test("its root fields and relations", async () => {
    expect(
      await describePerson(engine, { limits: { maxPageSize: 50 } }, `kind maxPageSize layout ${fields}`),
    ).toMatchObject({
      kind: "table",
      maxPageSize: 50,
      layout: null,
      connectionField: "people",
      rowField: "person",
      changesField: "personChanges",
      relations: [{ name: "team", kind: "parent", model: "Team", fields: ["teamId"], referenced: ["id"] }],
    });
  });

  test("only what its role may use, in the layout too", async () => {
    const roles = {
      anonymous: { Person: { read: { columns: ["id", "name", "teamId"] }, update: { columns: ["name"] } } },
    };
    const { layout, ...rest } = await describePerson(
      engine,
      { ...withLayout(layoutXml), roles },
      `layout ${fields}`,
    );
    expect(rest).toMatchObject({
      readable: ["id", "name", "teamId"],
      creatable: [],
      updatable: ["name"],
      relations: [],
    });
    expect(layout).not.toMatch(/salary|other/);
    expect(readLayout(layout).children).toMatchObject([{ name: "name", label: "A & B" }]);
    expect(readGridLayout(layout).children).toMatchObject([{ name: "id" }]);
  });

  test("no way to read, for a role that only creates", async () => {
    const roles = { anonymous: { Person: { create: { columns: ["id", "name"] } } } };
    expect(await describePerson(engine, { roles }, fields)).toMatchObject({
      readable: [],
      creatable: ["id", "name"],
      connectionField: null,
      rowField: null,
      changesField: null,
    });
  });
});

test("enum values, zones and widths", async () => {
  const tables = `create type mood as enum ('so-so', 'happy'); create table person (moods mood[], seen timestamptz, born timestamp, age smallint)`;
  const { row } = await describePerson(
    postgres,
    {},
    "row { holders { zoned bits enumValues { label } } }",
    tables,
  );
  expect(row.holders).toMatchObject([
    { enumValues: [{ label: "so-so" }, { label: "happy" }] },
    { zoned: true },
    { zoned: false },
    { bits: 16, enumValues: null },
  ]);
});

test.each([
  [undefined, "person", /models\.Person\.layout.*cannot be read \(ENOENT\)/],
  ["<gdaui_layouts>\n<gdaui_form>", "person", /Line 2: The XML is malformed/],
  [layoutXml, "persn", /Did you mean "person"/],
])("a bad layout stops the start (%#)", async (xml, form, message) => {
  await expect(serve(sqlite, script, withLayout(xml, form))).rejects.toThrow(message);
});
