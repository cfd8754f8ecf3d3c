import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { socketClient } from "../changes/clients.js";
import { sqlite } from "../support/engines.js";
import { serve } from "../support/gateway.js";
import { lanes } from "../support/lanes.js";
import { transportsOf } from "../support/transports.js";

const script = `create table note (id integer primary key, body text, facts json);
  insert into note values (1, 'a', null), (2, 'b', null);`;

/** Each is written with the name NAME, and must answer alike under any other. */
const operations: [query: string, value: unknown, expected: object][] = [
  ["query ($NAME: Int!) { note(id: $NAME) { body } }", 2, { data: { note: { body: "b" } } }],
  ["query ($NAME: Int = 1) { note(id: $NAME) { body } }", undefined, { data: { note: { body: "a" } } }],
  [
    "query ($NAME: NoteFilter) { notes(where: $NAME) { totalCount } }",
    { id: { eq: 1 } },
    { data: { notes: { totalCount: 1 } } },
  ],
  [
    "query ($NAME: NoteFilter) { notes(where: $NAME) { totalCount } }",
    null,
    { data: { notes: { totalCount: 2 } } },
  ],
  [
    "query ($NAME: Int) { notes(first: $NAME) { nodes { id } } }",
    undefined,
    { data: { notes: { nodes: [{ id: 1 }, { id: 2 }] } } },
  ],
  [
    "query ($NAME: Boolean!) { note(id: 1) { id body @skip(if: $NAME) } }",
    true,
    { data: { note: { id: 1 } } },
  ],
  [
    "query NAME { NAME: notes(first: 1) { NAME: nodes { ...NAME } } } fragment NAME on Note { NAME: body }",
    undefined,
    { data: { NAME: { NAME: [{ NAME: "a" }] } } },
  ],
  [
    "mutation ($NAME: JSON) { NAME: updateNote(key: { id: 1 }, set: { facts: { NAME: [$NAME] } }, dryRun: true) { NAME: row { facts } } }",
    undefined,
    { data: { NAME: { NAME: { facts: { NAME: [null] } } } } },
  ],
  [
    "mutation ($NAME: String) { updateNote(key: { id: 1 }, set: { body: $NAME }, dryRun: true) { row { body } } }",
    undefined,
    { data: { updateNote: { row: { body: "a" } } } },
  ],
];

describe.each(lanes)("names that every object inherits, on the $lane lane", ({ config }) => {
  let served;
  let edits = 0;
  beforeAll(async () => {
    served = await serve(sqlite, script, config);
  });
  afterAll(() => served.close());

  describe.each(["__proto__", "constructor", "toString"])("%s", (name) => {
    const named = (text: string) => text.replaceAll("NAME", name);

    it("names a variable, an alias, a fragment or an operation on every transport", async () => {
      for (const [transport, send] of Object.entries(transportsOf(served))) {
        for (const [query, value, expected] of operations) {
          const result = await send(named(query), value === undefined ? {} : { [name]: value });
          expect(JSON.stringify(result), `${transport}: ${query}`).toBe(named(JSON.stringify(expected)));
        }
        const unbounded =
          "mutation ($NAME: Int) { deleteNoteWhere(atMost: 9, where: { id: { gt: 0, eq: $NAME } }) { count } }";
        expect((await send(named(unbounded), {})).errors[0].message).toContain(`$${name} is not given`);
      }
    });

    it("names a variable in a GET", async () => {
      const [query, value, expected] = operations[0];
      const search = new URLSearchParams({
        query: named(query),
        variables: JSON.stringify({ [name]: value }),
      });
      expect(await (await fetch(`${served.url}?${search.toString()}`)).json()).toEqual(expected);
    });

    it("names a variable and an alias in a subscription", async () => {
      const query =
        "subscription ($NAME: Int) { NAME: noteChanges(where: { id: { eq: $NAME } }) { NAME: row { id } } }";
      const results = socketClient(served.url).iterate({ query: named(query), variables: { [name]: 2 } });
      let first;
      void results.next().then(({ value }) => (first = value));
      const touch = (id: number) =>
        served.data(`mutation { updateNote(key: { id: ${id} }, set: { facts: ${++edits} }) { row { id } } }`);
      await expect
        .poll(
          () =>
            touch(1)
              .then(() => touch(2))
              .then(() => first),
          { timeout: 20_000 },
        )
        .toBeDefined();
      expect(JSON.stringify(first)).toBe(named('{"data":{"NAME":{"NAME":{"id":2}}}}'));
    });
  });
});
