// All that Rowgate uses of the graphql package beyond its public API. A minor release may change any of it,
// so package.json allows only patch releases, and test/graphql/internals.test.ts checks each part.
import type {
  FieldNode,
  FragmentDefinitionNode,
  GraphQLObjectType,
  GraphQLSchema,
  Lexer,
  SelectionSetNode,
  Token,
} from "graphql";
import { collectFields as internalCollectFields } from "graphql/execution/collectFields.js";

/**
 * The specification's CollectFields: a selection's fields by response key, in order, after fragments, `@skip`
 * and `@include`. It is the executor's own function, so that a plan holds exactly the fields that are executed.
 */
export const collectFields: (
  schema: GraphQLSchema,
  fragments: Readonly<Record<string, FragmentDefinitionNode>>,
  variables: Readonly<Record<string, unknown>>,
  type: GraphQLObjectType,
  selectionSet: SelectionSetNode,
) => ReadonlyMap<string, readonly FieldNode[]> = internalCollectFields;

/** The lexer's next token. Its read-only link to the one before is cut, or it would keep them all in memory. */
export function advanceAndForget(lexer: Lexer): Token {
  const token = lexer.advance();
  (token as { prev: Token | null }).prev = null;
  return token;
}
