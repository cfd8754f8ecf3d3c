import type { ModelView } from "../../access/role-view.js";
import { generatedTypeNames } from "../../catalog/generated-names.js";
import type { Column } from "../../catalog/model.js";
import type { PagePlan } from "../../reads/page.js";
import type { ValueType } from "../../values/value-type.js";
import type { Definitions, FieldSpec } from "./definitions.js";
import { readableColumns } from "./filter-types.js";
import { valueType } from "./scalars.js";

interface AggregateScope {
  readonly plan: PagePlan;
  readonly aggregate: "sum" | "avg" | "min" | "max";
}

const numbers = new Set<ValueType["kind"]>(["Int", "BigInt", "Numeric", "Float"]);
const bounded = new Set<ValueType["kind"]>([...numbers, "String", "Date", "Time", "DateTime", "Duration"]);

/** Undefined for a model that has nothing to aggregate. */
export function aggregateType(definitions: Definitions, view: ModelView): string | undefined {
  const names = generatedTypeNames(view.model.name);
  const withBounds = readableColumns(view).filter(({ type }) => bounded.has(type.kind));
  const withSums = withBounds.filter(({ type }) => numbers.has(type.kind));
  if (withBounds.length === 0) return undefined;

  const group = (
    aggregate: AggregateScope["aggregate"],
    name: string,
    columns: readonly Column[],
    resultOf: (type: ValueType) => ValueType = (type) => type,
  ): FieldSpec => {
    const fieldOf = (column: Column): FieldSpec => ({
      type: valueType(definitions, resultOf(column.type)),
      plan: (_field, scope: AggregateScope) => ({ get: scope.plan.aggregate(column, scope.aggregate) }),
    });
    const options = { description: "Each is null when no row has a value." };
    definitions.object(name, options, () =>
      Object.fromEntries(columns.map((column) => [column.name, fieldOf(column)])),
    );
    return {
      type: `${name}!`,
      plan: (field, plan: PagePlan) => ({
        get: (page: unknown) => page,
        object: field.select({ plan, aggregate }),
      }),
    };
  };
  return definitions.object(names.aggregate, {}, () => ({
    ...(withSums.length > 0 && {
      sum: group("sum", names.sumValues, withSums, (type) =>
        type.kind === "Int" ? { kind: "BigInt" } : type,
      ),
      avg: group("avg", names.avgValues, withSums, () => ({ kind: "Float" })),
    }),
    min: group("min", names.boundValues, withBounds),
    max: group("max", names.boundValues, withBounds),
  }));
}
