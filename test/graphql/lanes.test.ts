import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { arrayModel } from "../../src/index.js";
import { gauge } from "../changes/clients.js";
import { filters, orders, peopleScript } from "../reads/people.js";
import { engines } from "../support/engines.js";
import { serve } from "../support/gateway.js";

const script = `${peopleScript({ indexed: true })}
  alter table team add column score double precision;
  alter table team add column facts json;
  update team set score = 1e21, facts = '{"big": 12345678901234567890.50,\n"text": "a\\n\\"b"}' where id = 1;
  update team set name = 'q"\\ 😀${"\t\u2028"}' where id = 2;
`;

/** Enums and lists as columns, which only PostgreSQL has. */
const postgresColumns = `
  create type mood as enum ('sad', 'so-so', 'true');
  alter table kit add mood mood, add moods mood[], add tags text[], add amounts numeric[], add notes json[],
    add parts bytea[];
  update kit set mood = 'so-so', moods = '{true,NULL,so-so}', tags = array['a"b', null, 'null', '😀'],
    amounts = '{1.50,NaN}', notes = array['{"a":\n 1.10}', null]::json[], parts = array['\\x00ff'::bytea] where id = 1;
  update kit set mood = 'true', moods = '{}', tags = '{}', amounts = '{NULL}' where id = 2;
  update kit set amounts = '{{1},{2}}' where id = 4;
`;

/** Blobs: text, bytes that are not text, none, and NULL. */
function kitScript({ name }) {
  const bytes = (hex: string) => (name === "sqlite" ? `x'${hex}'` : `'\\x${hex}'`);
  return `
    create table kit (id integer primary key, photo bytea);
    insert into kit values (1, ${bytes("22c3a90a")}), (2, ${bytes("89504e470d0a1a0aff")}), (3, ${bytes("")}), (4, null);
    ${name === "postgres" ? postgresColumns : ""}`;
}

/** A source has enums and lists on either engine. The fixed address makes blobs' URLs the same. */
const config = () => ({
  publicUrl: "http://localhost",
  sources: {
    spare: arrayModel(
      [
        { id: 1, mood: "so-so", tags: ['a"b', null], amounts: ["1.50"] },
        { id: 2, mood: "true", tags: [], amounts: null },
        { id: 3, mood: null, tags: null, amounts: [null] },
      ],
      {
        key: ["id"],
        columns: {
          id: "Int!",
          mood: { type: "Enum", values: ["sad", "so-so", "true"] },
          tags: "[String]",
          amounts: "[Numeric]",
        },
      },
    ),
  },
});

const aliases = fc.constantFrom("", "", "a", "b");
const directives = fc.constantFrom("", "", "", "@skip(if: $flag)", "@include(if: $flag)");

/** Some of `choices`, each perhaps aliased, conditional or in a fragment. An alias is never shared by unlike fields. */
function selection(type: string, choices: Record<string, fc.Arbitrary<string>>) {
  const field = fc.constantFrom(...Object.keys(choices)).chain((head) =>
    fc.tuple(aliases, directives, choices[head], fc.boolean()).map(([alias, directive, body, inFragment]) => {
      const key = alias || head.includes("(") ? `${alias}${head.replace(/\W/g, "")}: ` : "";
      const text = `${key}${head} ${directive} ${body}`;
      return inFragment ? `... on ${type} { ${text} }` : text;
    }),
  );
  return fc.array(field, { minLength: 1, maxLength: 4 }).map((fields) => `{ ${fields.join(" ")} }`);
}

const leaves = (...names: string[]) =>
  Object.fromEntries(["__typename", ...names].map((name) => [name, fc.constant("")]));

const person = (depth) =>
  selection("Person", {
    ...leaves("nodeId", "id", "name", "pay", "seen"),
    ...(depth > 0 && { team: team(depth - 1) }),
  });
