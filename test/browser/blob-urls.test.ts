import { expect, onTestFinished, test } from "vitest";
import { png, serveStorage, storages } from "../blobs/storages.js";
import { useChromium } from "./chromium.js";

const openPage = useChromium();
const script = "<script>localStorage.ran = 'yes'</script>";

test("stored pictures show in <img>, and stored pages are saved and not run", async () => {
  const served = await serveStorage(storages[0]);
  onTestFinished(() => served.close());
  const drawing = await served.add(
    `<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7">${script}</svg>`,
  );
  const [picture, html] = [await served.add(png), await served.add(`<!doctype html>${script}`)];
  const page = await openPage(new URL("/healthz", served.url).href);

  const widthOf = (url: string) =>
    page.evaluate(async (src) => {
      const image = Object.assign(new Image(), { src });
      await image.decode();
      return image.naturalWidth;
    }, url);
  expect([await widthOf(picture.url), await widthOf(drawing.url)]).toEqual([1, 7]);

  for (const { url } of [drawing, html]) {
    await Promise.all([page.waitForEvent("download"), page.evaluate((href) => location.assign(href), url)]);
  }
  expect(await page.evaluate(() => localStorage.ran)).toBeUndefined();
});
