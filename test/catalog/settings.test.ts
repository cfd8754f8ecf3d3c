import { describe, expect, it } from "vitest";
import type { Config } from "../../src/config/config.js";
import {
  catalogOf,
  child,
  column,
  columnOf,
  modelOf,
  namesOf,
  relationsOf,
  table,
  typesOf,
} from "./tables.js";

const nothing = { create: false, update: false, delete: false };
const rowAddress = column("rowid", "BigInt");

describe("exclude", () => {
  const users = table(
    "users",
    ["id", column("password_hash", "String"), column("last_log", "String", { nullable: true })],
    {
      uniqueKeys: [["password_hash"]],
      rowAddress,
    },
  );
  const tables = [users, table("knex_lock"), table("audit_log"), child("posts", { user_id: "users" })];

  it("takes globs whose stars pass no dot", () => {
    const catalog = catalogOf(tables, { exclude: ["knex_*", "*_log", "*.password_????"] });
    expect(typesOf(catalog)).toEqual({ users: "User", posts: "Post" });
    expect([...modelOf(catalog, "User").columns.keys()]).toEqual(["id", "lastLog"]);
  });

  it("applies in every schema unless it names one", () => {
    const tables = ["public", "audit"].map((schema) => table("token", ["id", "token"], { schema }));
    const served = (pattern: string) =>
      Array.from(catalogOf(tables, { exclude: [pattern] }).models.values(), (model) => [
        model.name,
        model.columns.size,
      ]);
    expect(served("token")).toEqual([]);
    expect(served("audit.*")).toEqual([["Token", 2]]);
    expect(served("audit.token.token")).toEqual([
      ["Token", 2],
      ["AuditToken", 1],
    ]);
    expect(served("*.token")).toEqual([
      ["Token", 1],
      ["AuditToken", 1],
    ]);
  });

  it("drops a column's lookups, and forbids create if the column is required", () => {
    expect(modelOf(catalogOf(tables, { exclude: ["users.password_hash"] }), "User")).toMatchObject({
      uniqueKeys: [],
      allows: { create: false, update: true },
    });
    expect(modelOf(catalogOf(tables, { exclude: ["users.last_log"] }), "User").allows.create).toBe(true);
  });

  it("leaves no trace of a key column", () => {
    const catalog = catalogOf(tables, { exclude: ["users.id"] });
    expect(modelOf(catalog, "User")).toMatchObject({
      key: [],
      tieBreakers: [],
      rowName: undefined,
      allows: nothing,
    });
    expect([relationsOf(catalog, "User"), relationsOf(catalog, "Post")]).toEqual([[], []]);
    expect(columnOf(catalog, "Post", "userId").holder.source).toBeUndefined();
  });

  it("skips a table that has no column left", () => {
    const catalog = catalogOf([table("secrets")], { exclude: ["secrets.*"] });
    expect(catalog.models.size).toBe(0);
    expect(catalog.notices).toEqual([expect.stringContaining('"secrets" is skipped')]);
  });

  it("stops at a mistyped name, and only remarks on an idle glob", () => {
    expect(() => catalogOf(tables, { exclude: ["users.pasword_hash"] })).toThrow(
      'Did you mean "users.password_hash"',
    );
    expect(catalogOf(tables, { exclude: ["tmp_*"] }).notices).toEqual([expect.stringContaining("tmp_*")]);
  });
});

describe("a column", () => {
  const album = table(
    "album",
    [
      column("id", "Int", { default: {} }),
      column("plays", "Int", { default: { value: 7 }, comment: "So far" }),
      column("unit_price", { kind: "Numeric", scale: 2 }, { default: { value: "9.9" } }),
      column("code", "String", { default: { value: "n/a" } }),
      column("total", "Int", { generated: true }),
      column("cover", "Blob"),
      column("digest", "Blob"),
    ],
    { uniqueKeys: [["digest"]] },
  );

  it("gives its holder a title, a description and a default", () => {
    expect(modelOf(catalogOf([album]), "Album").row.holders).toMatchObject([
      { id: "id", databaseDefault: true },
      { id: "plays", description: "So far", default: 7 },
      { id: "unitPrice", title: "Unit price", default: "9.90" },
      { id: "code" },
      { id: "total", readOnly: true },
      { id: "cover", type: { kind: "Blob" } },
      { id: "digest", type: { kind: "Binary" } },
    ]);
  });

  it("takes its settings, and a default follows the type", () => {
    const hints = {
      title: "Plays!",
      description: "All",
      nullable: true,
      readOnly: true,
      hidden: true,
      plugin: "x",
    };
    const columns = {
      plays: { type: "BigInt", ...hints },
      code: { type: "Int" },
      unitPrice: { type: "Numeric" },
    } as const;
    const catalog = catalogOf([album], { models: { Album: { columns } } });
    expect(columnOf(catalog, "Album", "plays").holder).toMatchObject({
      ...hints,
      type: { kind: "BigInt" },
      default: "7",
    });
    expect(columnOf(catalog, "Album", "code").holder).toMatchObject({
      default: undefined,
      databaseDefault: true,
    });
    expect(columnOf(catalog, "Album", "unitPrice").type).toEqual({ kind: "Numeric", scale: 2 });
  });

  it.each<[Config["models"], RegExp]>([
    [{ Albun: {} }, /models\.Albun: .*Did you mean "Album"/],
    [{ album: {} }, /Did you mean "Album"/],
    [{ Album: { columns: { unit_price: {} } } }, /Did you mean "unitPrice"/],
    [{ Album: { key: ["idd"] } }, /models\.Album\.key: .*Did you mean "id"/],
  ])("is not found for %j", (models, message) => {
    expect(() => catalogOf([album], { models })).toThrow(message);
  });
});