const team = (depth) =>
  selection("Team", {
    ...leaves("name", "rank", "score", "facts"),
    ...(depth > 0 && {
      "people(first: 2, orderBy: $orderBy)": people(depth - 1),
      "people(last: $size, where: $where)": people(depth - 1),
    }),
  });
const people = (depth) =>
  selection("PersonConnection", {
    ...leaves("totalCount"),
    nodes: person(depth),
    edges: selection("PersonEdge", { ...leaves("cursor"), node: person(depth) }),
    pageInfo: selection("PageInfo", leaves("hasNextPage", "hasPreviousPage", "startCursor", "endCursor")),
    aggregate: fc.constant("{ sum { age pay } avg { age } max { seen } }"),
  });
const payload = selection("PersonPayload", {
  row: person(2),
  errors: fc.constant("{ code message fields edit }"),
});

const operations = fc.oneof(
  selection("Query", {
    "people(where: $where, orderBy: $orderBy, first: $size)": people(2),
    "person(id: $id)": person(3),
    "team(id: 1)": team(2),
    "team(id: 2)": team(1),
  }).map((body) => ["query", body]),
  selection("Mutation", {
    "updatePerson(key: { id: $id }, set: { age: $size })": payload,
    "createPerson(input: { id: $id, age: 1, teamId: $size })": payload,
    "deletePerson(key: { id: $id })": fc.constant("{ deletedNodeId }"),
    "applyEdits(edits: { upsertPerson: { input: { id: $id, age: 2 } } })": person(1).map(
      (body) => `{ rows { ... on Person ${body} } }`,
    ),
  }).map((body) => ["mutation", body]),
);

const blob = selection("Blob", {
  ...leaves("id", "length", "text", "mimeType", "sha256", "url", "read"),
  "read(offset: 1, size: $size)": fc.constant(""),
});

function kitOperations({ name }) {
  const hasLists = name === "postgres";
  const kit = selection("Kit", {
    ...leaves(...(hasLists ? ["mood", "moods", "tags", "amounts", "notes", "parts"] : [])),
    photo: blob,
  });
  const spare = selection("Spare", leaves("mood", "tags", "amounts"));
  const within = (field: string, row: fc.Arbitrary<string>) => row.map((body) => `{ ${field} ${body} }`);
  return fc.oneof(
    selection("Query", {
      kits: within("nodes", kit),
      "kit(id: 1)": kit,
      "kit(id: 2)": kit,
      "spares(orderBy: { mood: DESC })": within("nodes", spare),
    }).map((body) => ["query", body]),
    selection("Mutation", {
      [`upsertKit(input: { id: $id, photo: "w6k=" ${hasLists ? "mood: so_so, moods: [trueValue, null]" : ""} })`]:
        within("row", kit),
      'upsertSpare(input: { id: $id, mood: trueValue, tags: ["x", null] })': within("row", spare),
    }).map((body) => ["mutation", body]),
  );
}

const declared = {
  flag: "Boolean!",
  id: "Int!",
  size: "Int",
  where: "PersonFilter",
  orderBy: "[PersonOrderBy!]",
};

const answeredDirectly = ({ url }) => gauge(url, "rowgate_direct_answers_total");

