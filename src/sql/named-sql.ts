import { RowgateError } from "../errors/rowgate-error.js";
import { suggest } from "../errors/suggest.js";
import type { ValueType } from "../values/value-type.js";
import { parameterTypes } from "./parameter-types.js";
import { splitStatement } from "./split-statement.js";
import { empty, join, trusted, type Sql } from "./sql.js";

interface SqlParameter {
  readonly name: string;
  readonly type: ValueType;
  readonly nullable: boolean;
}

/** One statement with libgda's `##name::type` and `##name::type::null` marks. */
export interface NamedSql {
  /** Each once, in the order of first use. */
  readonly parameters: readonly SqlParameter[];
  /** Has no comment and no final semicolon. `bindParameter` is called for each mark. */
  render(bindParameter: (parameter: SqlParameter) => Sql): Sql;
}

function fail(problem: string): RowgateError {
  return new RowgateError("BAD_CONFIGURATION", problem);
}

function readMark(mark: string): SqlParameter {
  if (!mark.startsWith("##")) throw fail(`Nothing would fill ${mark}. Write a parameter as ##name::type.`);
  const [name = "", typeName, nullMark] = mark.slice(2).split("::");
  if (typeName === undefined) throw fail(`${mark} has no type. Write it as in ${mark}::string.`);
  const kind = parameterTypes.get(typeName.toLowerCase());
  if (!kind)
    throw fail(`${mark} has an unknown type.${suggest(typeName.toLowerCase(), parameterTypes.keys())}`);
  return { name, type: { kind }, nullable: nullMark !== undefined };
}

export function parseNamedSql(text: string): NamedSql {
  const parameters = new Map<string, SqlParameter>();
  // `?` is an operator in PostgreSQL.
  const parts = splitStatement(text, (mark) => !mark.startsWith("?"), fail).map((part) => {
    if (typeof part === "string") return { fragment: trusted(part) };
    const read = readMark(part.text);
    const parameter = parameters.get(read.name) ?? read;
    if (parameter.type.kind !== read.type.kind || parameter.nullable !== read.nullable) {
      throw fail(
        `##${read.name} is declared in two ways. Give it the same type, and ::null or not, each time.`,
      );
    }
    parameters.set(read.name, parameter);
    return { parameter };
  });
  return {
    parameters: [...parameters.values()],
    render: (bindParameter) =>
      join(
        parts.map((part) => part.fragment ?? bindParameter(part.parameter)),
        empty,
      ),
  };
}
