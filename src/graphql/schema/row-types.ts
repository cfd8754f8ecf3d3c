import { isNode, type ModelView } from "../../access/role-view.js";
import type { Column, Relation } from "../../catalog/model.js";
import type { RowSelection } from "../../reads/row-selection.js";
import { planRow } from "../plan/plan-row.js";
import { blobField } from "../blobs/blob-type.js";
import { connectionArguments, connectionType, planConnection } from "./connection-types.js";
import type { Definitions, FieldSpec } from "./definitions.js";
import { readableColumns, relationsOf } from "./filter-types.js";
import { valueType } from "./scalars.js";

const nodeId: FieldSpec = {
  type: "ID!",
  description: "Names this row among all rows, for `node` and for a client's cache.",
  plan: (_field, row: RowSelection) => ({ get: row.nodeId(1), bytes: 40 }),
};

export function nodeInterface(definitions: Definitions): string {
  return definitions.interface("Node", { description: "A row that has a key." }, { nodeId });
}

export function rowType(definitions: Definitions, view: ModelView): string {
  const { model } = view;
  const interfaces = isNode(view) ? [nodeInterface(definitions)] : [];
  return definitions.object(model.name, { description: model.description, interfaces }, () => {
    const fields: Record<string, FieldSpec> = interfaces.length > 0 ? { nodeId } : {};
    for (const column of readableColumns(view)) fields[column.name] = columnField(definitions, view, column);
    for (const [relation, target] of relationsOf(definitions, view)) {
      fields[relation.name] = (relation.kind === "children" ? toManyField : toOneField)(
        definitions,
        relation,
        target,
      );
    }
    return fields;
  });
}

function columnField(definitions: Definitions, view: ModelView, column: Column): FieldSpec {
  const field: FieldSpec =
    column.type.kind === "Blob"
      ? blobField(definitions, view, column)
      : {
          type: valueType(definitions, column.type),
          plan: (_field, row: RowSelection) => ({ get: row.value(column) }),
        };
  return {
    ...field,
    type: field.type + (column.nullable ? "" : "!"),
    description: column.holder.description,
  };
}

function toOneField(definitions: Definitions, relation: Relation, target: ModelView): FieldSpec {
  return {
    type: rowType(definitions, target),
    plan: (field, row: RowSelection) => {
      const related = row.related(relation);
      return { get: related.get, object: planRow(field, related.target) };
    },
  };
}

function toManyField(definitions: Definitions, relation: Relation, target: ModelView): FieldSpec {
  return {
    type: `${connectionType(definitions, target)}!`,
    args: connectionArguments(definitions, target),
    plan: (field, row: RowSelection) => {
      const { plan, object } = planConnection(field, target.model);
      return { get: row.children(relation, plan), object };
    },
  };
}
