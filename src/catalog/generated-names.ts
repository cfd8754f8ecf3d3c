const typeSuffixes = {
  connection: "Connection",
  edge: "Edge",
  filter: "Filter",
  listFilter: "ListFilter",
  orderBy: "OrderBy",
  aggregate: "Aggregate",
  sumValues: "SumValues",
  avgValues: "AvgValues",
  boundValues: "BoundValues",
  columnName: "ColumnName",
  keyInput: "KeyInput",
  createInput: "CreateInput",
  patch: "Patch",
  updateInput: "UpdateInput",
  upsertInput: "UpsertInput",
  deleteInput: "DeleteInput",
  payload: "Payload",
  changeEvent: "ChangeEvent",
} as const;

type GeneratedTypeNames = Readonly<Record<keyof typeof typeSuffixes, string>>;

/** The types that a model brings with it. */
export function generatedTypeNames(modelName: string): GeneratedTypeNames {
  const entries = Object.entries(typeSuffixes).map(([role, suffix]) => [role, modelName + suffix]);
  return Object.fromEntries(entries) as GeneratedTypeNames;
}

type MutationNames = Readonly<
  Record<"create" | "update" | "upsert" | "delete" | "updateWhere" | "deleteWhere", string>
>;

export function mutationNames(modelName: string): MutationNames {
  return {
    create: `create${modelName}`,
    update: `update${modelName}`,
    upsert: `upsert${modelName}`,
    delete: `delete${modelName}`,
    updateWhere: `update${modelName}Where`,
    deleteWhere: `delete${modelName}Where`,
  };
}

/** The filter input of a scalar or an enum, and that of a list of it. */
export function valueFilterNames(typeName: string): { readonly single: string; readonly list: string } {
  return { single: `${typeName}Filter`, list: `${typeName}ListFilter` };
}
