import type { TableChange } from "../../feed.js";

/** The version is that of the payloads, which are a `TableChange` as JSON, or one of the two words below. */
export const channel = "rowgate_v1";

/** Sent by an instance that has gained its first subscriber. */
export const hello = "hello";

/** Sent by an instance that may have failed to publish a write. */
export const missedAll = "missed";

/** PostgreSQL refuses a payload of 8,000 bytes. */
export const maxPayloadBytes = 7900;

/** `serial` keeps apart equal payloads of one transaction, which PostgreSQL would send only once. */
export function writePayload(change: TableChange, serial: number): string {
  const forms = [change, { ...change, changed: undefined }];
  for (const form of forms) {
    const payload = JSON.stringify({ ...form, serial });
    if (Buffer.byteLength(payload) <= maxPayloadBytes) return payload;
  }
  return JSON.stringify({ table: change.table, kind: "reset" });
}

/** Anybody who can connect can notify, so what is not a change is passed over. */
export function readPayload(payload: string): TableChange | undefined {
  let parsed: unknown;
  try {
    parsed = JSON.parse(payload);
  } catch {
    return undefined;
  }
  const { table, kind, key, changed } = fieldsOf(parsed);
  const { schema, name } = fieldsOf(table);
  if (typeof schema !== "string" || typeof name !== "string") return undefined;
  const isRow = kind === "insert" || kind === "update" || kind === "delete";
  if (!isRow) return { table: { schema, name }, kind: "reset" };
  const cells = Object.entries(fieldsOf(key)).filter(
    (entry): entry is [string, string | null] => typeof entry[1] === "string" || entry[1] === null,
  );
  return {
    table: { schema, name },
    kind,
    key: Object.fromEntries(cells),
    changed: Array.isArray(changed) ? changed.filter((column) => typeof column === "string") : undefined,
  };
}

function fieldsOf(value: unknown): Partial<Record<string, unknown>> {
  return typeof value === "object" && value !== null ? value : {};
}
