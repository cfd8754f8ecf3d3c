import { describe, expect, test } from "vitest";
import { engines } from "../support/engines.js";
import { accessibilityFaults, recordMutations, useChromium } from "./chromium.js";
import { entry, inPage, save, shop, startSite } from "./site.js";

const openPage = useChromium();
const anvil = `<rowgate-form model="Item" row-key="1"></rowgate-form>`;

describe.each(engines)("a row's form on $name", (engine) => {
  test("sends only what changed, and expects what it read", async () => {
    const site = await startSite(engine);
    const page = await openPage(site.page(anvil));
    const sent = recordMutations(page);
    expect(await entry(page, "serial").input.inputValue()).toBe("9007199254740993");
    await entry(page, "serial").input.fill("9007199254740995");
    await entry(page, "note").act("Set to NULL");
    await entry(page, "price").act("Set to default");
    await entry(page, "name").input.fill("Axe");
    expect(await entry(page, "name").states()).toEqual(["required", "changed"]);
    await entry(page, "name").act("Restore the original");
    expect(await entry(page, "name").input.inputValue()).toBe("Anvil");
    await save(page);

    expect(sent.map(({ variables }) => variables)).toEqual([
      {
        key: { id: 1 },
        set: { serial: "9007199254740995", note: null },
        toDefault: ["price"],
        expect: { price: "120.00", serial: "9007199254740993", note: "heavy" },
        dryRun: false,
      },
    ]);
    expect(
      await site.database.query(
        "select cast(serial as text) as serial, note, cast(price as integer) as price from item where id = 1",
      ),
    ).toEqual([{ serial: "9007199254740995", note: null, price: 5 }]);
    expect(await inPage(page, "return form.hasChanged")).toBe(false);
  });

  test("creates a row, choosing a parent and a composite key by search, and then edits that row", async () => {
    const site = await startSite(engine);
    const page = await openPage(site.page(`<rowgate-form model="Item"></rowgate-form>`));
    expect(await entry(page, "name").states()).toEqual(["required"]);
    await page.getByRole("button", { name: "Create" }).click();
    await expect.poll(entry(page, "name").errors).toEqual(["Name is required."]);
    await page.keyboard.type("Drill");
    await entry(page, "makerId").input.fill("cog");
    await page.keyboard.press("Enter");
    await expect.poll(() => entry(page, "makerId").input.inputValue()).toBe("Cogworks");
    await entry(page, "room").input.fill("window");
    await page.getByRole("option", { name: "Under the window" }).waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.getByRole("option", { name: "Under the window" }).click();
    await save(page, "Create");
    expect(await site.database.query("select id from item where id > 3")).toEqual([
      { id: Number(await entry(page, "id").input.inputValue()) },
    ]);

    await entry(page, "note").input.fill("cordless");
    await save(page);
    expect(
      await site.database.query("select name, maker_id, room, place, note from item where id > 3"),
    ).toEqual([{ name: "Drill", maker_id: 3, room: "north", place: 2, note: "cordless" }]);
  });

  test("shows the hooks' refusals beside their fields before anything is saved", async () => {
    const validateSet = ({ values }) =>
      values.sold && !values.makerId
        ? { message: "A sold item needs a maker", fields: ["sold", "makerId"] }
        : values.note === "x"
          ? "No"
          : undefined;
    const columns = { name: { validate: (name) => (name.includes("!") ? "No shouting" : undefined) } };
    const site = await startSite(engine, shop, { models: { Item: { columns, validateSet } } });
    const page = await openPage(site.page(anvil));
    await entry(page, "name").input.fill("Anvil!");
    await expect.poll(entry(page, "name").errors).toEqual(["No shouting"]);
    expect(await inPage(page, "return form.isValid")).toBe(false);
    await entry(page, "name").input.fill("Big anvil");
    await entry(page, "sold").input.check();
    await entry(page, "makerId").act("Set to NULL");
    await expect.poll(entry(page, "sold").errors).toEqual(["A sold item needs a maker"]);
    expect(await entry(page, "makerId").errors()).toEqual(["A sold item needs a maker"]);
    expect(await accessibilityFaults(page)).toEqual([]);
    await entry(page, "sold").input.uncheck();
    await entry(page, "note").input.fill("x");
    await expect.poll(() => page.locator("[part=summary]").allInnerTexts()).toEqual(["No"]);
    await entry(page, "price").input.fill("1.005");
    expect(await entry(page, "price").errors()).toEqual([expect.stringContaining("at most 2 decimals")]);
    expect(await site.database.query("select name from item where id = 1")).toEqual([{ name: "Anvil" }]);
  });

  test("a conflict shows both values, and loses no typing", async () => {
    const site = await startSite(engine);
    const page = await openPage(site.page(anvil));
    await entry(page, "name").input.waitFor();
    await site.database.exec("update item set name = 'Theirs', note = 'light', serial = 7 where id = 1");
    await inPage(
      page,
      `form.set.setValues({ name: "Mine", note: "rusty", price: "99" }); await form.submit()`,
    );
    await expect
      .poll(() => entry(page, "name").root.locator("dd").allTextContents())
      .toEqual(["Theirs", "Mine"]);
    expect(await entry(page, "price").input.inputValue()).toBe("99.00");
    expect(await entry(page, "serial").input.inputValue()).toBe("7");
    expect(await inPage(page, "return form.submit()")).toBe(false);
    expect(await accessibilityFaults(page)).toEqual([]);

    await entry(page, "name").root.getByRole("button", { name: "Keep mine" }).click();
    await entry(page, "note").root.getByRole("button", { name: "Use theirs" }).click();
    await save(page);
    expect(
      await site.database.query("select name, note, cast(price as integer) as price from item where id = 1"),
    ).toEqual([{ name: "Mine", note: "light", price: 99 }]);
  });

  test("keeps the typing when the server cannot be reached", async () => {
    const site = await startSite(engine);
    const page = await openPage(site.page(anvil));
    await entry(page, "name").input.fill("Offline");
    await page.context().setOffline(true);
    await page.getByRole("button", { name: "Save" }).click();
    await page.getByText("The server cannot be reached").waitFor();
    await page.context().setOffline(false);
    await save(page);
    expect(await site.database.query("select name from item where id = 1")).toEqual([{ name: "Offline" }]);
  });

  test("edits a named query's parameters, under their hook", async () => {
    const validateSet = ({ values }) =>
      values.most > 100 ? { message: "Too many", fields: ["most"] } : undefined;
    const site = await startSite(engine, shop, {
      queries: { firstItems: { sql: "select id, name from item where id <= ##most::int", validateSet } },
    });
    const page = await openPage(site.page(`<rowgate-form query="firstItems"></rowgate-form>`));
    await inPage(
      page,
      `form.addEventListener("submitted", ({ detail }) => (window.submitted = detail.values))`,
    );
    await entry(page, "most").input.fill("101");
    await expect.poll(entry(page, "most").errors).toEqual(["Too many"]);
    await entry(page, "most").input.fill("2");
    await page.keyboard.press("Enter");
    await expect.poll(() => page.evaluate("window.submitted")).toEqual({ most: 2 });
  });

  test("says why a row cannot be shown", async () => {
    const site = await startSite(engine);
    const page = await openPage(
      site.page(`<rowgate-form model="Shelf" row-key='{"room": "west", "place": 1}'></rowgate-form>`),
    );
    await page.getByText("No Shelf has this key").waitFor();
    await inPage(page, `form.rowKey = { room: "south", place: 1 }`);
    expect(await entry(page, "label").input.inputValue()).toBe("In the corner");
    await inPage(page, `form.model = "Shelve"`);
    await page.getByText(`There is no model "Shelve"`).waitFor();
  });
});
