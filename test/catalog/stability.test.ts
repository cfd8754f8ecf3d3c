import { describe, expect, it } from "vitest";
import { pinConfig } from "../../src/catalog/pin-config.js";
import type { Config } from "../../src/config/config.js";
import {
  catalogOf,
  child,
  column,
  columnOf,
  evaluate,
  foreignKey,
  modelOf,
  relationsOf,
  table,
  typesOf,
} from "./tables.js";

describe("configuration that uses a clashing name", () => {
  const tables = [
    table("shop"),
    table("shops"),
    table("team", ["id", "user_id", "userId"]),
    child("task", { team_id: "team" }),
  ];
  const names = { shop: "Shop", shops: "Shop2", "team.userId": "userId" };
  const where = { userId: { eq: 1 } };

  it.each<Config>([
    { models: { Shop: {} } },
    { models: { Shop2: {} } },
    { models: { Team: { columns: { userId: {} } } } },
    { models: { Team: { key: ["userId"] } } },
    { models: { Task: { relations: { shop: { to: "Shop", on: { id: "id" } } } } } },
    { roles: { clerk: { Shop: "*" } } },
    { roles: { clerk: { Team: { read: { columns: ["userId"] } } } } },
    { roles: { clerk: { Team: { create: { preset: { userId: 1 } } } } } },
    { roles: { clerk: { Task: { read: { where: { or: [{ not: { team: where } }] } } } } } },
    { roles: { clerk: { Team: { read: { where: { tasks: { some: { team: where } } } } } } } },
  ])("stops the start until it is pinned: %j", (config) => {
    expect(() => catalogOf(tables, config)).toThrow(/fold together.*Pin it with names: \{/);
    expect(catalogOf(tables, { ...config, names }).models.size).toBe(4);
  });

  it("does not include a name that only met a reserved one", () => {
    expect(catalogOf([table("node")], { roles: { clerk: { NodeRow: "*" } } }).models.has("NodeRow")).toBe(
      true,
    );
  });
});

describe("a reload", () => {
  it("leaves a name with its table, and warns that the next start would not", () => {
    const config: Config = { roles: { clerk: { User: "*" } } };
    const previous = catalogOf([table("users")], config);
    const catalog = catalogOf([table("user"), table("users"), table("user_edge")], config, { previous });
    expect(typesOf(catalog)).toEqual({ users: "User", user: "User2", user_edge: "UserEdgeRow" });
    expect(catalog.notices).toContainEqual(
      expect.stringContaining("The next start will stop at roles.clerk.User"),
    );
  });

  it("never gives away the name of a dropped table", () => {
    const emptied = catalogOf([], {}, { previous: catalogOf([table("users")]) });
    expect(typesOf(catalogOf([table("user")], {}, { previous: emptied }))).toEqual({ user: "User2" });
    expect(typesOf(catalogOf([table("users")], {}, { previous: emptied }))).toEqual({ users: "User" });
  });

  it("leaves a field's name with its column or relation", () => {
    const album = (columns: string[]) =>
      table("album", columns, { foreignKeys: [foreignKey("artist_id", "artist")] });
    const previous = catalogOf([table("artist"), album(["id", "artist_id"])]);
    const catalog = catalogOf(
      [table("artist"), album(["id", "artist_id", "artist", "artistId"])],
      {},
      { previous },
    );
    expect([...modelOf(catalog, "Album").columns.keys()]).toEqual([
      "id",
      "artistId",
      "artistColumn",
      "artistId2",
    ]);
    expect([relationsOf(catalog, "Album"), relationsOf(catalog, "Artist")]).toEqual([["artist"], ["albums"]]);
  });

  it("changes a type when the declaration changes, and not when the data does", () => {
    const declared = column("plays", "Int", { declaration: "integer not null" });
    const grown = { ...declared, type: { kind: "BigInt" }, nullable: true, inferred: true } as const;
    const reload = (...columns: [ReturnType<typeof column>, ReturnType<typeof column>]) => {
      const previous = catalogOf([table("t", ["id", columns[0]])]);
      const { type, nullable } = columnOf(
        catalogOf([table("t", ["id", columns[1]])], {}, { previous }),
        "t",
        "plays",
      );
      return [type.kind, nullable];
    };
    expect(reload(declared, grown)).toEqual(["Int", false]);
    expect(reload(grown, declared)).toEqual(["BigInt", true]);
    expect(reload(grown, column("plays", "String", { declaration: "text not null" }))).toEqual([
      "String",
      false,
    ]);
  });
});

describe("pinning", () => {
  const plays = column("plays", "BigInt", { inferred: true, nullable: true });
  const tables = [table("shop", ["id", plays]), table("shops"), table("subscription")];

  it("is offered in one notice that names the inferred types", () => {
    expect(catalogOf(tables).notices.filter((notice) => notice.includes("schema --pin"))).toEqual([
      expect.stringContaining("Shop.plays (BigInt)"),
    ]);
  });

  it("prints a configuration that leaves nothing to remark on, and changes no name", () => {
    const config = evaluate(pinConfig(catalogOf(tables)));
    expect(config).toEqual({
      names: { shop: "Shop", shops: "Shop2", subscription: "SubscriptionRow" },
      models: { Shop: { columns: { plays: { type: "BigInt", nullable: true } } } },
    });
    const pinned = catalogOf(tables, config);
    expect(pinned.notices).toEqual([]);
    expect(modelOf(pinned, "subscription").connectionName).toBe("subscriptions");
  });

  it("prints an empty configuration when there is nothing to pin", () => {
    expect(evaluate(pinConfig(catalogOf([table("shop")])))).toEqual({});
  });
});
