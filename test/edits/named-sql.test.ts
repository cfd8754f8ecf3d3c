import { describe, expect, it } from "vitest";
import { engines } from "../support/engines.js";
import { openShop } from "./shop.js";

const config = {
  queries: {
    albumSearch: {
      sql: `select album_id, title, artist_id, price, '##kept::int' as "##mark" from album -- ##not::one
            where title like ##pattern::string and (##minPrice::numeric::null is null or price >= ##minPrice::numeric::null);`,
      key: ["albumId"],
      relations: { artist: { to: "Artist", on: { artistId: "artistId" } } },
      validateSet: ({ values }) =>
        values.pattern === "" ? { message: "Give a pattern", fields: ["pattern"] } : undefined,
    },
    dearestFirst: { sql: "select title from album order by price desc" },
  },
  statements: {
    raisePrices: {
      sql: "update album set price = price + ##by::numeric where artist_id = ##artist::int",
      validateSet: ({ values }) =>
        Number(values.by) > 5 ? { message: "Too steep", fields: ["by"] } : undefined,
    },
  },
};

describe.each(engines)("named SQL on $name", (engine) => {
  it("serves a query as a connection like any other", async () => {
    const { data } = await openShop(engine, config);
    const search = `query ($after: String) {
      albumSearch(params: { pattern: "%i%" }, orderBy: { price: DESC }, first: 1, after: $after) {
        totalCount nodes { title mark artist { name } } pageInfo { endCursor hasNextPage }
      }
    }`;
    const { albumSearch } = await data(search);
    expect(albumSearch).toMatchObject({
      totalCount: 2,
      nodes: [{ title: "Third", mark: "##kept::int", artist: { name: "Birch" } }],
    });
    expect((await data(search, { after: albumSearch.pageInfo.endCursor })).albumSearch).toMatchObject({
      nodes: [{ title: "First" }],
      pageInfo: { hasNextPage: false },
    });
    expect(
      await data(`{
      some: albumSearch(params: { pattern: "%", minPrice: "15" }, where: { artistId: { eq: 1 } }) { nodes { title } }
      none: albumSearch(params: { pattern: "' or 1 = 1 --" }) { totalCount }
      dearestFirst(first: 2) { nodes { title } }
      cheapest: dearestFirst(last: 1) { nodes { title } }
    }`),
    ).toEqual({
      some: { nodes: [{ title: "Second" }] },
      none: { totalCount: 0 },
      dearestFirst: { nodes: [{ title: "Third" }, { title: "Second" }] },
      cheapest: { nodes: [{ title: "First" }] },
    });
  });

  it("checks a query's parameters, and describes them", async () => {
    const { request, data } = await openShop(engine, config);
    expect((await request(`{ albumSearch(params: { pattern: "" }) { totalCount } }`)).errors).toMatchObject([
      { extensions: { code: "REJECTED", fields: ["pattern"] } },
    ]);
    expect(
      (await data(`{ dataModel(name: "AlbumSearch") { params { holders { name type attributes } } } }`))
        .dataModel.params.holders,
    ).toEqual([
      { name: "pattern", type: "String", attributes: [] },
      { name: "minPrice", type: "Numeric", attributes: ["CAN_BE_NULL"] },
    ]);
  });

  it("runs a statement as a mutation, with typed refusals", async () => {
    const { mutate, column } = await openShop(engine, config);
    const raise = (by, dryRun = false) =>
      mutate(
        `raisePrices(params: { by: "${by}", artist: 1 }, dryRun: ${dryRun})`,
        "count errors { code fields }",
      );
    expect(await raise("6")).toEqual({ count: 0, errors: [{ code: "REJECTED", fields: ["by"] }] });
    expect((await raise("-15")).errors[0].code).toBe("CHECK");
    expect(await raise("3", true)).toEqual({ count: 2, errors: [] });
    expect(await raise("0.50")).toEqual({ count: 2, errors: [] });
    expect((await column("select price from album order by album_id")).map(Number)).toEqual([10.5, 20.5, 30]);
  });

  it.each([
    [{ queries: { broken: { sql: "select nothing from album" } } }, /queries\.broken.*nothing/],
    [{ queries: { writer: { sql: "delete from note returning body" } } }, /queries\.writer/],
    [{ statements: { broken: { sql: "updat album set price = 1" } } }, /statements\.broken/],
  ])("stops the start for %j", async (bad, message) => {
    await expect(openShop(engine, bad)).rejects.toThrow(message);
  });
});
