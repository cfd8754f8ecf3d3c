import type { Holder } from "../../sets/holder.js";
import { formatText, parseText } from "../../values/codecs.js";
import { parseExactJson } from "../../values/exact-json.js";
import { itemOf, type ValueType } from "../../values/value-type.js";
import { apiError, messageOf } from "../api/api-error.js";
import type { Variables } from "../api/client.js";
import type { Model, Relation } from "../api/models.js";
import type { RowQuery } from "../api/read-rows.js";
import type { Values } from "../api/row.js";
import { isSortable, searchFilter } from "../api/search-filter.js";
import type { Address, Filter } from "./address.js";

const nullness = { isNull: "is NULL", notNull: "is not NULL" };
const equality = { eq: "=", ne: "≠" };
const order = { gt: ">", gte: "≥", lt: "<", lte: "≤", in: "is one of" };
const text = { icontains: "contains", startsWith: "starts with", endsWith: "ends with", ilike: "is like" };

/** The operators that fit a type, with their words. The first is the likeliest. */
export function operatorsOf(type: ValueType): Readonly<Record<string, string>> {
  if (type.kind === "Blob") return nullness;
  if (type.kind === "String") return { ...text, ...equality, ...order, ...nullness };
  if (type.kind === "List")
    return { contains: "has all of", overlaps: "has any of", ...equality, ...nullness };
  return { ...equality, ...(isSortable(type) && type.kind !== "Boolean" && order), ...nullness };
}

export function takesText(operator: string): boolean {
  return !(operator in nullness);
}

/** The holders that a person sees, and can filter by. */
export function shownHolders(model: Model): Holder[] {
  return model.row.holders.filter(({ id, hidden }) => !hidden && model.readable.includes(id));
}

/** Throws if the filter does not fit the model. */
export function conditionOf(model: Model, { field, operator, text }: Filter): Variables {
  const holder = model.readable.includes(field) ? model.row.get(field) : undefined;
  if (!holder || !Object.hasOwn(operatorsOf(holder.type), operator)) {
    throw apiError("BAD_INPUT", `${model.title} cannot be filtered by "${field} ${operator}".`);
  }
  if (!takesText(operator)) return { [field]: { isNull: operator === "isNull" } };
  const { type, title } = holder;
  const item = itemOf(type);
  const isList = operator === "in" || (type.kind === "List" && !/^\s*[[{]/.test(text));
  try {
    return {
      [field]: {
        [operator]: isList
          ? text.split(",").map((one) => parseText(item, one.trim()))
          : parseText(type, text),
      },
    };
  } catch (error) {
    throw apiError("BAD_INPUT", `${title}: ${messageOf(error)}`);
  }
}

export function rowQueryOf(
  model: Model,
  { filters = [], sorts = [], search = "", params }: Address,
): RowQuery {
  const searched = searchFilter(
    model,
    shownHolders(model).map(({ id }) => id),
    search,
  );
  const conditions = [
    ...filters.map((filter) => conditionOf(model, filter)),
    ...(searched ? [searched] : []),
  ];
  const unsortable = sorts.find(({ field }) => !isSortable(model.row.get(field)?.type));
  if (unsortable) throw apiError("BAD_INPUT", `${model.title} cannot be sorted by "${unsortable.field}".`);
  return {
    where: conditions.length > 0 ? { and: conditions } : undefined,
    orderBy: sorts.map(({ field, descending }) => ({ [field]: descending ? "DESC" : "ASC" })),
    params: params === undefined ? model.params?.values : (parseExactJson(params) as Variables),
  };
}

/** Where a relation of a row leads. Undefined if a NULL links it to nothing. */
export function relatedAddress(model: Model, relation: Relation, values: Values): Address | undefined {
  const filters = relation.fields.flatMap((name, index) => {
    const [type, value] = [model.row.get(name)?.type, values[name] ?? null];
    return type && value !== null
      ? { field: relation.referenced[index] ?? "", operator: "eq", text: formatText(type, value) }
      : [];
  });
  return filters.length === relation.fields.length ? { model: relation.model, filters } : undefined;
}

/** `orderLinesByPrint` is "Order lines by print". */
export function relationTitle({ name }: Relation): string {
  const words = name.replace(/^all(?=[A-Z])/, "").replace(/(?<=[a-z\d])(?=[A-Z])/g, " ");
  return words.charAt(0).toUpperCase() + words.slice(1).toLowerCase();
}
