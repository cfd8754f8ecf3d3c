import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { expect, test } from "vitest";
import { sqlite } from "../support/engines.js";
import { useChromium } from "./chromium.js";
import { entry, save, startSite } from "./site.js";

const openPage = useChromium();

test("the served script is one file of under 60 kB gzipped", async () => {
  const { root } = await startSite(sqlite);
  const script = await (await fetch(`${root}rowgate/form.js`)).text();
  expect(script).not.toMatch(/\bimport\s*[({"]/);
  expect(gzipSync(script).length).toBeLessThan(60_000);
});

test("it can be imported where there is no page, as a server that renders React does", async () => {
  const name = "rowgate/form";
  expect(Object.keys(await import(name)).sort()).toEqual(["RowgateForm", "registerPlugin"]);
});

test("it works in React, from the package's exports", async () => {
  const [{ output }] = (await build({
    configFile: false,
    logLevel: "warn",
    define: { "process.env.NODE_ENV": '"development"' },
    build: {
      write: false,
      minify: false,
      lib: { entry: join(import.meta.dirname, "react-page.js"), formats: ["es"] },
    },
  })) as any;
  const site = await startSite(sqlite);
  site.app.get("/react.js", (_request, response) => response.type("js").send(output[0].code));
  const page = await openPage(site.page(`<div id="root"></div>`, "/react.js"));

  await entry(page, "note").input.fill("from React");
  await page.getByText("Changed: note").waitFor();
  await save(page);
  expect(await site.database.query("select note from item where id = 1")).toEqual([{ note: "from React" }]);
  await page.getByRole("button", { name: "Next" }).click();
  await expect.poll(() => entry(page, "name").input.inputValue()).toBe("Bell");
  await entry(page, "greeting").input.fill("Hello");
  await page.getByText("The set holds Hello").waitFor();
});
