import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { runCommand } from "../../test/support/command.js";
import { engines, postgres, type Engine } from "../../test/support/engines.js";
import { copySqliteSample, createChinook, samplePath } from "./samples.js";

const read = (path: string) => readFileSync(samplePath(path), "utf8");

/** Imports a sample into a new table `t`, and gives its rows through the bare driver. */
async function imported(engine: Engine, columns: string, path: string, flags: string[] = [], select = "*") {
  const database = await engine.createDatabase(`create table t (${columns})`);
  const { status, stderr } = await runCommand(["import", database.url, "t", samplePath(path), ...flags]);
  const rows = await database.query(`select ${select} from t`);
  await database.drop();
  return { status, stderr, rows };
}

const asText = (names: string[]) => names.map((name) => `"${name}" text`).join();

/** The rows of a gda_array as text, by patterns that suit these few files. */
function cellsOf(xml: string) {
  const decode = (text: string) =>
    text.replace(/&#x(\w+);/g, (_, code: string) => String.fromCodePoint(parseInt(code, 16)));
  const names = [...xml.matchAll(/<gda_array_field [^>]*?name="([^"]+)"/g)].map(([, name = ""]) => name);
  const rows = xml
    .split("<gda_array_row>")
    .slice(1)
    .map((row) =>
      [...row.matchAll(/<gda_value( isnull="t")?(?:\/>|>([^<]*))/g)].map(([, isNull, text = ""]) =>
        isNull ? null : decode(text),
      ),
    );
  return { names, rows };
}

describe.each(engines)("sample files on $name", (engine) => {
  test.each(readdirSync(samplePath("csv-spectrum/csvs")))("csv-spectrum's %s", async (name) => {
    const expected = JSON.parse(read(`csv-spectrum/json/${name.replace(/csv$/, "json")}`)) as object[];
    const { rows } = await imported(
      engine,
      asText(Object.keys(expected[0] ?? {})),
      `csv-spectrum/csvs/${name}`,
    );
    expect(rows).toEqual(expected);
  });

  test("city.csv", async () => {
    const [, ...lines] = read("libgda-samples/city.csv").trimEnd().split("\n");
    const { rows } = await imported(
      engine,
      "name text, country_code text, population integer",
      "libgda-samples/city.csv",
    );
    expect(rows.map((row) => Object.values(row).join())).toEqual(
      lines.map((line) => line.replaceAll('"', "")),
    );
  });

  test.each([
    ...["DATA_language", "cities1", "countriesA", "data1"].map((name) => `libgda-samples/${name}.xml`),
    ...["empty", "numeric"].map((name) => `libgda-exports/${name}.xml`),
  ])("%s", async (path) => {
    const expected = cellsOf(read(path));
    const { status, rows } = await imported(engine, asText(expected.names), path);
    expect({ status, rows: rows.map((row) => Object.values(row)) }).toEqual({
      status: 0,
      rows: expected.rows,
    });
  });

  describe("libgda's exports of source.sql", () => {
    const [time, moment] = engine.name === "sqlite" ? ["time", "timestamp"] : ["timetz", "timestamptz"];
    const columns = `id integer primary key, txt text, num numeric, dbl double precision, flag boolean, d date, tm ${time}, ts ${moment}, bin bytea, blb bytea, big bigint`;
    const seconds = engine.name === "sqlite" ? "unixepoch(ts, 'subsec')" : "extract(epoch from ts)::float8";
    const select = `id, txt, cast(num as float8) as num, dbl, cast(flag as integer) as flag, cast(d as text) as d, substr(cast(tm as text), 1, 8) as tm, ${seconds} as ts, bin, blb, cast(big as text) as big`;
    const [bytes, none, space] = [Buffer.from("00015c0a0d41ff", "hex"), Buffer.alloc(0), Buffer.from(" ")];
    const at = (text: string) => Date.parse(text) / 1000;
    const long = Buffer.from("0123456789012345678901234567890123456789ABCDEFGHIJ");
    // libgda rounds doubles to six decimals. Its CSV cuts a blob at 40 bytes, and may spell NULL as it spells the word.
    const expected = (blob: Buffer, word: string | null) => [
      [
        1,
        "Zoë 日本語 €",
        12345.6789,
        1.5,
        1,
        "2024-02-29",
        "13:14:15",
        at("2024-02-29T13:14:15Z"),
        bytes,
        bytes,
        "9007199254740993",
      ],
      [2, ...Array<null>(10).fill(null)],
      [3, "", 0, 0, 0, "0001-01-01", "01:02:03", at("1999-12-31T23:59:59.5-05:00"), none, none, "-1"],
      [
        4,
        'a,"b" <c> & d\nline2',
        -0.1,
        1e20,
        1,
        "9999-12-31",
        "23:59:59",
        at("2000-01-01T00:00Z"),
        Buffer.from('<&>"'),
        blob,
        "0",
      ],
      [5, word, 7, -2.25, 0, "2000-01-01", "00:00:00", at("2000-01-01T00:00Z"), space, space, "1"],
    ];
    const libgda = ["--no-header", "--null", "NULL", "--bytes", "libgda"];

    test.each([
      ["t.xml", [], expected(long, "NULL")],
      ["t.header-nullempty.csv", [], expected(long.subarray(0, 40), "NULL")],
      ["t.default.csv", libgda, expected(long.subarray(0, 40), null)],
    ])("%s", async (name, flags, rows) => {
      const found = await imported(engine, columns, `libgda-exports/${name}`, flags, select);
      expect(found.stderr).toBe("");
      expect(found.rows.map((row) => Object.values(row))).toEqual(rows);
    });

    test.each([[libgda], [[...libgda, "--separator", ";"]]])(
      "the unquoted one is refused, with %j",
      async (flags) => {
        const found = await imported(engine, columns, "libgda-exports/t.semicolon-noquote.csv", flags);
        expect(found).toMatchObject({ status: 1, rows: [], stderr: expect.stringMatching(/quoted/) });
      },
    );
  });
});

test("Chinook is copied from SQLite into PostgreSQL's tables", async () => {
  const [source, target] = [await copySqliteSample("chinook/chinook.sqlite"), await createChinook(postgres)];
  await target.exec("truncate artist, genre, media_type, employee, playlist cascade");
  expect(await runCommand(["copy", source.url, target.url])).toMatchObject({ status: 0, stderr: "" });
  expect(await target.query("select name, composer from track order by track_id")).toEqual(
    await source.query("select Name as name, Composer as composer from Track order by TrackId"),
  );
  expect(
    await target.query("select sum(total) as total, min(invoice_date)::text as first from invoice"),
  ).toEqual([
    {
      total: "2328.60",
      first: (await source.query("select min(InvoiceDate) as first from Invoice"))[0]?.first,
    },
  ]);
});
