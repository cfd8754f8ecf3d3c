import { inheritedNames } from "../config/graphql-name.js";
import { scalarNames } from "../values/value-type.js";
import { valueFilterNames } from "./generated-names.js";

// These lists are public: a name added here would rename the table or column of someone who uses it.

const scalarTypes = scalarNames.flatMap((name) => [name, ...Object.values(valueFilterNames(name))]);

export const reservedTypeNames: ReadonlySet<string> = new Set([
  ...["Query", "Mutation", "Subscription", "ID", "SafeInt", "PointInput", ...scalarTypes],
  ...["Node", "PageInfo", "Direction", "ChangeKind"],
  ...["Edit", "EditError", "EditErrorCode", "EditsPayload", "DeletePayload", "CountPayload"],
  ...["BlobPayload", "WriteBlobInput", "ReplaceBlobInput"],
  ...["DataModel", "DataModelAccess", "ValueSet", "Holder", "HolderAttribute", "HolderGroup", "HolderSource"],
  ...["DataModelRelation", "HolderEnumValue"],
]);

export const reservedQueryNames: ReadonlySet<string> = new Set([
  ...["node", "blob", "dataModel", "dataModels"],
  ...inheritedNames,
]);

export const reservedMutationNames: ReadonlySet<string> = new Set(["applyEdits", "writeBlob", "replaceBlob"]);

export const reservedEnumValueNames: ReadonlySet<string> = new Set([
  "true",
  "false",
  "null",
  ...inheritedNames,
]);

/** A field is also a member of its model's filter, and a value of its `ColumnName` enum. */
export const reservedFieldNames: ReadonlySet<string> = new Set([
  ...["nodeId", "and", "or", "not"],
  ...reservedEnumValueNames,
]);
