import { describe, expect, it } from "vitest";
import { catalogOf, column, columnOf, enumType, modelOf, namesOf, table, typesOf } from "./tables.js";

describe("a table's names", () => {
  it.each([
    ["Order Details", "OrderDetail", "orderDetail", "orderDetails"],
    ["invoice_line", "InvoiceLine", "invoiceLine", "invoiceLines"],
    ["CATEGORIES", "Category", "category", "categories"],
    ["person", "Person", "person", "people"],
    ["persons", "Person", "person", "persons"],
    ["staff", "Staff", "staff", "allStaff"],
    ["sensor-data", "SensorData", "sensorData", "allSensorData"],
    ["sms", "Sms", "sms", "allSms"],
    ["canvas", "Canvas", "canvas", "canvases"],
    ["order_status", "OrderStatus", "orderStatus", "orderStatuses"],
    ["addresses", "Address", "address", "addresses"],
    ["caches", "Cache", "cache", "caches"],
    ["cookies", "Cookie", "cookie", "cookies"],
    ["warehouses", "Warehouse", "warehouse", "warehouses"],
    ["skus", "Sku", "sku", "skus"],
    ["leaves", "Leave", "leave", "leaves"],
    ["schema", "Schema", "schema", "schemas"],
    ["specimen", "Specimen", "specimen", "specimens"],
    ["2024 sales", "_2024Sale", "_2024Sale", "_2024Sales"],
    ["s", "S", "s", "allS"],
    ["subscription", "SubscriptionRow", "subscription", "subscriptions"],
    ["query", "QueryRow", "query", "queries"],
    ["nodes", "NodeRow", "nodeRow", "nodes"],
    ["data_model", "DataModelRow", "dataModelRow", "dataModelsRow"],
    ["counts", "CountRow", "count", "counts"],
    ["constructors", "Constructor", "constructorRow", "constructors"],
  ])("of %s are %s, %s and %s", (tableName, name, rowName, connectionName) => {
    expect(modelOf(catalogOf([table(tableName)]), tableName)).toMatchObject({
      name,
      rowName,
      connectionName,
    });
  });

  it("carry the schema outside the first one", () => {
    const tables = [
      table("event", ["id"], { schema: "audit" }),
      table("event", ["id"], { schema: "public" }),
    ];
    expect([...catalogOf(tables).models.keys()]).toEqual(["AuditEvent", "Event"]);
    expect([...catalogOf(tables, { schemas: ["audit", "public"] }).models.keys()]).toEqual([
      "Event",
      "PublicEvent",
    ]);
  });

  it("include a lookup for each unique key, once", () => {
    const uniqueKeys = [["code"], ["year", "serial_no"], ["serial_no", "year"], ["id"]];
    const catalog = catalogOf([table("parts", ["id", "code", "year", "serial_no"], { uniqueKeys })]);
    const { uniqueKeys: lookups, changesName } = modelOf(catalog, "Part");
    expect(lookups.map(({ fieldName }) => fieldName)).toEqual(["partByCode", "partByYearAndSerialNo"]);
    expect(changesName).toBe("partChanges");
  });
});

describe("a column's name", () => {
  it.each([
    ["CustomerID", "customerId"],
    ["HTTPStatus", "httpStatus"],
    ["userIDs", "userIds"],
    ["sha256Hash", "sha256Hash"],
    ["address_1", "address1"],
    ["unit price ($)", "unitPrice"],
    ["Größe", "grosse"],
    ["PrénomÉlève", "prenomEleve"],
    ["cafe\u0301", "cafe"],
    ["Łódź", "lodz"],
    ["完成", "u5b8cU6210"],
    ["2nd", "_2nd"],
    ["%", "u0025"],
    ["", "empty"],
    ["__proto__", "proto"],
    ["node_id", "nodeIdColumn"],
    ["not", "notColumn"],
    ["null", "nullColumn"],
    ["to_string", "toStringColumn"],
  ])("for %j is %s", (name, field) => {
    expect([...modelOf(catalogOf([table("t", [name])]), "t").columns.keys()]).toEqual([field]);
  });
});

