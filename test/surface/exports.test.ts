import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.entries<any>(manifest.exports)
  .filter(([, target]) => target.types)
  .map(([path, target]) => ({
    name: `rowgate${path.slice(1)}`,
    source: resolve(target.types),
  }));

const program = ts.createProgram(
  entries.map(({ source }) => source),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, types: ["node"] },
);
const checker = program.getTypeChecker();

function isOursAndPublic({ declarations = [], name }: ts.Symbol): boolean {
  return (
    !/^(#|__@)/.test(name) &&
    declarations.some(
      (declaration) =>
        !declaration.getSourceFile().fileName.includes("node_modules") &&
        !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier),
    )
  );
}

function membersOf(type: ts.Type): string[] {
  if (type.isUnion() && type.types.every((part) => part.isStringLiteral())) {
    return type.types.map((part) => JSON.stringify(part.value));
  }
  return type
    .getProperties()
    .filter(isOursAndPublic)
    .map(({ name, flags }) => name + (flags & ts.SymbolFlags.Optional ? "?" : ""));
}

function describeExport(exported: ts.Symbol): string[] {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  const isType = symbol.flags & ts.SymbolFlags.Type;
  const kind = symbol.flags & ts.SymbolFlags.Class ? "class" : isType ? "type" : "value";
  const members = isType ? membersOf(checker.getDeclaredTypeOfSymbol(symbol)) : [];
  return [`${kind} ${exported.name}`, ...members.sort().map((member) => `  ${member}`)];
}

const exportsOf = (source: string) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(source)));

test.each(entries)("what $name exports", async ({ name, source }) => {
  const sorted = exportsOf(source).toSorted((left, right) => (left.name < right.name ? -1 : 1));
  await expect(`${sorted.flatMap(describeExport).join("\n")}\n`).toMatchFileSnapshot(
    `snapshots/exports-${name.replace("/", "-")}.txt`,
  );
});
