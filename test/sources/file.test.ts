import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { fileModel } from "../../src/index.js";
import { folderWith } from "../support/command.js";
import { serveSources, start, walk } from "./serve-sources.js";

const fileWith = (name: string, content: string) => join(folderWith({ [name]: content }), name);
const long = "123456789012345678901234567890";

const files = {
  "a.csv": `code,amount,day\n007,${long}.2,2024-02-29\n010,${long}.1,\n9,-1.5,1999-12-31\n`,
  "a.json": `[{"code":"007","amount":${long}.2,"day":"2024-02-29"},{"code":"010","amount":${long}.1},{"code":"9","amount":-1.5,"day":"1999-12-31"}]`,
  "a.xml": `<gda_array><gda_array_field name="code" gdatype="string"/><gda_array_field name="amount" gdatype="GdaNumeric"/><gda_array_field name="day" gdatype="date" nullok="TRUE"/>
    <gda_array_data>
      <gda_array_row><gda_value>007</gda_value><gda_value>${long}.2</gda_value><gda_value>2024-02-29</gda_value></gda_array_row>
      <gda_array_row><gda_value>010</gda_value><gda_value>${long}.1</gda_value><gda_value isnull="t"/></gda_array_row>
      <gda_array_row><gda_value>9</gda_value><gda_value>-1.5</gda_value><gda_value>1999-12-31</gda_value></gda_array_row>
    </gda_array_data></gda_array>`,
};

it.each(Object.entries(files))("serves %s with exact values", async (name, content) => {
  const served = await serveSources({ sale: fileModel(fileWith(name, content)) });
  expect(await served.data(`{ sales { nodes { code amount day } aggregate { sum { amount } } } }`)).toEqual({
    sales: {
      nodes: [
        { code: "007", amount: `${long}.2`, day: "2024-02-29" },
        { code: "010", amount: `${long}.1`, day: null },
        { code: "9", amount: "-1.5", day: "1999-12-31" },
      ],
      aggregate: { sum: { amount: "246913578024691357802469135778.8" } },
    },
  });
  expect(await walk(served, "sales", "code", 1, "orderBy: { amount: ASC }")).toEqual(["9", "010", "007"]);
  expect(await walk(served, "sales", "code", 1, `where: { amount: { eq: "${long}.10" } }`)).toEqual(["010"]);
  expect(served.gateway.schema.getMutationType()).toBeUndefined();
});

it("takes a key, types and the readers' options", async () => {
  const path = pathToFileURL(fileWith("a.txt", "id;zip;day\n2;1.10;03/04/2024\n1;20;05/04/2024\n"));
  const { data } = await serveSources({
    place: fileModel(path, { key: ["id"], types: { zip: "String" }, dateOrder: "dmy" }),
  });
  expect(await data(`{ place(id: 2) { zip day } }`)).toEqual({ place: { zip: "1.10", day: "2024-04-03" } });
});

it("serves every column, whatever its name", async () => {
  const { data } = await serveSources({
    odd: fileModel(fileWith("a.csv", 'name,Name,__proto__,"a""b",rowid,2024\na,b,c,d,e,f\n')),
  });
  const fields = (
    await data(`{ dataModel(name: "Odd") { row { holders { name } } } }`)
  ).dataModel.row.holders.map(({ name }) => name);
  expect(Object.values((await data(`{ odds { nodes { ${fields.join(" ")} } } }`)).odds.nodes[0])).toEqual([
    ..."abcdef",
  ]);
});

it.each([
  ["id,name\n1,a\n2,b,c\n3,d\n", {}, /Line 3/],
  ["", {}, /has no columns/],
  ["id\n1\n1\n", { key: ["id"] }, /two rows with the same key/],
  ["id\n1\n", { types: { idd: "Int" } }, /Did you mean "id"/],
])("refuses to start on %j", async (content, options, message) => {
  await expect(start({ thing: fileModel(fileWith("a.csv", content), options as never) })).rejects.toThrow(
    message,
  );
});

describe("a file that changes", () => {
  async function following() {
    const path = fileWith("a.csv", "id,name\n1,a\n");
    const served = await serveSources({ thing: fileModel(path) });
    const query = `{ things { nodes { id name } } }`;
    return {
      path,
      rows: async () => (await served.request(query)).data.things.nodes,
      failure: () => served.failure(query),
    };
  }

  it("is followed at once, even at the same size", async () => {
    const { path, rows } = await following();
    for (const name of "bcdef") {
      writeFileSync(path, `id,name\n1,${name}\n`);
      expect(await rows()).toEqual([{ id: 1, name }]);
    }
    renameSync(fileWith("b.csv", "name;extra;id\n7;x;2\n"), path);
    expect(await rows()).toEqual([{ id: 2, name: "7" }]);
  });

  it("keeps its types, so that a value of another is an error in its field", async () => {
    const { path, rows, failure } = await following();
    writeFileSync(path, "id,name\nn/a,a\n2,b\n");
    expect(await rows()).toEqual([
      { id: null, name: "a" },
      { id: 2, name: "b" },
    ]);
    expect(await failure()).toMatch(/^BAD_STORED_VALUE/);
  });

  it("gives errors that show no value while it is broken or gone, and then recovers", async () => {
    const { path, rows, failure } = await following();
    writeFileSync(path, "id,name\n1,a\n2,private,c\n3,d\n");
    expect(await failure()).toMatch(
      /^UNAVAILABLE: The file a\.csv has changed, and cannot be read at line 3\. [^/]*$/,
    );
    expect(await failure()).not.toContain("private");
    writeFileSync(path, "id,title\n1,a\n");
    expect(await failure()).toMatch(/no longer has the column "name"/);
    rmSync(path);
    expect(await failure()).toMatch(/a\.csv is no longer there/);
    writeFileSync(path, "id,name\n3,c\n");
    expect(await rows()).toEqual([{ id: 3, name: "c" }]);
  });
});
