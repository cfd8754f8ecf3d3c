import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { generatedTypeNames } from "../../src/catalog/generated-names.js";
import * as reserved from "../../src/catalog/reserved-names.js";

it("lists every reserved name and generated ending in the manual", () => {
  const page = readFileSync(new URL("../../docs/names.md", import.meta.url), "utf8");
  const section = page.slice(page.indexOf("## Reserved names"), page.indexOf("## Choosing names"));
  const names = Object.values(reserved).flatMap((set) =>
    [...set].map((name) => name.replace(/(List)?Filter$/, "")),
  );
  const all = [...names, ...Object.values(generatedTypeNames(""))];
  expect(all.filter((name) => !section.includes(`\`${name}\``))).toEqual([]);
});
