import { sql, type Sql } from "../../../sql/sql.js";
import type { Session } from "../../session.js";

/** The rows of a catalog query as objects. An oid comes as a string. */
export async function selectObjects<Row>(session: Session, query: Sql): Promise<Row[]> {
  const rows = await session.rows(sql`select pg_catalog.to_json(found) from (${query}) as found`);
  return rows.map(([text]) => JSON.parse(String(text)) as Row);
}