it("breaks ties by the row address only where the key is absent or may be NULL", () => {
  const catalog = catalogOf([
    table("keyed", ["id"], { rowAddress }),
    table("loose", [column("id", "String", { nullable: true })], { rowAddress }),
    table("keyless", ["id"], { rowAddress, primaryKey: [] }),
  ]);
  const stored = (name: string) => namesOf(modelOf(catalog, name).tieBreakers.map(({ info }) => info));
  expect(["keyed", "loose", "keyless"].map(stored)).toEqual([["id"], ["id", "rowid"], ["rowid"]]);
  expect(modelOf(catalog, "keyless").allows).toEqual({ ...nothing, create: true });
});

describe("named SQL and sources", () => {
  const validateSet = () => undefined;
  const config: Config = {
    queries: {
      artistSearch: {
        sql: "select id from artist where name like ##name::string and id > ##after::int::null",
        key: ["id"],
        relations: { artist: { to: "Artist", on: { id: "id" } } },
        validateSet,
      },
    },
    statements: { raisePrices: { sql: "update album set price = price + ##by::numeric" } },
  };
  const queries = new Map([["artistSearch", [column("id")]]]);

  it("make a query a keyed model that is no Node, and to which no field leads", () => {
    const catalog = catalogOf([table("artist")], config, { queries });
    const model = modelOf(catalog, "ArtistSearch");
    expect(model).toMatchObject({
      kind: "query",
      connectionName: "artistSearch",
      rowName: undefined,
      tieBreakers: [{ name: "id" }],
      allows: nothing,
      query: { paramsTypeName: "ArtistSearchParams", validateSet: [validateSet] },
    });
    expect(model.query?.params.holders).toMatchObject([
      { id: "name", type: { kind: "String" }, nullable: false },
      { id: "after", type: { kind: "Int" }, nullable: true },
    ]);
    expect([relationsOf(catalog, "ArtistSearch"), relationsOf(catalog, "Artist")]).toEqual([["artist"], []]);
    expect(catalog.statements.get("raisePrices")?.paramsTypeName).toBe("RaisePricesParams");
  });

  it("allow nothing when read-only", () => {
    const catalog = catalogOf([table("artist")], { ...config, readOnly: true }, { queries });
    expect([catalog.statements.size, modelOf(catalog, "Artist").allows]).toEqual([0, nothing]);
  });

  it("refuse a taken mutation name, and a query with two columns of one name", () => {
    const statements = { createArtist: { sql: "select 1" } };
    expect(() => catalogOf([table("artist")], { statements })).toThrow('a mutation of the table "artist"');
    const twice = new Map([["artistSearch", [column("id"), column("id")]]]);
    expect(() => catalogOf([table("artist")], config, { queries: twice })).toThrow(
      'two columns are named "id"',
    );
  });

  it("give a source no relation to a table", () => {
    const sources = [child("files", { artist_id: "artist" })];
    const catalog = catalogOf([table("artist")], {}, { sources });
    expect(modelOf(catalog, "File")).toMatchObject({ kind: "source", relations: new Map() });
    const relations = { artist: { to: "Artist", on: { artistId: "id" } } };
    expect(() => catalogOf([table("artist")], { models: { File: { relations } } }, { sources })).toThrow(
      "a source",
    );
  });
});

it("finds a model by its table only if that names one", () => {
  const catalog = catalogOf(["public", "audit"].map((schema) => table("event", ["id"], { schema })));
  expect(modelOf(catalog, "audit.event").name).toBe("AuditEvent");
  expect(() => modelOf(catalog, "event")).toThrow("Event or AuditEvent");
  expect(() => modelOf(catalog, "AuditEvnt")).toThrow('Did you mean "AuditEvent"');
});
