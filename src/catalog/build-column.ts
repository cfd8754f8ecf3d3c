import { Holder } from "../sets/holder.js";
import type { HolderSource } from "../sets/source.js";
import { fitValue, formatText, parseText, parseValue } from "../values/codecs.js";
import { ValueError } from "../values/value-error.js";
import type { Value, ValueType } from "../values/value-type.js";
import type { ColumnDraft } from "./draft-model.js";
import type { Column } from "./model.js";
import { enumOf } from "./name-enums.js";
import type { ColumnInfo } from "./table-info.js";

interface ColumnContext {
  /** The declared type, with an enum under its GraphQL names. */
  readonly declared: ValueType;
  /** Whether the column is part of a key or a relation, and so must be compared. */
  readonly compared: boolean;
  readonly source?: HolderSource;
}

function typeOf({ settings }: ColumnDraft, { declared, compared }: ColumnContext): ValueType {
  const type =
    settings.type === undefined || settings.type === declared.kind ? declared : { kind: settings.type };
  if (type.kind === "List" && type.item.kind === "Blob") return { kind: "List", item: { kind: "Binary" } };
  return type.kind === "Blob" && compared ? { kind: "Binary" } : type;
}

function nameLabels(type: ValueType, stored: unknown): unknown {
  if (Array.isArray(stored)) return stored.map((item) => nameLabels(type, item));
  return enumOf(type)?.values.find(({ label }) => label === stored)?.name ?? stored;
}

/** The constant default as the served type has it. One that this type cannot carry is left to the database. */
function defaultOf(info: ColumnInfo, type: ValueType): Value | undefined {
  const stored = info.default?.value;
  if (stored === undefined) return undefined;
  try {
    const sameForm = type.kind === info.type.kind || type.kind === "Binary";
    const value = sameForm
      ? parseValue(type, nameLabels(type, stored))
      : parseText(type, formatText(info.type, stored));
    return fitValue(type, value);
  } catch (error) {
    if (error instanceof ValueError) return undefined;
    throw error;
  }
}

export function buildColumn(draft: ColumnDraft, context: ColumnContext): Column {
  const { name, info, settings } = draft;
  const type = typeOf(draft, context);
  const nullable = settings.nullable ?? info.nullable;
  const constant = defaultOf(info, type);
  const holder = new Holder({
    id: name,
    type,
    title: settings.title ?? draft.title,
    description: settings.description ?? info.comment,
    nullable,
    default: constant,
    databaseDefault: info.default !== undefined && constant === undefined,
    readOnly: info.generated || settings.readOnly,
    hidden: settings.hidden,
    plugin: settings.plugin,
    source: context.source,
  });
  return { name, info, type, nullable, holder, validate: settings.validate };
}

/** The engine's row address, under a name that no field can have. */
export function rowAddressColumn(info: ColumnInfo): Column {
  const draft = { name: "__rowAddress", title: "Row address", words: [], info, settings: { readOnly: true } };
  return buildColumn(draft, { declared: info.type, compared: true });
}
