import { readFile } from "node:fs/promises";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { secret, tokenFor } from "../access/fixture.js";
import { sqlite } from "../support/engines.js";
import { useChromium } from "./chromium.js";
import { cell, columnText, press } from "./grid.js";
import { entry, save, shop, startSite } from "./site.js";

const openPage = useChromium();
const auth = { jwt: { secret } };
const roles = {
  anonymous: { Item: { read: { columns: ["id", "name"] } }, Maker: { create: { columns: ["name"] } } },
  clerk: { Item: { read: true, update: { columns: ["note", "photo"] } } },
};

async function enterToken(page: Page, token: string) {
  await page.getByRole("navigation").getByRole("button", { name: /token/ }).click();
  await page.getByLabel("Token", { exact: true }).fill(token);
  await page.keyboard.press("Enter");
}

test("it offers only what the role may do", async () => {
  const { root, database } = await startSite(sqlite, shop, { auth, roles });
  const page = await openPage(root);
  const offered = () =>
    page
      .locator(".toolbar")
      .getByRole("button")
      .evaluateAll((buttons) => buttons.map((button) => button.ariaLabel));
  await expect.poll(() => columnText(page, 2)).toEqual(["Anvil", "Bell", "Chain"]);
  expect(await page.getByRole("columnheader").locator(".title").allTextContents()).toEqual(["Id", "Name"]);
  expect([await offered(), await page.getByRole("checkbox").count()]).toEqual([
    ["Filter", "Refresh", "Export"],
    0,
  ]);

  await page.getByRole("link", { name: "Maker" }).click();
  await page.getByText("The rows are hidden").waitFor();
  await press(page, "New in a form");
  await entry(page, "name").input.fill("Unseen");
  await press(page, "Create");
  await expect.poll(() => database.query("select id from maker where name = 'Unseen'")).toEqual([{ id: 4 }]);

  await enterToken(page, `Bearer ${await tokenFor({ role: "clerk" })}`);
  await page.getByText("Model not found").waitFor();
  await page.getByRole("link", { name: "Item" }).click();
  await cell(page, 1, 0).getByLabel("Open the row").click();
  await entry(page, "note").input.waitFor();
  expect(await page.locator(".entry:not(.locked) label").allTextContents()).toEqual(["Note", "Photo"]);
  expect(await page.getByRole("button", { name: "Delete" }).count()).toBe(0);
  await press(page, "Close");

  await press(page, "Export");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("menuitem", { name: "CSV" }).click(),
  ]);
  expect(await readFile(await download.path(), "utf8")).toContain("9007199254740993");
});

test("it asks for a token where one is needed, and keeps it over a reload", async () => {
  const page = await openPage((await startSite(sqlite, shop, { auth })).root);
  await page.getByRole("main").getByRole("button", { name: "Enter a token" }).waitFor();
  await enterToken(page, "not.a.token");
  await page.getByText("A valid token is needed").waitFor();
  await enterToken(page, await tokenFor({ role: "anyone" }));
  await page.getByText("3 rows").waitFor();
  await page.reload();
  await page.getByText("3 rows").waitFor();
});

test("a form uploads and downloads under its token", async () => {
  const site = await startSite(sqlite, shop, { auth, roles });
  const page = await openPage(
    site.page(
      `<rowgate-form model="Item" row-key="1" token="${await tokenFor({ role: "clerk" })}"></rowgate-form>`,
    ),
  );
  await page
    .locator("input[type=file]")
    .setInputFiles({ name: "zeros", mimeType: "video/mp4", buffer: Buffer.alloc(5_000_000) });
  await save(page);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByLabel("Download Photo").click(),
  ]);
  expect((await readFile(await download.path())).length).toBe(5_000_000);
});
