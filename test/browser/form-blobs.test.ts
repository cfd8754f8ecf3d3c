import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { Canvas } from "../../src/cli/demo/canvas.js";
import { encodePng } from "../../src/cli/demo/encode-png.js";
import { engines } from "../support/engines.js";
import { recordMutations, useChromium } from "./chromium.js";
import { entry, save, shop, startSite } from "./site.js";

const openPage = useChromium();
const anvil = `<rowgate-form model="Item" row-key="1"></rowgate-form>`;
const picture = (size: number) => encodePng(new Canvas(size, size, 0x336699));

function choose(page: Page, buffer: Buffer, mimeType = "application/octet-stream") {
  return entry(page, "photo")
    .root.locator("input[type=file]")
    .setInputFiles({ name: "chosen", mimeType, buffer });
}

describe.each(engines)("a blob in a form on $name", (engine) => {
  async function start(config = {}, body = anvil) {
    const site = await startSite(engine, shop, config);
    const stored = async (where = "id = 1") =>
      (await site.database.query<any>(`select name, photo from item where ${where}`))[0];
    return { site, stored, page: await openPage(site.page(body)) };
  }

  test("a small file is saved in the row's own edit, and can be seen and downloaded", async () => {
    const { page, stored } = await start();
    const sent = recordMutations(page);
    const shownWidth = () =>
      page.locator("[part=preview] img").evaluate((image: HTMLImageElement) => image.naturalWidth);
    for (const size of [8, 9]) {
      await choose(page, picture(size), "image/png");
      await expect.poll(shownWidth).toBe(size);
      await save(page);
      expect(await page.locator("[part=preview] img").getAttribute("src")).toContain("/api/blobs/");
      await expect.poll(shownWidth).toBe(size);
    }
    expect(sent.map(({ variables }) => Object.keys(variables.set))).toEqual([["photo"], ["photo"]]);
    expect((await stored()).photo).toEqual(picture(9));

    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByLabel("Download Photo").click(),
    ]);
    expect(await readFile(await download.path())).toEqual(picture(9));
    await entry(page, "photo").act("Set to NULL");
    await save(page);
    expect((await stored()).photo).toBeNull();
  });

  test("a large file is streamed, also into a new row", async () => {
    const { page, stored } = await start(
      { limits: { maxBodyBytes: 100_000 } },
      `<rowgate-form model="Item"></rowgate-form>`,
    );
    await entry(page, "name").input.fill("Film");
    for (const action of ["Create", "Save"]) {
      const bytes = randomBytes(5_000_000);
      await choose(page, bytes);
      await save(page, action);
      expect((await stored("id > 3")).photo.equals(bytes)).toBe(true);
    }
  });

  test("a refused small file saves nothing, and a refused upload leaves the cell as it was", async () => {
    const validate = ({ length }) => (length > 10 ? "Too big" : undefined);
    const { page, stored } = await start({ models: { Item: { columns: { photo: { validate } } } } });
    await entry(page, "name").input.fill("Renamed");
    await choose(page, randomBytes(100));
    await page.getByRole("button", { name: "Save" }).click();
    await expect.poll(entry(page, "photo").errors).toEqual(["Too big"]);
    expect(await stored()).toEqual({ name: "Anvil", photo: null });

    await choose(page, randomBytes(5_000_000));
    await page.getByRole("button", { name: "Save" }).click();
    await expect
      .poll(entry(page, "photo").errors)
      .toEqual([expect.stringMatching(/The file was not saved.*Too big/)]);
    expect(await stored()).toEqual({ name: "Renamed", photo: null });
    expect(await entry(page, "photo").states()).toEqual(["changed", "invalid"]);
  });

  test("the text plugin edits a blob as UTF-8", async () => {
    const { page, stored } = await start({ models: { Item: { columns: { photo: { plugin: "text" } } } } });
    await entry(page, "photo").input.fill("naïve");
    await save(page);
    expect((await stored()).photo.toString()).toBe("naïve");
    await page.reload();
    expect(await entry(page, "photo").input.inputValue()).toBe("naïve");
  });
});
