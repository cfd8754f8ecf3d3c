import { RowgateError } from "../../../errors/rowgate-error.js";
import type { Sql } from "../../../sql/sql.js";

/** The text from the first keyword on. Block comments nest. */
function fromFirstWord(text: string): string {
  const tokens = /\/\*|\*\/|--|[^\s;]/g;
  const restOfLine = /[^\n\r]*/y;
  let depth = 0;
  for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
    if (token[0] === "/*") depth++;
    else if (depth > 0) depth -= token[0] === "*/" ? 1 : 0;
    else if (token[0] !== "--") return text.slice(token.index);
    else {
      restOfLine.lastIndex = tokens.lastIndex;
      restOfLine.test(text);
      tokens.lastIndex = restOfLine.lastIndex;
    }
  }
  return "";
}

const control = /^(abort|begin|commit|copy|end|prepare|release|rollback|savepoint|start)\b/i;
const sessionChange = /^(deallocate|declare|listen|reset|set(?!\s+(local|constraints)\b))\b/i;

/** For the operator's own SQL. The protocol itself allows only one statement at a time. */
export function refuseTransactionControl(statement: Sql): void {
  const word = control.exec(fromFirstWord(statement.text))?.[0];
  if (word === undefined) return;
  const message = `${word.toUpperCase()} cannot be used here: Rowgate begins and ends the transaction itself.`;
  throw new RowgateError("BAD_CONFIGURATION", message);
}

/** Whether the statement would leave something behind for the connection's next user. */
export function changesSession(statement: Sql): boolean {
  return sessionChange.test(fromFirstWord(statement.text));
}
