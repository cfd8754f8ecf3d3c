import { describe, expect, test } from "vitest";
import { engines, sqlite } from "../support/engines.js";
import { useChromium } from "./chromium.js";
import { cell, columnText, press } from "./grid.js";
import { entry, shop, startSite } from "./site.js";

const openPage = useChromium();

describe.each(engines)("reading in the data browser on $name", (engine) => {
  test("sorts, filters and searches, and a bookmark keeps all three", async () => {
    const { root } = await startSite(engine);
    // Without the slash, as a person would type it.
    const page = await openPage(root.slice(0, -1));
    const names = () => columnText(page, 2);
    await expect.poll(names).toEqual(["Anvil", "Bell", "Chain"]);
    expect(await page.getByRole("navigation").getByRole("link").allInnerTexts()).toEqual([
      "Item",
      "Maker",
      "Shelf",
      "GraphiQL",
    ]);
    await page.getByRole("columnheader", { name: /^Price/ }).click();
    await expect.poll(names).toEqual(["Chain", "Bell", "Anvil"]);

    await press(page, "Filter");
    await page.getByLabel("Column").selectOption("price");
    await page.getByLabel("Operator").selectOption("gt");
    await page.getByLabel("Value").fill("ten");
    await press(page, "Apply");
    await page.getByText("Price: Expected a decimal number").waitFor();
    await page.getByLabel("Value").fill("10");
    await press(page, "Apply");
    await expect.poll(names).toEqual(["Bell", "Anvil"]);
    await page.getByLabel("Search the rows").fill("HEAV");
    await expect.poll(names).toEqual(["Anvil"]);

    const again = await openPage(page.url());
    await expect.poll(() => columnText(again, 2)).toEqual(["Anvil"]);
    await again.getByLabel("Search the rows").fill("zzz");
    await again.getByText("No rows match").waitFor();
    await page.goBack();
    await expect.poll(names).toEqual(["Bell", "Anvil"]);
    expect(await page.getByLabel("Search the rows").inputValue()).toBe("");
  });

  test("follows relations both ways, and a row's form has an address", async () => {
    const { root } = await startSite(engine);
    const page = await openPage(`${root}#/Item`);
    await expect.poll(() => columnText(page, 5)).toEqual(["1 Acme", "2 Bolt & Sons", "1 Acme"]);
    await cell(page, 1, 5).getByRole("link").click();
    await expect.poll(() => columnText(page, 2)).toEqual(["Acme"]);
    await page.getByRole("link", { name: "Items" }).click();
    await expect.poll(() => columnText(page, 2)).toEqual(["Anvil", "Chain"]);
    await cell(page, 2, 0).getByLabel("Open the row").click();
    await page.getByRole("dialog", { name: "Item 3" }).waitFor();
    expect(await entry(await openPage(page.url()), "name").input.inputValue()).toBe("Chain");
  });

  test("shows others' changes as they are made, and keeps what is being typed", async () => {
    const { root, gateway } = await startSite(engine);
    const page = await openPage(`${root}#/Item?row=1`);
    await entry(page, "note").input.fill("typing");
    await page.getByText("Live", { exact: true }).waitFor();
    // The first change could be caught by the read that follows connecting.
    for (const name of ["First", "Second"]) {
      await gateway.execute({
        query: `mutation { updateItem(key: { id: 1 }, set: { name: "${name}" }) { row { id } } }`,
      });
      await expect.poll(() => columnText(page, 2)).toEqual([name, "Bell", "Chain"]);
      await expect.poll(() => entry(page, "name").input.inputValue()).toBe(name);
    }
    expect(await entry(page, "note").input.inputValue()).toBe("typing");
  });

  test("runs a named query from its parameters, and shows a view's row", async () => {
    const queries = { firstItems: { sql: "select id, name from item where id <= ##most::int order by id" } };
    const { root } = await startSite(engine, `${shop} create view label as select name from maker;`, {
      queries,
    });
    const page = await openPage(root);
    await page.getByRole("link", { name: "First items" }).click();
    await entry(page, "most").input.fill("2");
    await press(page, "Run");
    await expect.poll(() => columnText(page, 2)).toEqual(["Anvil", "Bell"]);
    await page.reload();
    await expect.poll(() => entry(page, "most").input.inputValue()).toBe("2");

    await page.goto(`${root}#/Label?sort=-name`);
    await expect.poll(() => columnText(page, 1)).toEqual(["Cogworks", "Bolt & Sons", "Acme"]);
    await cell(page, 1, 0).getByLabel("Open the row").click();
    expect([
      await entry(page, "name").input.inputValue(),
      await entry(page, "name").input.isEditable(),
    ]).toEqual(["Cogworks", false]);
  });
});

