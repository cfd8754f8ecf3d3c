import { JsonText } from "../../../values/json-text.js";
import { fileError } from "../file-error.js";
import { checkVersion } from "../format-version.js";
import type { Field, FileRow, Table } from "../row-file.js";
import { countLines } from "../text/count-lines.js";
import type { Text } from "../text/open-text.js";
import { scanText } from "../text/scan-text.js";
import { JsonScanner, type JsonRow } from "./json-scanner.js";
import { splitJson, unquote } from "./split-json.js";

const versionKey = "$rowgate";
/** The most columns that a file may have. A table cannot have more in either engine. */
const maxColumns = 2000;

/** The columns are all the keys that any row has, so the whole file is read once to find them. */
export async function readJson(text: Text, presumed: "json" | "ndjson"): Promise<Table> {
  const positions = new Map<string, number>();
  const scan = (): AsyncIterable<JsonRow[]> => scanText(text.chunks(), new JsonScanner());
  for await (const rows of scan()) {
    for (const row of rows) {
      const object = parseRow(row);
      if (isMark(object)) checkVersion(JSON.stringify(object[versionKey]), row.line);
      else if (Object.keys(object).some((key) => !positions.has(key))) addColumns(row, positions);
    }
  }
  return {
    format: /^\s*\[/.test(text.sample) ? "json" : /^\s*\{/.test(text.sample) ? "ndjson" : presumed,
    columns: [...positions.keys()].map((name) => ({ name })),
    async *batches() {
      for await (const rows of scan()) yield rows.flatMap((row) => placeFields(row, positions) ?? []);
    },
  };
}

function isMark(object: Record<string, unknown>): boolean {
  return versionKey in object && Object.keys(object).length === 1;
}

function parseRow({ text, line }: JsonRow): Record<string, unknown> {
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? 0);
    const cause = message.replace(/ in JSON at position[^]*|, (?:\.\.\.)?"[^]*/, "");
    const place = {
      line: line + countLines(text.slice(0, position)),
      value: text.slice(Math.max(0, position - 60)),
    };
    throw fileError(`The JSON is malformed: ${cause}.`, place);
  }
}

/** Adds a row's keys in the order of its text. A parsed object would move numeric keys to the front. */
function addColumns({ text, line }: JsonRow, positions: Map<string, number>): void {
  for (const [index, part] of splitJson(text).entries()) {
    if (index % 2 === 0 && !positions.has(unquote(part))) positions.set(unquote(part), positions.size);
  }
  if (positions.size > maxColumns)
    throw fileError(`The rows have more than ${maxColumns} different keys.`, { line });
}

function placeFields({ text, line }: JsonRow, positions: ReadonlyMap<string, number>): FileRow | undefined {
  const fields = new Array<Field>(positions.size).fill(undefined);
  const parts = splitJson(text);
  let fault: string | undefined;
  for (let index = 0; index < parts.length; index += 2) {
    const [key, value] = [unquote(parts[index] ?? ""), parts[index + 1] ?? ""];
    if (key === versionKey && parts.length === 2) return undefined;
    const position = positions.get(key);
    if (position === undefined) throw fileError("The file changed while it was being read.", { line });
    if (fields[position] !== undefined) fault ??= `The row has the key ${JSON.stringify(key)} twice.`;
    fields[position] = value === "null" ? null : value.startsWith('"') ? unquote(value) : new JsonText(value);
  }
  return { line, fields, fault };
}
