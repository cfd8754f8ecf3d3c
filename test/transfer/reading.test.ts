import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { CsvScanner, type CsvRow } from "../../src/formats/rows/csv/csv-scanner.js";
import { JsonScanner, type JsonRow } from "../../src/formats/rows/json/json-scanner.js";
import { scanText, type Scanner } from "../../src/formats/rows/text/scan-text.js";
import { JsonText } from "../../src/values/json-text.js";
import type { ScalarName } from "../../src/values/value-type.js";
import { faultsOf, readFile } from "./read-file.js";

const clean = 'id,name,price\n1,Zoë €,1234.50\n2,"a, b",-0.25\n';
const cleanRows = [
  [1, "Zoë €", "1234.50"],
  [2, "a, b", "-0.25"],
];
const column = async (kind: ScalarName, values: string[], options = {}, separator = ",") => {
  const lines = ["v", ...values].map((value) => `"${value}"${separator}x`);
  return (await readFile(lines.join("\n"), options, [kind])).rows.map(([value]) => value);
};

describe("a file as people save it", () => {
  test.each<[string, string | Uint8Array]>([
    ["clean", clean],
    ["with a byte-order mark", `\uFEFF${clean}`],
    ["UTF-16", iconv.encode(clean, "utf-16le", { addBOM: true })],
    ["UTF-16, big-endian, without a mark", iconv.encode(clean, "utf-16be")],
    ["Windows-1252", iconv.encode(clean, "windows-1252")],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["CR", clean.replaceAll("\n", "\r")],
    ["semicolons and decimal commas", "id;name;price\n1;Zoë €;1.234,50\n2;a, b;-0,25"],
    ["tabs", "id\tname\tprice\n1\tZoë €\t1,234.50\n2\ta, b\t(0.25)"],
    ["a sep= line", "sep=:\nid:name:price\n1:Zoë €:1\u00A0234,50\n2:a, b:−0,25"],
    ["blank rows", `\n${clean.replace("\n2", "\n  \n,,\n2")},,\n\n`],
    ["a title", `Prices; spring\nExported,2024-01-01\n\n${clean}`],
    ["a title that a spreadsheet padded", `Prices,,\n,,\n${clean}`],
    ["spaces", 'id , name, price\n1,  Zoë € , 1234.50\n2, "a, b" , -0.25\n'],
    ["a separator after each row", 'id,name,price\n1,Zoë €,1234.50,\n2,"a, b",-0.25,\n'],
    ["JSON", '[{"id":1,"name":"Zo\\u00eb €","price":1234.50},\n{"price":-0.25,"id":2,"name":"a, b"}]'],
    ["NDJSON", '{"id":1,"name":"Zoë €","price":1234.50}\r\n\r\n{"id":2,"name":"a, b","price":-0.25}'],
  ])("%s", async (_name, contents) => {
    expect(await readFile(contents)).toMatchObject({ names: ["id", "name", "price"], rows: cleanRows });
  });

  test("options name what cannot be detected", async () => {
    const options = { separator: "~", quote: "'", header: false, null: "-", encoding: "windows-1251" };
    const { names, rows } = await readFile(iconv.encode("'Привет~мир'~-\n~да", "windows-1251"), options);
    expect(names).toEqual(["column_1", "column_2"]);
    expect(rows).toEqual([
      ["Привет~мир", null],
      ["", "да"],
    ]);
  });

  test.each<[string, Uint8Array]>([
    ["another code page", iconv.encode("a\nb\nПривет", "windows-1251")],
    ["a stray byte in UTF-8", Buffer.concat([Buffer.from("a\r\né\r\nZo"), Buffer.from([0xeb])])],
  ])("%s is refused, with its line", async (_name, bytes) => {
    expect(await faultsOf(readFile(bytes))).toMatchObject([{ line: 3, option: "encoding" }]);
  });

  test("a character that a chunk splits is still UTF-8", async () => {
    for (const padding of ["", "x", "xx", "xxx"]) {
      const text = padding + "😀".repeat(40_000);
      expect((await readFile(`a\n${text}`)).rows).toEqual([[text]]);
    }
  });

  test("a workbook is named as one", async () => {
    await expect(readFile("PK\x03\x04rest")).rejects.toThrow("Save the sheet as CSV");
  });
});

