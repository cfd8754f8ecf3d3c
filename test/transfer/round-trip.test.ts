import { randomBytes } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { engines, postgres } from "../support/engines.js";
import { site } from "./site.js";

const formats = ["csv", "json", "ndjson", "xml"] as const;
const texts = [
  ...[null, "", "NULL", "null", "\\N", "a\\b", 'x,"y"', "007", " padded ", " ", "\t", "a;b", "a|b", "sep=;"],
  ...[
    "=1+1",
    "'=1+1",
    "''@x",
    "'plain",
    "-5",
    "+1",
    " =1",
    "\r",
    "\n",
    "a\r\nb",
    "\uFEFFx",
    "\u0001\\u0001\u001b",
  ],
  ...["<&]]>", "Zoë 日本語 😀", "\uFFFE\u0085\u2028", "03/04/2024", "1,234", '{"$json":"1"}'],
];
const documents = [
  ...["null", '"null"', '""', "-1", "1.50", '{"2": 1, "1": 9007199254740993}', '{\n "a": []\n}', " 1 "],
  ...['"\\u00e9"', '{"$json":"1"}', '{"$json": 1}', '{"a":1,"a":2}', null],
];

/** Exports `original`, imports that into `copy` in each format, and lets the database compare the two. */
async function expectRoundTrips(own: Awaited<ReturnType<typeof site>>, select: string, count: number) {
  const expected = await own.rows(select.replace("TABLE", "original"));
  expect(expected).toHaveLength(count);
  for (const format of formats) {
    await own.database.exec("delete from copy");
    const file = await own.save("Original", { format });
    expect(await own.load("Copy", file), format).toMatchObject({ created: count, format });
    expect(await own.rows(select.replace("TABLE", "copy")), format).toEqual(expected);
  }
}

const twins = (columns: string) => `create table original (${columns}); create table copy (${columns});`;

describe.each(engines)("export then import on $name", (engine) => {
  test("text and JSON documents", async () => {
    const own = await site(engine, twins("id integer primary key, words text, doc json"));
    for (const [id, words] of texts.entries()) {
      // SQLite would store a document that is a bare number as a number.
      const doc = documents[id] ?? null;
      const kept = engine.name === "sqlite" && !Number.isNaN(Number(doc ?? "x")) ? null : doc;
      await own.database.query("insert into original values ($1, $2, $3)", [id, words, kept]);
    }
    await expectRoundTrips(own, "select id, words, cast(doc as text) from TABLE order by id", texts.length);
  });

  test("numbers, times and bytes", async () => {
    const own = await site(
      engine,
      `${twins(`id bigint primary key, small integer, price numeric(12, 3), ratio double precision, flag boolean,
        day date, clock time, moment timestamp, token uuid, data bytea`)}
      insert into original values
        (9007199254740993, -2147483648, 1.234, 1.234, true, '2024-03-04', '13:14:15.000250', '2024-02-29 13:14:15.000001', '123e4567-e89b-12d3-a456-426614174000', null),
        (9007199254740992, 0, -12.5, -1.23e-7, false, '0001-01-01', '00:00:00', '9999-12-31 23:59:59', null, null),
        (-9223372036854775807, null, 100.001, 1.7976931348623157e308, null, null, null, null, null, null),
        (1, null, null, null, null, null, null, null, null, null), (2, null, null, null, null, null, null, null, null, null);`,
    );
    const blobs = [
      Buffer.from([0xf8, 0, 0x5c, 10, 13]),
      Buffer.alloc(0),
      Buffer.from(" "),
      randomBytes(300_000),
    ];
    for (const [index, id] of ["9007199254740993", "9007199254740992", "1", "2"].entries()) {
      await own.database.query(`update original set data = $1 where id = ${id}`, [blobs[index]]);
    }
    const cast = ["id", "small", "price", "flag", "day", "clock", "moment", "token"].map(
      (name) => `cast(${name} as text) as ${name}`,
    );
    const hex = engine.name === "sqlite" ? "quote(data)" : "encode(data, 'hex')";
    await expectRoundTrips(own, `select ${cast.join()}, ratio, ${hex} from TABLE order by 1`, 5);
  });

  test("rows that are all NULL, and a single column", async () => {
    const own = await site(
      engine,
      `${twins("words text")} insert into original values (null), (''), ('words'), (null), ('a;b');`,
    );
    await expectRoundTrips(own, "select words from TABLE order by words", 5);
  });

  test("no rows", async () => {
    const own = await site(engine, twins("id integer primary key"));
    for (const format of formats) {
      expect(await own.load("Copy", await own.save("Original", { format }), { format })).toMatchObject({
        rows: 0,
      });
    }
  });

  test("any text", async () => {
    const own = await site(engine, twins("id integer primary key, a text, b text"));
    const awkward = fc.string({
      unit: fc.constantFrom(...Array.from("\"',;=-\\N \t\r\n<&\u0001é")),
      maxLength: 5,
    });
    const value = fc.option(
      fc.oneof(
        awkward,
        fc.string({ unit: "binary" }).filter((text) => !text.includes("\0")),
      ),
    );
    const rows = fc.sample(fc.tuple(value, value), { seed: 8, numRuns: 400 });
    const tuples = rows.map((_, id) => `(${id}, $${2 * id + 1}, $${2 * id + 2})`);
    await own.database.query(`insert into original values ${tuples.join()}`, rows.flat());
    await expectRoundTrips(own, "select * from TABLE order by id", rows.length);
  });

  test("a computed column is passed over", async () => {
    const own = await site(
      engine,
      `${twins("id integer primary key, twice integer generated always as (id * 2) stored")} insert into original (id) values (4);`,
    );
    await expectRoundTrips(own, "select * from TABLE", 1);
  });
});

test("the types that only PostgreSQL has", async () => {
  const own = await site(
    postgres,
    `create type mood as enum ('', 'a-b', 'ok', 'OK');
    ${twins(`id integer generated always as identity primary key, big numeric, mood mood, moods mood[], words text[], docs jsonb[],
      floats float8[], spot point, span interval, zoned timestamptz, clock timetz, day date, address inet, single real`)}
    insert into original overriding system value values
      (7, 98765432109876543.0123456789, '', '{"",OK,NULL}', '{"a,b",NULL,"NULL",""}', array['null'::jsonb, null, '{"n": 1.50}'],
        '{-0,1e-7}', '(-1.5,2)', '-1 year 2 days 00:00:00.000001', '2024-02-29 13:14:15.000250+05:30', '13:14:15-08', '0044-03-15 BC', '10.0.0.1/8', 0.1),
      (8, 'NaN', 'a-b', '{}', '{}', null, null, null, null, '-infinity', null, 'infinity', null, null),
      (9, '-Infinity', 'OK', null, null, null, null, null, null, null, null, null, null, null);`,
  );
  await expectRoundTrips(own, "select t::text from TABLE as t order by id", 3);
  expect(await own.rows("insert into copy default values returning id")).toEqual([[10]]);
});

test("PostgreSQL's large objects", async () => {
  const own = await site(
    postgres,
    `${twins("id integer primary key, data oid")}
    insert into original values (1, lo_from_bytea(0, 'short')), (2, lo_from_bytea(0, repeat('long', 50000)::bytea)), (3, null);`,
  );
  await expectRoundTrips(own, "select id, md5(lo_get(data)) from TABLE order by id", 3);
});
