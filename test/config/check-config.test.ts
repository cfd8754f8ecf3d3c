import { describe, expect, it } from "vitest";
import { checkConfig } from "../../src/config/check-config.js";
import { RowgateError } from "../../src/errors/rowgate-error.js";

function refusalOf(config: unknown) {
  try {
    checkConfig(config);
  } catch (error) {
    if (error instanceof RowgateError && error.code === "BAD_CONFIGURATION") return error.message;
    throw error;
  }
  return undefined;
}

const hook = () => undefined;
const albumRule = (operation: string, rule: unknown) => ({
  roles: { fan: { Album: { [operation]: rule } } },
});

describe("checkConfig", () => {
  it("passes a configuration that uses every key", () => {
    const own = { artistId: { eq: { $claim: "artistId" } } };
    const config = {
      database: "shop.db",
      schemas: ["public"],
      readOnly: undefined,
      public: false,
      logLevel: "warn",
      names: { "Order Details": "OrderLine" },
      exclude: ["knex_*"],
      models: {
        Album: {
          columns: { plays: { type: "BigInt", validate: hook } },
          validateSet: [hook],
          layout: { file: "a.xml" },
        },
        AlbumSale: { key: ["albumId"], relations: { album: { to: "Album", on: { albumId: "albumId" } } } },
      },
      queries: { artistSearch: { sql: "select ##name::string", key: ["artistId"], validateSet: hook } },
      statements: { raisePrices: { sql: "update album set price = ##by::numeric" } },
      auth: { jwt: { secret: "s", roleClaim: "role" }, urlSecret: "u" },
      roles: {
        admin: "*",
        artist: {
          Album: { read: { where: own }, create: { preset: { plays: null } } },
          raisePrices: { execute: true },
        },
      },
      limits: { maxPageSize: 10 },
      cors: { origins: ["https://app.example.com"], credentials: true },
      allowedHosts: ["api.example.com"],
      publicUrl: "https://api.example.com/v1",
      trustedDocuments: { a: "{ __typename }" },
      postgres: { rowSecurity: { allowedRoles: ["a"] }, replicas: ["postgres:///shop"], pool: { max: 2 } },
      sqlite: { journalMode: "wal" },
      sources: { files: {} },
      extend: hook,
      plugins: [{}],
    };
    expect(refusalOf(config)).toBeUndefined();
  });

  it.each([
    [{ modles: {} }, "the top level", "models"],
    [{ limits: { maxPagesize: 1 } }, "limits", "maxPageSize"],
    [{ models: { A: { columns: { b: { readonly: true } } } } }, "models.A.columns.b", "readOnly"],
    [{ queries: { a: { sql: "select 1", keys: ["a"] } } }, "queries.a", "key"],
    [albumRule("raed", true), "roles.fan.Album", "read"],
    [albumRule("read", { wehre: {} }), "roles.fan.Album.read", "where"],
    [{ auth: { jwt: { secret: "s", isuer: "i" } } }, "auth.jwt", "issuer"],
  ])("offers the nearest key for %j", (config, path, nearest) => {
    expect(refusalOf(config)).toMatch(new RegExp(`at ${path}: unknown key .* Did you mean "${nearest}"`));
  });

  it.each([
    [{ auth: undefined }, "auth"],
    [{ auth: { jwt: { secret: undefined } } }, "auth.jwt.secret"],
    [{ auth: { jwt: { secret: "s", audience: undefined } } }, "auth.jwt.audience"],
    [{ roles: undefined }, "roles"],
    [{ trustedDocuments: undefined }, "trustedDocuments"],
    [{ postgres: { rowSecurity: undefined } }, "postgres.rowSecurity"],
    [albumRule("read", { where: undefined }), "roles.fan.Album.read.where"],
    [albumRule("read", { columns: undefined }), "roles.fan.Album.read.columns"],
    [
      albumRule("read", { where: { or: [{ id: { eq: undefined } }] } }),
      "roles.fan.Album.read.where.or[0].id.eq",
    ],
    [albumRule("create", { preset: { id: undefined } }), "roles.fan.Album.create.preset.id"],
  ])("refuses an undefined that would open access: %#", (config, path) => {
    expect(refusalOf(config)).toContain(`at ${path}: this is undefined`);
  });

  it.each([
    [null, "expected an object"],
    [{ auth: { jwt: {} } }, "a secret or a jwksUrl"],
    [{ auth: { jwt: { secret: "" } } }, "not empty"],
    [{ auth: { jwt: { jwksUrl: "https://example.com/keys", issuer: "i" } } }, "an issuer and an audience"],
    [albumRule("read", "yes"), "at roles.fan.Album.read: expected true, false or a rule"],
    [albumRule("read", { columns: "id" }), "at roles.fan.Album.read.columns: expected a list"],
    [albumRule("read", { where: { id: { eq: { $claim: 1 } } } }), "$claim"],
    [albumRule("read", { where: { id: hook } }), "plain data"],
    [albumRule("read", Promise.resolve({})), "plain data"],
    [{ limits: { timeoutMs: 2 ** 31 } }, "whole number"],
    [{ names: { a: "__a" } }, "cannot be a GraphQL name"],
    [{ queries: { "a b": { sql: "select 1" } } }, 'at queries["a b"]: this cannot be a GraphQL name'],
    [{ queries: { a: {} } }, "at queries.a.sql: missing"],
    [{ queries: { a: { sql: "select ##b" } } }, "at queries.a.sql: ##b has no type"],
    [{ statements: { a: { sql: "select ##constructor::int" } } }, "##constructor cannot be a GraphQL name"],
    [{ cors: { origins: "*", credentials: true } }, "List the origins"],
    [{ cors: { origins: ["example.com"] } }, "at cors.origins[0]: expected an origin"],
    [{ readOnly: "no", public: 1 }, "has 2 problems"],
  ])("refuses %j", (config, message) => {
    expect(refusalOf(config)).toContain(message);
  });

  it.each([
    { logLevel: "hunter2" },
    { auth: "hunter2" },
    { postgres: { replicas: ["mysql://a:hunter2@b"] } },
  ])("shows no value of %j", (config) => {
    expect(refusalOf(config)).toMatch(/^Configuration(?!.*hunter2)/s);
  });
});