describe("conventions", () => {
  test("the whole column decides, however late", async () => {
    const early = Array<string>(30_000).fill("03/04/2024");
    expect((await column("Date", [...early, "13/04/2024"]))[0]).toBe("2024-04-03");
    expect((await column("Date", [...early, "4/13/2024"]))[0]).toBe("2024-03-04");
    expect(await column("Numeric", ["1,234", "0,5"])).toEqual(["1.234", "0.5"]);
    expect(await column("Numeric", ["1,234", "0.5"])).toEqual(["1234", "0.5"]);
    expect(await column("Numeric", ["1.234", "0,5"])).toEqual(["1234", "0.5"]);
    expect(await column("Blob", ["abcd", "\\000"])).toEqual([btoa("abcd"), "AA=="]);
  });

  test("a mark before three digits is read only where one reading is at all likely", async () => {
    expect(await column("Numeric", ["1.234"])).toEqual(["1.234"]);
    expect(await column("Int", ["1,234"])).toEqual([1234]);
    expect(await column("Int", ["12.000"], {}, ";")).toEqual([12000]);
  });

  test.each<[ScalarName, string[], string, string]>([
    ["Date", ["03/04/2024"], ",", "dateOrder"],
    ["DateTime", ["13/04/2024 1:02", "04/13/2024 1:02"], ",", "dateOrder"],
    ["Numeric", ["1,234"], ",", "decimal"],
    ["Numeric", ["1.234"], ";", "decimal"],
    ["Int", ["12.000"], ",", "decimal"],
    ["Float", ["1.5", "2,5"], ",", "decimal"],
  ])("%s %j is refused", async (kind, values, separator, option) => {
    const faults = await faultsOf(column(kind, values, {}, separator));
    expect(faults).toMatchObject([{ column: "v", line: values.length + 1, value: values.at(-1), option }]);
  });

  test("an option settles it, and binds every value", async () => {
    expect(await column("Date", ["03/04/2024"], { dateOrder: "mdy" })).toEqual(["2024-03-04"]);
    expect(await column("Numeric", ["1,234"], { decimal: "comma" })).toEqual(["1.234"]);
    expect(await faultsOf(column("Numeric", ["1.5"], { decimal: "comma" }))).toMatchObject([
      { value: "1.5" },
    ]);
  });

  test("dates and times in words and on the 12-hour clock", async () => {
    const days = ["31 Jan 2024", "January 31, 2024", "2024/1/31", "31.01.2024 00:00", "31-JAN-2024"];
    expect(new Set(await column("Date", days))).toEqual(new Set(["2024-01-31"]));
    expect(await column("DateTime", ["1/31/2024 12:05 AM", "1/31/2024, 1:05:09 pm"])).toEqual([
      "2024-01-31T00:05:00",
      "2024-01-31T13:05:09",
    ]);
    expect(await faultsOf(column("Date", ["31/01/24", "31/01/2024 08:00", "31 Foo 2024"]))).toHaveLength(3);
  });
});

describe("inference", () => {
  test.each<[ScalarName, string[]]>([
    ["Int", ["1", "-20", ""]],
    ["BigInt", ["1", "9007199254740993"]],
    ["Numeric", ["1", "2.50"]],
    ["Numeric", ["1", "99999999999999999999"]],
    ["Float", ["1.5", "1e-7"]],
    ["Boolean", ["yes", "No", "TRUE"]],
    ["Date", ["2024-02-29", "13/04/2024"]],
    ["DateTime", ["2024-02-29", "2024-02-29 13:14:15.000250"]],
    ["Time", ["9:30", "13:14:15"]],
    ["UUID", ["123e4567-e89b-12d3-a456-426614174000"]],
    ["String", ["1", "007"]],
    ["String", ["+15550100"]],
    ["String", ["12E3"]],
    ["String", ["192.168.100.200"]],
    ["String", ["1", "2", "n/a"]],
    ["String", ["2023-02-29"]],
    ["String", [""]],
  ])("%s from %j", async (kind, values) => {
    expect((await readFile(["v,w", ...values.map((value) => `${value},x`)].join("\n"))).kinds[0]).toBe(kind);
  });

  test("an ambiguous column stays text, and says why", async () => {
    const { inferred, rows } = await readFile("day\n03/04/2024");
    expect(rows).toEqual([["03/04/2024"]]);
    expect(inferred[0]?.notice).toContain("--date-order");
  });

  test("JSON keeps its own types, and a key may come late", async () => {
    const { kinds, rows } = await readFile('{"a":"1","b":{"n": 1.50}}\n{"a":"2","b":3,"c":9007199254740993}');
    expect(kinds).toEqual(["String", "JSON", "BigInt"]);
    expect(rows).toEqual([
      ["1", new JsonText('{"n": 1.50}'), undefined],
      ["2", new JsonText("3"), "9007199254740993"],
    ]);
  });
});

