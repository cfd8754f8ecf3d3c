import type { Catalog } from "./model.js";

/** An object literal. One that holds no other object takes a single line, unless it is a whole setting. */
function literal(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const members = Object.entries(value).map(
    ([key, member]) => `${/^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key)}: ${literal(member, inner)}`,
  );
  if (members.length === 0) return "{}";
  if (indent.length > 2 && Object.values(value).every((member) => typeof member !== "object")) {
    return `{ ${members.join(", ")} }`;
  }
  return `{\n${members.map((member) => `${inner}${member},\n`).join("")}${indent}}`;
}

/** A configuration file that fixes every inferred type and every clashing name as they are now. */
export function pinConfig(catalog: Catalog): string {
  const settings = Object.entries(catalog.pins).filter(([, setting]) => Object.keys(setting).length > 0);
  const comment =
    settings.length === 0
      ? "No name clashes and no type is inferred, so there is nothing to pin."
      : "Save as rowgate.config.mjs, or merge into the configuration that you have.";
  return `// ${comment}\nexport default ${literal(Object.fromEntries(settings), "")};\n`;
}
