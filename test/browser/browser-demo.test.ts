import { afterAll, beforeAll, expect, test } from "vitest";
import { createDemo } from "../../src/cli/demo/create-demo.js";
import { createGateway } from "../../src/index.js";
import { accessibilityFaults, useChromium } from "./chromium.js";
import { cell, press } from "./grid.js";
import { entry } from "./site.js";

const openPage = useChromium();
let gateway: Awaited<ReturnType<typeof createGateway>>;
let prints: string;

beforeAll(async () => {
  gateway = await createGateway({ ...createDemo(), logLevel: "silent" });
  prints = new URL("/#/Print?sort=title", (await gateway.listen({ port: 0 })).url).href;
});
afterAll(() => gateway.close());

test.each([
  ["light", 1400],
  ["dark", 1400],
  ["light", 390],
] as const)("the demo has no fault of accessibility in %s, %i pixels wide", async (colorScheme, width) => {
  const page = await openPage(prints, {
    colorScheme,
    viewport: { width, height: 800 },
    hasTouch: width < 500,
  });
  await expect
    .poll(() =>
      cell(page, 1, 3)
        .locator("img")
        .evaluate((image: HTMLImageElement) => image.naturalWidth),
    )
    .toBeGreaterThan(0);
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  await press(page, "Filter");
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.keyboard.press("Escape");

  await cell(page, 1, 0).getByLabel("Open the row").click();
  await entry(page, "salePrice").input.fill("9999");
  await expect.poll(entry(page, "price").errors).toEqual(["The sale price must be below the price."]);
  expect(await page.locator("legend").allTextContents()).toEqual(["Artwork", "In the shop"]);
  expect(await accessibilityFaults(page)).toEqual([]);
  const { x, width: drawn } = await page.getByRole("button", { name: "Save" }).boundingBox();
  expect(x + drawn).toBeLessThan(width);
});

test("on a phone the models are behind a button", async () => {
  const page = await openPage(prints, { viewport: { width: 390, height: 800 }, hasTouch: true });
  await page.getByRole("button", { name: "Models" }).tap();
  await page.getByRole("navigation").getByRole("link", { name: "Studios" }).tap();
  await page.getByRole("heading", { name: "Studios" }).waitFor();
  expect(await page.getByRole("navigation").isVisible()).toBe(false);
});

test("a chosen theme wins over the system's, and is kept", async () => {
  const page = await openPage(prints, { colorScheme: "light" });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await press(page, "Theme");
  await page.getByRole("menuitem", { name: "Dark" }).click();
  await page.reload();
  await expect.poll(background).toBe("rgb(23, 24, 28)");
});
