import { RowgateError } from "../../../errors/rowgate-error.js";
import { leadingWords } from "../../../sql/lexer.js";
import type { Sql } from "../../../sql/sql.js";

const controls = new Set("abort begin commit copy end prepare release rollback savepoint start".split(" "));
const sessionChanges = new Set(["deallocate", "declare", "listen", "reset"]);

/**
 * Refuses configured SQL that would begin or end a transaction. The protocol allows only one statement, so its
 * first word decides.
 */
export function refuseTransactionControl(statement: Sql): void {
  const [word = ""] = leadingWords(statement.text, "postgres", 1);
  if (!controls.has(word)) return;
  const message = `${word.toUpperCase()} cannot be used here: Rowgate begins and ends the transaction itself.`;
  throw new RowgateError("BAD_CONFIGURATION", message);
}

/** Whether the statement would leave something behind for the connection's next user. */
export function changesSession(statement: Sql): boolean {
  const [first = "", second] = leadingWords(statement.text, "postgres", 2);
  return first === "set" ? second !== "local" && second !== "constraints" : sessionChanges.has(first);
}
