import { parseText } from "../../values/codecs.js";
import { parseExactJson } from "../../values/exact-json.js";
import { apiError } from "../api/api-error.js";
import type { Client, Variables } from "../api/client.js";
import { describeModel, describeQuery } from "../api/models.js";
import { readRow } from "../api/read-rows.js";
import { ParamsSession } from "./params-session.js";
import { RowSession } from "./row-session.js";
import type { Session, SessionHost } from "./session.js";

/** A row's key: its fields by name, or the value of a key that has one field. Either may be given as JSON. */
export type RowKey = Readonly<Record<string, unknown>> | string | number;

export async function openRow(
  client: Client,
  name: string,
  rowKey: RowKey | undefined,
  host: SessionHost,
): Promise<Session> {
  const model = await describeModel(client, name);
  if (rowKey === undefined) return new RowSession(client, model, undefined, host);
  const key = keyFields(model.key, rowKey);
  // An attribute is text, whatever the key's type.
  const typed = model.row.holders
    .filter(({ id }) => model.key.includes(id))
    .map(({ id, type }) => {
      const given = key[id];
      if (given === undefined)
        throw apiError("BAD_INPUT", `The key of ${name} needs ${model.key.join(" and ")}, as a JSON object.`);
      return [id, typeof given === "string" ? parseText(type, given) : given] as const;
    });
  return new RowSession(client, model, await readRow(client, model, Object.fromEntries(typed)), host);
}

export async function openParams(client: Client, name: string, host: SessionHost): Promise<Session> {
  return new ParamsSession(client, await describeQuery(client, name), host);
}

function keyFields([first = ""]: readonly string[], rowKey: RowKey): Variables {
  if (typeof rowKey === "object") return rowKey;
  return typeof rowKey === "string" && /^\{\s*"/.test(rowKey)
    ? (parseExactJson(rowKey) as Variables)
    : { [first]: rowKey };
}
