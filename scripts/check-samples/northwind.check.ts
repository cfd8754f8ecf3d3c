import { buildClientSchema, getIntrospectionQuery, getNamedType, isLeafType } from "graphql";
import { afterAll, beforeAll, expect, test } from "vitest";
import { killCommands, type Server, startServer } from "../../test/support/command.js";
import type { TestDatabase } from "../../test/support/engines.js";
import { copySqliteSample } from "./samples.js";

let database: TestDatabase;
let server: Server;

beforeAll(async () => {
  database = await copySqliteSample("northwind/northwind.sqlite");
  server = await startServer(["serve", database.url]);
});
afterAll(killCommands);

/** A connection is named for its table, give or take spacing, case, a plural ending and "all". */
const stem = (name: string) =>
  name
    .replace(/^all(?=[A-Z])/, "")
    .replace(/[\W_]/g, "")
    .toLowerCase()
    .replace(/(ies|y|s)$/, "");

test("every table and view of Northwind answers, with all its rows and columns", async () => {
  const schema = buildClientSchema(await server.data(getIntrospectionQuery()));
  const connections = Object.values(schema.getQueryType()?.getFields() ?? {}).filter((field) =>
    getNamedType(field.type).name.endsWith("Connection"),
  );
  const tables = await database.query<{ name: string }>(
    `select name from sqlite_schema where type in ('table', 'view') and name not like 'sqlite_%'`,
  );
  expect(connections.map((field) => stem(field.name)).sort()).toEqual(
    tables.map(({ name }) => stem(name)).sort(),
  );

  for (const connection of connections) {
    const table = tables.find(({ name }) => stem(name) === stem(connection.name))?.name;
    const rowType: any = getNamedType((getNamedType(connection.type) as any).getFields().nodes.type);
    const columns = Object.values<any>(rowType.getFields()).flatMap(({ name, type }) => {
      if (getNamedType(type).name === "Blob") return [`${name} { length }`];
      return name !== "nodeId" && isLeafType(getNamedType(type)) ? [name] : [];
    });
    expect(columns, table).toHaveLength((await database.query(`pragma table_info("${table}")`)).length);

    const query = `query ($after: String) {
      page: ${connection.name}(first: 1000, after: $after) {
        totalCount nodes { ${columns.join(" ")} } pageInfo { hasNextPage endCursor }
      }
    }`;
    const [stored] = await database.query<{ count: number }>(`select count(*) as count from "${table}"`);
    let served = 0;
    let page;
    do {
      ({ page } = await server.data(query, { after: page?.pageInfo.endCursor }));
      expect(page.totalCount, table).toBe(stored?.count);
      served += page.nodes.length;
    } while (page.pageInfo.hasNextPage);
    expect(served, table).toBe(stored?.count);
  }
});

test("each employee's photo, read in chunks, equals the stored bytes", async () => {
  const query = `query ($id: Int!, $offset: SafeInt!) {
    employee(employeeId: $id) { photo { length read(offset: $offset, size: 1000) } }
  }`;
  const stored = await database.query<{ id: number; photo: Buffer }>(
    "select EmployeeID as id, Photo as photo from Employees",
  );
  expect(stored).toHaveLength(9);
  for (const { id, photo } of stored) {
    const chunks: Buffer[] = [];
    for (let offset = 0; offset < photo.length; offset += 1000) {
      const { employee } = await server.data(query, { id, offset });
      expect(employee.photo.length).toBe(photo.length);
      chunks.push(Buffer.from(employee.photo.read, "base64"));
    }
    expect(Buffer.concat(chunks).equals(photo)).toBe(true);
  }
});
