import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { engines } from "../support/engines.js";
import { serve } from "../support/gateway.js";
import { filters, orders, peopleScript } from "./people.js";

const declarations =
  "$where: PersonFilter, $orderBy: [PersonOrderBy!], $first: Int, $after: String, $last: Int, $before: String, $offset: Int";
const people = `people(where: $where, orderBy: $orderBy, first: $first, after: $after, last: $last, before: $before, offset: $offset) {
  totalCount edges { cursor node { id } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor }
}`;
const idsOf = (page) => page.edges.map(({ node }) => node.id);
const cases = engines.flatMap((engine) =>
  [true, false].map((indexed) => ({ engine, name: engine.name, indexed })),
);

describe.each(cases)("paging on $name, indexed: $indexed", ({ engine, indexed }) => {
  let served;
  beforeAll(async () => {
    served = await serve(engine, peopleScript({ indexed }));
    await served.database.keepConnection();
  });
  afterAll(() => served.close());

  async function run(selection, variables) {
    const { data, errors } = await served.gateway.execute(
      `query (${declarations}) { ${selection} }`,
      variables,
    );
    expect(errors).toBeUndefined();
    return data;
  }
  const root = async (variables) => (await run(people, variables)).people;
  const plainSql = async (where, order) =>
    (
      await served.database.query(
        `select p.id from person p left join team on team.id = p.team_id where ${where} order by ${order}`,
      )
    ).map(({ id }) => id);

  async function walk(fetchPage, size, backward, between = async () => {}) {
    const pages = [];
    for (let cursor, more = true; more; await between()) {
      const page = await fetchPage(
        backward ? { last: size, before: cursor } : { first: size, after: cursor },
      );
      pages.push(idsOf(page));
      more = backward ? page.pageInfo.hasPreviousPage : page.pageInfo.hasNextPage;
      cursor = backward ? page.pageInfo.startCursor : page.pageInfo.endCursor;
      if (more) expect(page.edges).toHaveLength(size);
    }
    return (backward ? pages.reverse() : pages).flat();
  }

  it("gives the rows that plain SQL gives, for any filter and order", () =>
    fc.assert(
      fc.asyncProperty(filters(3), orders, async ({ where, sql }, order) => {
        const expected = await plainSql(sql, order.sql);
        const page = await root({ where, orderBy: order.orderBy });
        expect([idsOf(page), page.totalCount]).toEqual([expected, expected.length]);
      }),
      { seed: 11, numRuns: 100 },
    ));

  it("gives each row once, in either direction", () =>
    fc.assert(
      fc.asyncProperty(
        orders,
        fc.integer({ min: 1, max: 9 }),
        fc.boolean(),
        async ({ orderBy, sql }, size, backward) => {
          expect(await walk((range) => root({ orderBy, ...range }), size, backward)).toEqual(
            await plainSql("1 = 1", sql),
          );
        },
      ),
      { seed: 12, numRuns: 40 },
    ));

  it("slices as the Relay specification says, at the root and under each parent", async () => {
    const teams = await served.database.query("select id, team_id from person");
    const size = fc.option(fc.nat(6), { nil: undefined, freq: 2 });
    const place = fc.option(fc.nat(39), { nil: undefined, freq: 2 });
    return fc.assert(
      fc.asyncProperty(
        orders,
        size,
        size,
        place,
        place,
        size,
        async ({ orderBy, sql }, first, last, from, to, skipped) => {
          const offset = first === undefined ? undefined : skipped;
          const all = await plainSql("1 = 1", sql);
          const { edges } = await root({ orderBy });
          const variables = {
            orderBy,
            first,
            last,
            offset,
            after: edges[from]?.cursor,
            before: edges[to]?.cursor,
          };
          const slice = (ids) => {
            const taken = all
              .slice((from ?? -1) + 1, to)
              .filter((id) => ids.includes(id))
              .slice(offset)
              .slice(0, first);
            return taken.slice(Math.max(0, taken.length - (last ?? 99)));
          };
          expect(idsOf(await root(variables))).toEqual(slice(all));
          for (const team of (await run(`teams { nodes { id ${people} } }`, variables)).teams.nodes) {
            const members = teams.filter(({ team_id }) => team_id === team.id).map(({ id }) => id);
            expect([idsOf(team.people), team.people.totalCount]).toEqual([slice(members), members.length]);
          }
        },
      ),
      { seed: 13, numRuns: 60 },
    );
  });

  it("gives each row once while other rows are inserted", () => {
    let next = 1000;
    const insert = () =>
      served.database.exec(
        `insert into person (id, name, age) values (${++next}, ${next % 2 ? "'bo'" : "null"}, 30)`,
      );
    return fc.assert(
      fc.asyncProperty(orders, fc.boolean(), async ({ orderBy, sql }, backward) => {
        await served.database.exec("delete from person where id > 1000");
        const before = await plainSql("1 = 1", sql);
        const seen = await walk((range) => root({ orderBy, ...range }), 5, backward, insert);
        expect(seen.filter((id) => id <= 1000)).toEqual(before);
        expect(new Set(seen).size).toBe(seen.length);
      }),
      { seed: 14, numRuns: 8 },
    );
  });
});