const array = (rows: string, start = "") =>
  `${start}<gda_array><gda_array_field name="a" gdatype="string"/>\n<gda_array_data>${rows}</gda_array_data></gda_array>`;
const row = (text: string) => `<gda_array_row><gda_value>${text}</gda_value></gda_array_row>`;

describe("bad files", () => {
  test("lines count every kind of line end, inside quotes too", async () => {
    expect((await readFile('a,b\r\n"x\ny\r\nz",1\n\n2,2\r3,3')).lines).toEqual([2, 6, 7]);
  });

  test.each([
    ["a,b\n1,2\n3\n4,5", 3, "has 1 field"],
    ["a,b\n1,2\n3,x,\n4,5", 3, "has 3 fields"],
    ['a,b\n1,2\n3,"x\n4,5', 3, "never closed"],
    ['a,b\n1,2\n3,"x"y', 3, "follows the closing quote"],
    ['[{"a":1},\n{"a":2}', 2, "cut short"],
    ['[{"a":1},\n{"a":\nNaN}]', 2, "malformed"],
    ['[{"a":1},\n7]', 2, "expected an object"],
    ['{"a":1}\n{"a":1,"a":2}', 2, "twice"],
    [array("<gda_array_row/>"), 2, "fewer values"],
    [array(row("x")).slice(0, -5), 2, "malformed"],
    [array(row("&big;"), '<!DOCTYPE a [<!ENTITY big "xxxx">]>'), 2, "entity"],
    [array(row("&file;"), '<!DOCTYPE a [<!ENTITY file SYSTEM "other.txt">]>'), 2, "entity"],
    ["rowgate=2\na\n1", 1, "Upgrade"],
    ['[{"$rowgate":2},{"a":1}]', 1, "Upgrade"],
    [array("").replace(">", ' rowgate_version="2">'), 1, "Upgrade"],
  ])("%j", async (contents, line, cause) => {
    const [first] = await faultsOf(readFile(contents));
    expect(first?.line).toBe(line);
    expect(first?.message).toContain(cause);
  });
});

async function scanInPieces<Row>(text: string, size: number, scanner: Scanner<Row>) {
  const pieces = text.match(new RegExp(`[^]{1,${size}}`, "g")) ?? [];
  const rows = [];
  for await (const batch of scanText(pieces, scanner)) rows.push(...batch);
  return rows;
}

describe("wherever chunks end", () => {
  const text = fc.string({ unit: fc.constantFrom(...Array.from('ab,"\r\n \\{]é')), maxLength: 6 });
  const size = fc.integer({ min: 1, max: 9 });

  test("CSV is read as csv-parse reads it", async () => {
    const table = fc.array(fc.tuple(fc.constant("k"), text, text), { minLength: 1 });
    const lineEnd = fc.constantFrom("\n", "\r\n", "\r");
    await fc.assert(
      fc.asyncProperty(table, lineEnd, size, async (rows, record_delimiter, length) => {
        const csv = stringify(rows, { record_delimiter, quoted_match: /[\r\n]/ });
        const read = await scanInPieces<CsvRow>(csv, length, new CsvScanner(",", { keepSpaces: true }));
        expect(read.map(({ fields }) => fields.map((field) => field ?? ""))).toEqual(
          parse(csv, { record_delimiter }),
        );
      }),
      { seed: 8, numRuns: 300 },
    );
  });

  test("JSON is cut into its rows", async () => {
    const objects = fc.array(fc.dictionary(text, fc.oneof(text, fc.array(text)), { noNullPrototype: true }));
    await fc.assert(
      fc.asyncProperty(objects, size, async (rows, length) => {
        const read = await scanInPieces<JsonRow>(JSON.stringify(rows, null, 1), length, new JsonScanner());
        expect(read.map((found) => JSON.parse(found.text) as unknown)).toEqual(rows);
      }),
      { seed: 8, numRuns: 200 },
    );
  });
});
