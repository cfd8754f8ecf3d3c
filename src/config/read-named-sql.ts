import { RowgateError } from "../errors/rowgate-error.js";
import { parseNamedSql, type NamedSql } from "../sql/named-sql.js";
import { configurationError } from "./configuration-error.js";
import { graphqlNameRule, isGraphqlName } from "./graphql-name.js";

/** Parses the SQL of the query or statement at `path`, which any error then names. */
export function readNamedSql(text: string, path: readonly string[]): NamedSql {
  try {
    const sql = parseNamedSql(text);
    const misnamed = sql.parameters.find(({ name }) => !isGraphqlName(name));
    if (!misnamed) return sql;
    throw new RowgateError(
      "BAD_CONFIGURATION",
      `##${misnamed.name} cannot be a GraphQL name: ${graphqlNameRule}.`,
    );
  } catch (error) {
    throw error instanceof RowgateError ? configurationError([...path, "sql"], error.message) : error;
  }
}
