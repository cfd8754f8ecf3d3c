import { getOperationAST, getVariableValues, GraphQLError, type DocumentNode } from "graphql";
import type { Caller } from "../../backend/caller.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import type { Variables } from "../../reads/reader.js";
import { buildSchema } from "../build-schema.js";
import type { Operation } from "../plan/operation-plan.js";
import { checkedDocument } from "./documents.js";
import { checkRepeats } from "./repeated-variables.js";
import { normalizeVariables } from "./variables.js";

export interface GraphqlParams {
  readonly query: string;
  readonly operationName?: string | null;
  readonly variables?: Variables | null;
}

export interface PreparedRequest extends Operation {
  readonly document: DocumentNode;
  /** As an executor takes them: checked for depth, and not yet coerced. */
  readonly variables: Variables;
}

/** Checks a request against the limits, and parses and validates its document. It throws if the request cannot run. */
export function prepareRequest({ backend, view }: Caller, params: GraphqlParams): PreparedRequest {
  const schema = buildSchema(backend, view);
  const { document, fragments, repeats } = checkedDocument(schema, params.query, backend.limits);
  const operation = getOperationAST(document, params.operationName);
  if (!operation) {
    const problem = params.operationName
      ? `The document has no operation named "${params.operationName}".`
      : "The document holds several operations, or none. Name one with operationName.";
    throw new GraphQLError(problem);
  }
  if (!schema.getRootType(operation.operation)) {
    throw new RowgateError("FORBIDDEN", `No ${operation.operation} is open to you here.`);
  }
  const variables = normalizeVariables(schema, operation, params.variables ?? {}, backend.limits);
  if (repeats.size > 0) checkRepeats(repeats, operation, variables, backend.limits);
  return { schema, document, fragments, operation, variables };
}

export function coerceVariables({
  schema,
  operation,
  variables,
}: PreparedRequest): ReturnType<typeof getVariableValues> {
  return getVariableValues(schema, operation.variableDefinitions ?? [], variables, { maxErrors: 20 });
}
