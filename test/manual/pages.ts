import { readdirSync, readFileSync } from "node:fs";

const paths = [
  ...readdirSync("."),
  ...["docs", "examples"].flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`)),
];

const fence = /^( *)```(\w*).*\n([^]*?)^\1```$/gm;

/** Each page of the manual: its fenced blocks, and the text outside them. */
export const pages = paths
  .filter((path) => path.endsWith(".md"))
  .map((path) => {
    const text = readFileSync(path, "utf8");
    const blocks = [...text.matchAll(fence)].map(({ 2: language, 3: code, index }) => {
      const before = text.slice(0, index);
      return { language, code, before, place: `${path}:${before.split("\n").length}` };
    });
    return { path, blocks, prose: text.replaceAll(fence, "") };
  });
