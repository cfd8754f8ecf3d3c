import { type GraphQLSchema, isEnumType, isSpecifiedScalarType } from "graphql";
import { expect, test } from "vitest";
import { engines } from "../support/engines.js";
import { serve } from "../support/gateway.js";

const script = `
  create table "Staff" ("StaffID" integer primary key, "ReportsTo" integer references "Staff", "Prénom" text);
  create table people (
    id integer primary key, support_rep_id integer references "Staff", "e-mail" text not null unique,
    "2nd name" text, "完成" boolean, node_id text, "not" text, "HTMLPage" text, "constructor" text
  );
  create table profile (person_id integer primary key references people, photo bytea);
  create table "Order Details" (
    "OrderID" integer not null, "Line#" integer not null, buyer_id integer references people, buyer text,
    "Unit Price" numeric(8, 2), unit_price numeric(8, 2), primary key ("OrderID", "Line#"), unique ("OrderID", buyer)
  );
  create table subscription (id integer primary key);
  create table node (id integer primary key);
  create table shop (id integer primary key);
  create table shops (id integer primary key);
  create table shop_edge (id integer primary key);
  create table "audit-log" (message text);
  create view "2024 categories" as select "e-mail" from people;
`;

/** A line for each type, and for each field of a root. schema/demo.graphql pins the fields' types. */
function listNames(schema: GraphQLSchema): string {
  const roots: unknown[] = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const lines = Object.values<any>(schema.getTypeMap()).flatMap((type) => {
    if (type.name.startsWith("__") || isSpecifiedScalarType(type)) return [];
    const members: any[] = isEnumType(type) ? [...type.getValues()] : Object.values(type.getFields?.() ?? {});
    const names = (named: { name: string }[]) =>
      named
        .map(({ name }) => name)
        .sort()
        .join(" ");
    if (!roots.includes(type)) return `${type.name} {${names(members)}}\n`;
    return members.map((field) => `${type.name}.${field.name}(${names(field.args)}): ${field.type}\n`);
  });
  return lines.sort().join("");
}

test("the names made from awkward ones, alike on both engines", async () => {
  const lists: string[] = [];
  for (const engine of engines) {
    const site = await serve(engine, script);
    lists.push(listNames(site.gateway.schema));
    await site.close();
  }
  expect(lists[1]).toBe(lists[0]);
  await expect(lists[0]).toMatchFileSnapshot("snapshots/names.txt");
});
