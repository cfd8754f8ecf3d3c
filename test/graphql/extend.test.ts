import { GraphQLError } from "graphql";
import { describe, expect, it } from "vitest";
import { openShop } from "../edits/shop.js";
import { engines, sqlite } from "../support/engines.js";

describe.each(engines)("extend on $name", (engine) => {
  it("adds fields to the roots and to models", async () => {
    const { data, request, column } = await openShop(engine, {
      extend(builder) {
        builder.objectField("Album", "label", (t) =>
          t.string({ resolve: (album) => `${album.title} at ${album.price}` }),
        );
        builder.queryField("dearest", (t) =>
          t.field({
            type: ["Album"],
            args: { above: t.arg({ type: "Numeric", required: true }) },
            resolve: (_root, { above }, { query }) =>
              query(`select album_id as "albumId" from album where price > $1 order by price desc`, [above]),
          }),
        );
        builder.queryField("sneak", (t) =>
          t.boolean({
            nullable: true,
            resolve: (_root, _given, { query }) => query("delete from album").then(() => true),
          }),
        );
        builder.queryField("polite", (t) =>
          t.boolean({
            nullable: true,
            resolve: () => Promise.reject(new GraphQLError("Not today", { extensions: { code: "CLOSED" } })),
          }),
        );
        builder.mutationField("jot", (t) =>
          t.boolean({
            resolve: (_root, _given, { query }) => query("insert into note values ('x')").then(() => true),
          }),
        );
      },
    });
    expect(await data(`{ dearest(above: 15) { label artist { name } } }`)).toEqual({
      dearest: [
        { label: "Third at 30.00", artist: { name: "Birch" } },
        { label: "Second at 20.00", artist: { name: "Ash" } },
      ],
    });
    expect(
      await data(`mutation { jot updateAlbum(key: { albumId: 1 }, set: { price: 1 }) { row { label } } }`),
    ).toEqual({ jot: true, updateAlbum: { row: { label: "First at 1.00" } } });
    expect(await column("select body from note")).toEqual(["x"]);
    expect((await request("{ sneak }")).data).toEqual({ sneak: null });
    expect(await column("select title from album")).toHaveLength(3);
    expect((await request("{ polite }")).errors).toMatchObject([
      { message: "Not today", extensions: { code: "CLOSED" } },
    ]);
  });
});

describe("plugins", () => {
  it("see every operation, and can add validation rules", async () => {
    const executed = [];
    const noNotes = (context) => ({
      Field: (node) =>
        node.name.value === "notes" ? context.reportError(new GraphQLError("No notes")) : undefined,
    });
    const { data, request } = await openShop(sqlite, {
      plugins: [
        {
          onExecute: ({ args }) => void executed.push(args.document.definitions[0].name.value),
          onValidate: ({ addValidationRule }) => addValidationRule(noNotes),
        },
      ],
    });
    for (let round = 0; round < 2; round++) await data("query Count { albums { totalCount } }");
    expect(executed).toEqual(["Count", "Count"]);
    expect((await request("{ notes { totalCount } }")).errors[0].message).toBe("No notes");
  });

  it("stops the start for an extend that fails", async () => {
    const extend = (builder) =>
      builder.queryField("lost", (t) => t.field({ type: "Nowhere", resolve: () => null }));
    await expect(openShop(sqlite, { extend })).rejects.toThrow(/extend.*Nowhere/s);
  });
});

describe("extend on a read-only server", () => {
  it("serves its queries and none of its mutations", async () => {
    const { data, request } = await openShop(sqlite, {
      readOnly: true,
      extend(builder) {
        builder.queryField("peek", (t) => t.int({ resolve: () => 1 }));
        builder.mutationField("poke", (t) => t.int({ resolve: () => 1 }));
      },
    });
    expect(await data("{ peek __schema { mutationType { name } } }")).toEqual({
      peek: 1,
      __schema: { mutationType: null },
    });
    expect((await request("mutation { poke }")).errors).toMatchObject([
      { extensions: { code: "FORBIDDEN" } },
    ]);
  });
});
