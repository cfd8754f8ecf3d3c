import { basename } from "node:path";
import { z } from "zod/v3";
import { anyText, flag, listOf, oneOf, recordOf, text } from "../../config/schema-parts.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { suggest } from "../../errors/suggest.js";
import { inferColumns } from "../../formats/rows/columns/infer-columns.js";
import { planColumns } from "../../formats/rows/columns/plan-columns.js";
import { openRowFile } from "../../formats/rows/open-row-file.js";
import { readableFormats, type RowFile } from "../../formats/rows/row-file.js";
import { openBytes } from "../../formats/rows/text/file-bytes.js";
import { typeName } from "../../values/codecs.js";
import { itemOf, scalarNames, type ValueType } from "../../values/value-type.js";
import { checkOptions, checkPath } from "../check-options.js";
import type { FileModelOptions } from "../file-model.js";
import type { ColumnTypeName, ModelColumn, OpenModel } from "../model-definition.js";
import { forClients, forOperator, withOptionHint } from "./file-errors.js";
import { distinctNames, fileRows } from "./file-rows.js";
import { fileVersion } from "./file-version.js";

const optionShape = {
  key: listOf(text),
  description: anyText,
  types: recordOf(oneOf(scalarNames)),
  format: oneOf(readableFormats),
  encoding: text,
  separator: text,
  quote: anyText,
  header: z.union([flag, z.number().int().positive()]),
  null: anyText,
  keepSpaces: flag,
  raw: flag,
  decimal: oneOf(["point", "comma"]),
  dateOrder: oneOf(["dmy", "mdy"]),
  bytes: oneOf(["base64", "libgda"]),
} satisfies Record<keyof FileModelOptions, z.ZodTypeAny>;

function columnFor(type: ValueType, description: string | undefined): ModelColumn {
  const item = itemOf(type);
  // A file's own enum is served as its text.
  if (item.kind === "Enum") return { type: item === type ? "String" : "[String]", description };
  return { type: typeName(type) as ColumnTypeName, description };
}

export async function openFile(given: string | URL, options: FileModelOptions): Promise<OpenModel> {
  const path = checkPath(given);
  checkOptions(options, optionShape);
  const { key, description, types: chosen = {}, ...readOptions } = options;
  const open = async (): Promise<RowFile> => openRowFile(await openBytes(path), readOptions);

  const firstVersion = await fileVersion(path);
  if (firstVersion === undefined) throw new RowgateError("BAD_CONFIGURATION", `There is no file at ${path}.`);
  const refuse = (error: unknown): never => {
    throw forOperator(error, path);
  };
  const first = await open().catch(refuse);
  const names = distinctNames(first);
  if (names.length === 0) throw new RowgateError("BAD_CONFIGURATION", `The file ${path} has no columns.`);
  const unknown = Object.keys(chosen).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new RowgateError(
      "BAD_CONFIGURATION",
      `In types: the file has no column "${unknown}".${suggest(unknown, names)}`,
    );
  }
  const found = (await inferColumns(first).catch(refuse)).map((column, position) => {
    const name = names[position] ?? column.name;
    const kind = Object.hasOwn(chosen, name) ? chosen[name] : undefined;
    const isInferred = !kind && !first.columns[position]?.type;
    return { ...column, name, isInferred, ...(kind && { type: { kind }, notice: undefined }) };
  });
  const types = new Map(found.map(({ name, type }) => [name, type]));

  async function* rowsOf(file: RowFile): AsyncIterable<object> {
    const present = distinctNames(file);
    // JSON names a column only where a row has a value in it.
    const lost = file.format.endsWith("json") ? undefined : names.find((name) => !present.includes(name));
    if (lost !== undefined) {
      throw new RowgateError(
        "UNAVAILABLE",
        `The file ${basename(path)} no longer has the column ${JSON.stringify(lost)}. Put it back, or restart Rowgate.`,
      );
    }
    yield* fileRows(
      file,
      (
        await planColumns(
          file,
          present.map((name) => types.get(name)),
        )
      ).readers,
    );
  }

  let isStarting = true;
  return {
    description,
    key,
    columns: Object.fromEntries(
      found.map(({ name, type, title }) => [name, columnFor(type, title === name ? undefined : title)]),
    ),
    order: names,
    inferred: found.filter(({ isInferred }) => isInferred).map(({ name }) => name),
    notices: [...(first.notices ?? []), ...found.flatMap(({ notice }) => notice ?? [])].map(withOptionHint),
    isCopiedAhead: true,
    async version() {
      const version = await fileVersion(path);
      if (version !== undefined) return version;
      throw new RowgateError("UNAVAILABLE", `The file ${basename(path)} is no longer there.`);
    },
    async *rows() {
      const showsAll = isStarting;
      isStarting = false;
      try {
        const isAsInferred = Object.keys(chosen).length === 0 && (await fileVersion(path)) === firstVersion;
        yield* isAsInferred
          ? fileRows(
              first,
              found.map(({ read }) => read),
            )
          : rowsOf(await open());
      } catch (error) {
        throw showsAll ? forOperator(error, path) : forClients(error, path);
      }
    },
  };
}
