import { readFile } from "node:fs/promises";
import { describe, expect, test } from "vitest";
import { engines } from "../support/engines.js";
import { accessibilityFaults, recordMutations, useChromium } from "./chromium.js";
import { cell, columnText, press, typeInCell } from "./grid.js";
import { entry, startSite } from "./site.js";

const openPage = useChromium();

describe.each(engines)("editing in the data browser on $name", (engine) => {
  async function start(hash: string) {
    const { root, database } = await startSite(engine);
    const page = await openPage(root + hash);
    await cell(page, 1, 1).locator(".text").waitFor();
    const names = async (table: string) =>
      (await database.query(`select name from ${table} order by id`)).map(({ name }) => name);
    return { page, database, names };
  }

  test("inserts, edits and deletes stay pending and marked, then are saved as one batch", async () => {
    const { page, database, names } = await start("#/Item");
    const sent = recordMutations(page);
    await typeInCell(page, 1, 2, "Axe");
    await typeInCell(page, 1, 5, "cog");
    await expect.poll(() => cell(page, 1, 5).innerText()).toMatch(/3\s+Cogworks/);
    await cell(page, 2, 0).getByRole("checkbox").click();
    await press(page, "Delete 1 row");
    await page.getByRole("navigation").getByRole("link", { name: "Maker" }).click();
    await press(page, "Add row");
    await typeInCell(page, 1, 2, "Dynamo");
    await page.getByRole("navigation").getByRole("link", { name: /^Item/ }).click();
    await expect.poll(() => columnText(page, 0)).toEqual(["Pending: edited", "Pending: deleted", ""]);
    expect(await accessibilityFaults(page)).toEqual([]);
    expect([sent, await names("item")]).toEqual([[], ["Anvil", "Bell", "Chain"]]);

    await press(page, "Save changes");
    await page.getByText("Saved 3 changes.").waitFor();
    expect(sent.map(({ variables }) => variables.edits.flatMap(Object.keys))).toEqual([
      ["updateItem", "deleteItem", "createMaker"],
    ]);
    expect(await database.query("select name, maker_id from item order by id")).toEqual([
      { name: "Axe", maker_id: 3 },
      { name: "Chain", maker_id: 1 },
    ]);
    expect(await names("maker")).toContain("Dynamo");
    await expect.poll(() => columnText(page, 2)).toEqual(["Axe", "Chain"]);
  });

  test("a refused batch changes nothing, marks its cell, and can be discarded", async () => {
    const { page, names } = await start("#/Maker");
    await typeInCell(page, 1, 2, "Apex");
    await typeInCell(page, 2, 2, "Cogworks");
    await press(page, "Save changes");
    await page.getByText("Nothing was saved.").waitFor();
    expect(await page.locator("[role=gridcell].refused").allInnerTexts()).toEqual(["Cogworks"]);
    expect(await names("maker")).toEqual(["Acme", "Bolt & Sons", "Cogworks"]);
    await press(page, "Discard");
    await page.getByRole("dialog").getByRole("button", { name: "Discard" }).click();
    await expect.poll(() => columnText(page, 2)).toEqual(["Acme", "Bolt & Sons", "Cogworks"]);
  });

  test("a conflict in the grid shows both values", async () => {
    const { page, database, names } = await start("#/Maker");
    await typeInCell(page, 1, 2, "Mine");
    await database.exec("update maker set name = 'Theirs' where id = 1");
    await press(page, "Refresh");
    await press(page, "Save changes");
    await expect.poll(() => page.locator("q").allTextContents()).toEqual(["Theirs", "Mine"]);
    await press(page, "Keep mine");
    await press(page, "Save changes");
    await expect.poll(() => names("maker")).toContain("Mine");
  });

  test("a row's form takes over its pending edits, and asks before it loses typing", async () => {
    const { page, database } = await start("#/Item");
    await typeInCell(page, 2, 2, "Buoy");
    await cell(page, 2, 0).getByLabel("Open the row").click();
    await expect.poll(() => entry(page, "name").input.inputValue()).toBe("Buoy");
    await entry(page, "note").input.fill("floats");
    await page.keyboard.press("Escape");
    await press(page, "Keep editing");
    await press(page, "Save");
    await page.getByText("The row was saved.").waitFor();
    expect(await page.getByLabel("Pending changes").count()).toBe(0);
    expect(await database.query("select name, note from item where id = 2")).toEqual([
      { name: "Buoy", note: "floats" },
    ]);
  });

  test("works by keyboard alone", async () => {
    const { page, names } = await start("#/Item");
    const keys = async (...pressed: string[]) => {
      for (const key of pressed) await page.keyboard.press(key);
    };
    await keys("Tab", "Enter", "ArrowUp", "ArrowRight", "ArrowRight", "Enter");
    await expect.poll(() => columnText(page, 2)).toEqual(["Chain", "Bell", "Anvil"]);
    await keys("ArrowDown", "Delete", "ArrowDown", "ArrowLeft");
    await page.keyboard.type("Gong\n");
    await expect.poll(() => columnText(page, 2)).toEqual(["Chain", "Gong", "Anvil"]);
    await keys("Control+s");
    await expect.poll(() => names("item")).toEqual(["Anvil", "Gong"]);
    await expect.poll(() => columnText(page, 2)).toEqual(["Gong", "Anvil"]);
    await keys("Shift+Enter");
    await page.getByRole("dialog", { name: "Item 1" }).locator("input:focus").waitFor();
    await keys("Escape");
    await page.locator("[role=grid]:focus").waitFor();
  });

  test("previews an import's faults, imports, and exports what the grid shows", async () => {
    const { page, names } = await start("#/Item?filter=price:lt:100&sort=-name");
    const choose = (text: string) =>
      page
        .getByLabel("File to import")
        .setInputFiles({ name: "items.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
    await press(page, "Import");
    await choose("name,serial\nDrill,1\nEasel,<b>two\n");
    await expect
      .poll(() => page.locator(".faults td").allTextContents())
      .toEqual(["3", "serial", "<b>two", expect.any(String)]);
    expect(await accessibilityFaults(page)).toEqual([]);
    await choose("name,serial\nDrill,1\nEasel,2\n");
    await page.getByText("The result will be 2 rows created.").waitFor();
    expect(await names("item")).toHaveLength(3);
    await press(page, "Import 2 rows");
    await expect.poll(() => columnText(page, 2)).toEqual(["Easel", "Drill", "Chain", "Bell"]);

    await press(page, "Export");
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("menuitem", { name: "JSON", exact: true }).click(),
    ]);
    expect(JSON.parse(await readFile(await download.path(), "utf8")).map(({ name }) => name)).toEqual([
      "Easel",
      "Drill",
      "Chain",
      "Bell",
    ]);
  });
});
