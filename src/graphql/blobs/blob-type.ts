import { isUtf8 } from "node:buffer";
import { GraphQLSafeInt } from "graphql-scalars";
import { isNode, type ModelView } from "../../access/role-view.js";
import { encodeBlobId, type BlobAddress } from "../../blobs/blob-address.js";
import { checkCount } from "../../blobs/blob-op.js";
import { blobUrl } from "../../blobs/blob-url.js";
import type { Column } from "../../catalog/model.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { detectMimeType, sniffLength } from "../../formats/mime-type.js";
import { RowSelection, type Getter } from "../../reads/row-selection.js";
import type { Selection, Row } from "../../reads/selection.js";
import type { ObjectPlan } from "../plan/object-plan.js";
import { newSelection } from "../plan/plan-row.js";
import type { SelectedField, PlanField } from "../plan/planner.js";
import type { RequestState } from "../request/request-state.js";
import type { Definitions, FieldSpec, FieldSpecs } from "../schema/definitions.js";
import { valueType } from "../schema/scalars.js";
import { planContent, type BlobScope, type Content } from "./plan-content.js";

/** The field of a blob column. The caller adds `!` to its `type` if the column is not nullable. */
export function blobField(definitions: Definitions, _view: ModelView, column: Column): FieldSpec {
  return {
    type: blobType(definitions),
    plan: (field, row: RowSelection) => {
      const length = row.blobLength(column);
      return {
        get: (cells: Row) => (length(cells) === null ? null : cells),
        object: field.select({ row, column }),
      };
    },
  };
}

/** How to fetch a `Blob` that is not reached through its row. */
export interface BlobPlan {
  readonly selection: Selection;
  readonly object: ObjectPlan;
  readonly length: Getter<number | null>;
}

export function planBlob(field: SelectedField, { model, column }: BlobAddress): BlobPlan {
  const selection = newSelection(field.planner, model);
  const row = new RowSelection(selection);
  const object = field.select({ row, column });
  selection.overhead += object.overhead;
  return { selection, object, length: row.blobLength(column) };
}

export function blobType(definitions: Definitions): string {
  const description = "The bytes of a cell. They are loaded only as far as the selected fields need them.";
  return definitions.object("Blob", { description }, () => blobFields(definitions));
}

function blobFields(definitions: Definitions): FieldSpecs {
  const { backend } = definitions;
  const safeInt = `${definitions.scalar(GraphQLSafeInt)}!`;
  // Reading one byte more than the limit reveals a read that exceeds it.
  const maxReadBytes = backend.limits.maxBlobReadBytes + 1;
  const content =
    (describe: (field: SelectedField, scope: BlobScope) => Content, bytes = 0): PlanField<BlobScope, Row> =>
    (field, scope) => ({ get: planContent(backend, scope, describe(field, scope)), bytes });
  return {
    id: {
      type: "ID!",
      description: "Names the cell, and stays the same when its bytes change.",
      plan: (field, scope: BlobScope) => ({ get: planId(field, scope), bytes: 50 }),
    },
    length: {
      type: safeInt,
      description: "In bytes.",
      plan: (_field, { row, column }: BlobScope) => ({ get: row.blobLength(column), bytes: 8 }),
    },
    read: {
      type: `${valueType(definitions, { kind: "Binary" })}!`,
      description:
        "At most `size` bytes from `offset`: fewer at the end, none past it, and the rest without `size`.",
      args: { offset: { type: safeInt, defaultValue: 0 }, size: { type: "Int" } },
      plan: content((field) => {
        const argumentsOf = field.arguments<{ offset: number; size?: number | null }>();
        const partOf: Content["partOf"] = (variables) => {
          const { offset, size } = argumentsOf(variables);
          checkCount("offset", offset);
          checkCount("size", size);
          return { offset, size: Math.min(size ?? maxReadBytes, maxReadBytes) };
        };
        return { partOf, growth: 4 / 3, present: (bytes) => bytes.toString("base64") };
      }),
    },
    text: {
      type: "String!",
      description: "All the bytes, read as UTF-8.",
      plan: content((_field, scope) => ({
        partOf: () => ({ offset: 0, size: maxReadBytes }),
        growth: 1,
        present: (bytes) => (isUtf8(bytes) ? bytes.toString() : notText(scope)),
      })),
    },
    mimeType: {
      type: "String!",
      description: "The media type that the first bytes show.",
      plan: content(
        () => ({ partOf: () => ({ offset: 0, size: sniffLength }), present: detectMimeType }),
        20,
      ),
    },
    sha256: {
      type: "String!",
      description: "In hexadecimal. In quotes, it is the ETag of `url`.",
      plan: content(() => ({ partOf: () => "digest", present: (bytes) => bytes.toString("hex") }), 66),
    },
    url: {
      type: "String!",
      description: "Serves the bytes, with ranges. Where access rules apply it is signed, and soon expires.",
      plan: (field, scope: BlobScope) => {
        const idOf = planId(field, scope);
        const get = (cells: Row, { caller, origin }: RequestState): string =>
          blobUrl(caller, scope.row.model, idOf(cells), origin.baseUrl);
        return { get, bytes: 200 };
      },
    },
  };
}

function planId({ planner, definition }: SelectedField, { row, column }: BlobScope): Getter<string> {
  const { name, key, rowName } = row.model;
  if (isNode(planner.view.models.get(name))) {
    const nodeId = row.nodeId();
    return (cells) => encodeBlobId(column, nodeId(cells));
  }
  const [code, cause] =
    rowName !== undefined
      ? (["FORBIDDEN", `you may not read the key of ${name}`] as const)
      : ([
          "BAD_INPUT",
          key.length > 0
            ? "a named query's rows cannot be found again"
            : `${name} has no key, unless one is configured`,
        ] as const);
  return () => {
    throw new RowgateError(
      code,
      `${name}.${column.name} has no ${definition.name}, as ${cause}. Use read or text.`,
    );
  };
}

function notText({ row, column }: BlobScope): RowgateError {
  return new RowgateError(
    "BAD_STORED_VALUE",
    `${row.model.name}.${column.name} is not UTF-8 text in this row. Use read.`,
  );
}
