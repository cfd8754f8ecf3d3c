import { expect, test } from "vitest";
import { postgres, sqlite } from "../support/engines.js";
import { accessibilityFaults, useChromium } from "./chromium.js";
import { entry, save, startSite } from "./site.js";

const openPage = useChromium();
const form = `<rowgate-form model="Sample" row-key="1"></rowgate-form>`;

const samples = `
  create type mood as enum ('so-so', 'happy');
  create table sample (
    id integer primary key, exact numeric(30, 10), day date, clock time, moment timestamp, instant timestamptz,
    span interval, mood mood, document json, spot point, counts bigint[], words text[], moods mood[], token uuid, letter text
  );
  insert into sample values (
    1, 98765432109876543.0123456789, '2024-02-29', '13:14:15.000250', '2024-03-10 02:30:00.000001', '2024-02-29 23:59:59.999999+00',
    '1 day', 'so-so', '{"id":9007199254740993,"rate":1.50}', '(1.5,2)', '{9007199254740993,NULL}', '{"",NULL}', null, null, E'one\\r\\ntwo'
  );
`;

/** The browser's own calendar is out of a test's reach, and this is what it does. */
function pickDay(input: HTMLInputElement, day: string) {
  input.value = day;
  input.dispatchEvent(new Event("change"));
}

test.each(["Pacific/Kiritimati", "America/New_York"])(
  "values are shown and saved exactly in %s",
  async (timezoneId) => {
    const site = await startSite(postgres, samples);
    const page = await openPage(site.page(form), { timezoneId });
    const text = (id: string) => entry(page, id).input.inputValue();
    expect(await Promise.all(["exact", "day", "clock", "moment", "instant", "document"].map(text))).toEqual([
      "98765432109876543.0123456789",
      "2024-02-29",
      "13:14:15.000250",
      "2024-03-10 02:30:00.000001",
      "2024-02-29 23:59:59.999999Z",
      '{\n  "id": 9007199254740993,\n  "rate": 1.50\n}',
    ]);
    expect(await accessibilityFaults(page)).toEqual([]);

    await entry(page, "exact").input.fill("98765432109876543.0123456788");
    await entry(page, "day").root.locator("input[type=date]").evaluate(pickDay, "2025-01-01");
    await entry(page, "moment").root.locator("input[type=date]").evaluate(pickDay, "2025-03-09");
    await entry(page, "clock").input.fill("00:00:00.000001");
    await entry(page, "instant").input.fill("2024-06-01 12:00:00.000123");
    expect(await entry(page, "instant").errors()).toEqual([expect.stringContaining("with an offset")]);
    await entry(page, "instant").input.fill("2024-06-01 12:00:00.000123+05:30");
    await entry(page, "span").input.fill("PT1H30M");
    await entry(page, "mood").input.selectOption({ label: "happy" });
    await entry(page, "document").input.fill('{"id": 9007199254740995');
    expect(await entry(page, "document").states()).toEqual(["changed", "invalid"]);
    await entry(page, "document").input.fill('{"id":9007199254740995,"rate":2.50}');
    await page.getByLabel("Spot y").fill("-0.25");
    await page.getByLabel("Counts, item 2").fill("-9007199254740993");
    await entry(page, "words").root.getByRole("button", { name: "Add an item" }).click();
    await page.getByLabel("Words, item 3").fill('a,"b"');
    await entry(page, "moods").root.getByRole("button", { name: "Add an item" }).click();
    await page.getByLabel("Moods, item 1").selectOption({ label: "so-so" });
    await entry(page, "token").input.fill("A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11");
    await entry(page, "letter").input.fill("one\ntwo\nthree");
    await save(page);

    const expected = {
      exact: "98765432109876543.0123456788",
      day: "2025-01-01",
      clock: "00:00:00.000001",
      moment: "2025-03-09 02:30:00.000001",
      "(instant at time zone 'UTC')": "2024-06-01 06:30:00.000123",
      span: "01:30:00",
      mood: "happy",
      document: '{"id":9007199254740995,"rate":2.50}',
      spot: "(1.5,-0.25)",
      counts: "{9007199254740993,-9007199254740993}",
      words: '{"",NULL,"a,\\"b\\""}',
      moods: "{so-so}",
      token: "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11",
      letter: "one\r\ntwo\r\nthree",
    };
    const columns = Object.keys(expected).map((column) => `${column}::text as "${column}"`);
    expect(await site.database.query(`select ${columns.join()} from sample`)).toEqual([expected]);
  },
);

test("a stored value that its type cannot carry can be corrected", async () => {
  const script = `create table sample (id integer primary key, count integer); insert into sample values (1, 'n/a'), (2, 2), (3, 3)`;
  const site = await startSite(sqlite, script);
  const page = await openPage(site.page(form));
  await entry(page, "count").input.fill("1");
  await save(page);
  expect(await site.database.query("select count from sample where id = 1")).toEqual([{ count: 1 }]);
});

test("JSON's own null can be edited", async () => {
  const site = await startSite(
    postgres,
    `create table sample (id integer primary key, document jsonb); insert into sample values (1, 'null')`,
  );
  const page = await openPage(site.page(form));
  await entry(page, "document").input.fill("[]");
  await save(page);
  expect(await site.database.query("select document from sample")).toEqual([{ document: [] }]);
});

test("a stored value beyond its column's bounds does not block another change", async () => {
  const site = await startSite(
    sqlite,
    `create table sample (id integer primary key, code varchar(2), note text); insert into sample values (1, 'too long', null)`,
  );
  const page = await openPage(site.page(form));
  await entry(page, "note").act("Set to empty text");
  await save(page);
  expect(await site.database.query("select code, note from sample")).toEqual([
    { code: "too long", note: "" },
  ]);
});