describe("a clash", () => {
  const shops = ["shops", "shop_edge", "shop", "query"].map((name) => table(name));

  it("changes only the name that clashes, whatever the order of the tables", () => {
    for (const tables of [shops, shops.toReversed()]) {
      const catalog = catalogOf(tables);
      expect(typesOf(catalog)).toEqual({
        shop: "Shop",
        shops: "Shop2",
        shop_edge: "ShopEdgeRow",
        query: "QueryRow",
      });
      expect(modelOf(catalog, "shops")).toMatchObject({ rowName: "shop2", connectionName: "shops2" });
      expect(modelOf(catalog, "shop_edge").connectionName).toBe("shopEdges");
    }
  });

  it("displaces no third table", () => {
    const catalog = catalogOf(["shop", "shops", "shop2"].map((name) => table(name)));
    expect(typesOf(catalog)).toEqual({ shop: "Shop", shops: "Shop3", shop2: "Shop2" });
  });

  it("is found among mutations too", () => {
    expect(typesOf(catalogOf([table("album_where"), table("album")])).album_where).toBe("AlbumWhereRow");
  });

  it("numbers the column that is later in byte order", () => {
    const catalog = catalogOf([table("t", ["user_id", "userId"])]);
    expect(columnOf(catalog, "t", "userId").info.name).toBe("userId");
    expect(columnOf(catalog, "t", "userId2").info.name).toBe("user_id");
  });

  it("gives one notice, with the line that overrides it", () => {
    const { notices } = catalogOf(shops);
    expect(notices.map((notice) => /names: .*\}/.exec(notice)?.[0])).toEqual(
      expect.arrayContaining([
        'names: { "shops": "Shop2" }',
        'names: { "shop_edge": "ShopEdgeRow" }',
        'names: { "query": "QueryRow" }',
      ]),
    );
    expect(notices).toHaveLength(3);
  });
});

describe("an enum", () => {
  const labels = ["", "a-b", "a b", "a_b", "2nd", "完成", "true", "ok", "OK"];
  const direction = enumType("direction", labels);
  const catalog = catalogOf([
    table("t", [
      column("one", direction, { default: { value: "2nd" } }),
      column("many", { kind: "List", item: direction }, { default: { value: ["true", null] } }),
      column("other", enumType("direction", ["up"])),
      column("none", enumType("nothing", [])),
    ]),
  ]);
  const { type, holder } = columnOf(catalog, "t", "one");

  it("keeps each label that is a valid name, and names the others", () => {
    expect(type).toMatchObject({ name: "DirectionEnum", values: labels.map((label) => ({ label })) });
    expect(type.kind === "Enum" && namesOf(type.values)).toEqual([
      "empty",
      "a_b3",
      "a_b2",
      "a_b",
      "_2nd",
      "u5b8c_u6210",
      "trueValue",
      "ok",
      "OK",
    ]);
  });

  it("is one type for all its columns, and not that of another schema's enum of the same name", () => {
    expect(columnOf(catalog, "t", "many").type).toEqual({ kind: "List", item: type });
    expect(columnOf(catalog, "t", "other").type).toMatchObject({ name: "DirectionEnum2" });
  });

  it("has its defaults under their wire names", () => {
    expect(holder.default).toBe("_2nd");
    expect(columnOf(catalog, "t", "many").holder.default).toEqual(["trueValue", null]);
  });

  it("is text if it has no label", () => {
    expect(columnOf(catalog, "t", "none").type).toEqual({ kind: "String" });
  });
});

describe("the names setting", () => {
  it("renames tables, columns, root fields, enums and labels", () => {
    const tables = [
      table("Order Details", ["id", column("St", enumType("state", ["in-use"]))]),
      table("news"),
    ];
    const names = {
      "Order Details": "OrderLine",
      "Order Details.St": "status",
      state: "LineState",
      "state.in-use": "IN_USE",
      "news:connection": "headlines",
    };
    const catalog = catalogOf(tables, { names });
    expect(modelOf(catalog, "OrderLine")).toMatchObject({
      rowName: "orderLine",
      connectionName: "orderLines",
    });
    expect(columnOf(catalog, "OrderLine", "status").type).toMatchObject({
      name: "LineState",
      values: [{ name: "IN_USE", label: "in-use" }],
    });
    expect(modelOf(catalog, "News").connectionName).toBe("headlines");
    expect(catalog.notices).toEqual([]);
  });

  it.each([
    [{ albun: "Record" }, /names\.albun: .*Did you mean "album"/],
    [{ album: "Node" }, /Node is reserved/],
    [{ album: "Disc", artist: "Disc" }, /Disc belongs to the table "album"/],
    [{ album: "Disc", artist: "DiscEdge" }, /DiscEdge belongs to the table "album"/],
    [{ "album.id": "not" }, /not is reserved/],
  ])("refuses %j", (names, message) => {
    expect(() => catalogOf([table("album"), table("artist")], { names })).toThrow(message);
  });

  it("asks for the long key where the short one means two things", () => {
    const tables = [
      table("audit", ["event"], { schema: "public" }),
      table("event", ["id"], { schema: "audit" }),
    ];
    expect(() => catalogOf(tables, { names: { "audit.event": "Log" } })).toThrow(
      `'table "audit"."event"' or`,
    );
    expect(typesOf(catalogOf(tables, { names: { 'table "audit"."event"': "Log" } })).event).toBe("Log");
  });
});