describe.each(engines)("the two lanes on $name", (engine) => {
  let direct, yoga;
  beforeAll(async () => {
    [direct, yoga] = await Promise.all(
      [[], [{}]].map((plugins) => serve(engine, script + kitScript(engine), { ...config(), plugins })),
    );
    // A value that no Float can carry, so that some results have a field error.
    for (const { database } of [direct, yoga])
      await database.exec(
        `update team set score = ${engine.name === "sqlite" ? "9e999" : "'NaN'"} where id = 3`,
      );
  });
  afterAll(() => Promise.all([direct.close(), yoga.close()]));

  /** Sends each generated operation down both lanes twice, and gives the responses, which must be the same. */
  async function compare(operations: fc.Arbitrary<string[]>, numRuns: number) {
    const variables = fc.record({
      flag: fc.boolean(),
      id: fc.integer({ min: 30, max: 50 }),
      size: fc.constantFrom(undefined, null, -1, 0, 1, 3, 9),
      where: filters(1).map(({ where }) => where),
      orderBy: orders.map(({ orderBy }) => orderBy),
    });
    const responseTexts: string[] = [];
    for (const [[kind, body], ...series] of fc.sample(fc.tuple(operations, variables, variables), {
      seed: 31,
      numRuns,
    })) {
      const used = Object.entries(declared).filter(([name]) => body.includes(`$${name}`));
      const query = `${kind} ${used.length > 0 ? `(${used.map(([name, type]) => `$${name}: ${type}`).join(", ")})` : ""} ${body}`;
      for (const given of series) {
        const responses = await Promise.all(
          [direct, yoga].map((lane) => lane.post(JSON.stringify({ query, variables: given }))),
        );
        const [left, right] = await Promise.all(
          responses.map(
            async (response) =>
              `${response.status} ${response.headers.get("content-type")} ${await response.text()}`,
          ),
        );
        expect(left, query).toBe(right);
        expect(left).toContain('"data":');
        expect(left).not.toContain("INTERNAL");
        responseTexts.push(left);
      }
    }
    expect(await answeredDirectly(yoga)).toBe(0);
    for (const rows of ["select * from person order by id", "select * from kit order by id"])
      expect(await direct.database.query(rows)).toEqual(await yoga.database.query(rows));
    return responseTexts;
  }

  const hasErrors = (text: string) => text.includes('"extensions"');

  it("give the same bytes for generated operations, and leave the same rows", async () => {
    const texts = await compare(operations, 150);
    expect(texts.filter(hasErrors).length).toBeGreaterThan(10);
    expect(await answeredDirectly(direct)).toBeGreaterThan(150);
  });

  it("give the same bytes for enums, lists and blobs", async () => {
    const before = await answeredDirectly(direct);
    const texts = await compare(kitOperations(engine), 80);
    expect((await answeredDirectly(direct)) - before).toBeGreaterThan(80);
    expect(texts.some((text) => text.includes("is not UTF-8 text"))).toBe(true);
    const sound = texts.filter((text) => !hasErrors(text)).join();
    const values = [
      '"so_so"',
      '"trueValue"',
      '["x",null]',
      '["1.50"',
      '"IsOpCg=="',
      "http://localhost/blobs/",
    ];
    if (engine.name === "postgres") values.push('["trueValue",null', '["AP8="]', '[{"a":\n 1.10},null]');
    for (const value of values) expect(sound).toContain(value);
  });

  it("write stored JSON unchanged", async () => {
    for (const lane of [direct, yoga]) {
      const text = await (await lane.post('{"query":"{ team(id: 1) { facts } }"}')).text();
      expect(text).toBe('{"data":{"team":{"facts":{"big": 12345678901234567890.50,\n"text": "a\\n\\"b"}}}}');
    }
  });

  it("run a write once when its result has a field error", async () => {
    const { data, errors } = await direct.request(
      "mutation { createPerson(input: { id: 900, age: 1, teamId: 3 }) { errors { code } row { id team { score } } } }",
    );
    expect(data.createPerson).toEqual({ errors: [], row: { id: 900, team: { score: null } } });
    expect(errors).toMatchObject([
      { message: expect.stringMatching(/Team\.score.*"id":3/), extensions: { code: "BAD_STORED_VALUE" } },
    ]);
  });

  it.each([
    "application/graphql-response+json, application/json;q=0.9",
    "application/json, text/event-stream",
    "text/event-stream, */*",
    "text/event-stream",
    "text/plain",
  ])("choose the same media type for Accept: %s", async (accept) => {
    const responses = await Promise.all(
      [direct, yoga].map((lane) => lane.post('{"query":"{ __typename }"}', { headers: { accept } })),
    );
    const [left, right] = responses.map((response) => [
      response.status,
      response.headers.get("content-type"),
      response.headers.get("cache-control"),
    ]);
    expect(left).toEqual(right);
  });
});