test("scrolls through a million rows, pixel for pixel and by the scroll bar", async () => {
  const script = `create table tick (id integer primary key);
    insert into tick with recursive counter (id) as (select 1 union all select id + 1 from counter where id < 1000000) select id from counter`;
  const page = await openPage((await startSite(sqlite, script)).root);
  await page.getByText("1,000,000 rows").waitFor();
  await cell(page, 1, 1).getByText("1").waitFor();
  const grid = page.getByRole("grid");
  const box = await grid.boundingBox();
  const shownAt = (y: number) =>
    page.evaluate(
      (top) => Number(document.elementFromPoint(320, top)?.closest("[role=row]")?.textContent),
      y,
    );
  const first = () => shownAt(box.y + 50);

  await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight / 2));
  await expect.poll(async () => Math.abs((await first()) - 500_000)).toBeLessThan(100);
  const middle = await first();
  await page.mouse.move(600, 500);
  for (const [pixels, rows] of [
    [360, 10],
    [-7200, -190],
    [36, -189],
  ]) {
    await page.mouse.wheel(0, pixels);
    await expect.poll(first).toBe(middle + rows);
  }
  expect(await page.getByRole("row").count()).toBeLessThan(60);

  await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight));
  await expect.poll(() => shownAt(box.y + box.height - 10)).toBe(1_000_000);
  await grid.press("Control+Home");
  await expect.poll(first).toBe(1);
  await grid.press("Control+End");
  await expect.poll(() => shownAt(box.y + box.height - 10)).toBe(1_000_000);
});

test("pages under a small maxPageSize", async () => {
  const page = await openPage((await startSite(sqlite, shop, { limits: { maxPageSize: 2 } })).root);
  await expect.poll(() => columnText(page, 2)).toEqual(["Anvil", "Bell", "Chain"]);
});

test("stored text is shown as text, under a strict policy", async () => {
  const markup = `<img src=x onerror="window.ran=true"><b>bold</b>`;
  const script = `create table maker (id integer primary key, name text); insert into maker values (1, '${markup}');
    create table "<i>item" (id integer primary key, maker_id integer references maker, note text); insert into "<i>item" values (1, 1, '${markup}')`;
  const { root } = await startSite(sqlite, script, {
    names: { "<i>item": "Item" },
    models: { Item: { title: markup, description: markup } },
  });
  const page = await openPage(`${root}#/Item?row=1`);
  await expect.poll(() => columnText(page, 3)).toEqual([markup]);
  await entry(page, "makerId").input.click();
  await page.getByRole("option", { name: markup }).waitFor();
  expect([await page.locator("b, i, img[src=x]").count(), await page.evaluate("window.ran")]).toEqual([
    0,
    undefined,
  ]);
  const policy = (await fetch(root)).headers.get("content-security-policy");
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toMatch(/unsafe|https?:|\*/);
});

test("says why there are no rows, and recovers", async () => {
  const { root } = await startSite(sqlite, `${shop} create table nothing_yet (id integer primary key);`);
  const page = await openPage(`${root}#/NothingYet`);
  await page.getByText("No rows yet").waitFor();
  await page.goto(`${root}#/Nope`);
  await page.getByText("Model not found").waitFor();
  await page.goto(`${root}#/Item?filter=colour:eq:red`);
  await page.getByText(`cannot be filtered by "colour eq"`).waitFor();
  await page.route("**/graphql", (route) => route.abort());
  await press(page, "Show all rows");
  await page.getByText("The server cannot be reached").waitFor();
  await page.unrouteAll();
  await page.getByRole("button", { name: "Refresh" }).click();
  await expect.poll(() => columnText(page, 2)).toEqual(["Anvil", "Bell", "Chain"]);
});
