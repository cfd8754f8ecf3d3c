import { existsSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { pages } from "./pages.js";

/** As GitHub makes them, with a number after a heading that is repeated. */
function anchorsOf(prose: string): string[] {
  const slugs = [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replaceAll(/\]\(.*?\)|[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, index) => {
    const earlier = slugs.slice(0, index).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

function relativeLinks(prose: string): string[] {
  const links = prose
    .replaceAll(/`[^`\n]*`/g, "")
    .matchAll(/(?:\]\(|^\[.+\]: |\b(?:src|href)=")([^\s)"]+)/gm);
  return [...links].map(([, link]) => link).filter((link) => !/^[a-z]+:/.test(link));
}

function resolves(from: string, link: string): boolean {
  const [file, anchor] = link.split("#").map(decodeURIComponent);
  const target = file ? posix.join(posix.dirname(from), file) : from;
  if (target.startsWith("..") || !existsSync(target)) return false;
  const page = pages.find(({ path }) => path === target);
  return anchor === undefined || page === undefined || anchorsOf(page.prose).includes(anchor);
}

test.each(pages)("the links of $path lead somewhere", ({ path, prose }) => {
  expect(relativeLinks(prose).filter((link) => !resolves(path, link))).toEqual([]);
});
