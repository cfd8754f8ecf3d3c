import { errorInBody, messageOf } from "../../api/api-error.js";
import type { Client } from "../../api/client.js";

export interface ImportReport {
  readonly rows: number;
  readonly created: number;
  readonly updated: number;
  readonly unchanged: number;
  readonly deleted: number;
  readonly columns: readonly { readonly column: string; readonly field: string | null }[];
  readonly notices: readonly string[];
}

export interface ImportFault {
  readonly line: number | null;
  readonly column: string | null;
  readonly value: string | null;
  readonly message: string;
  /** The option that would settle it. */
  readonly option?: string;
}

export type ImportOutcome =
  { readonly report: ImportReport } | { readonly message: string; readonly faults: readonly ImportFault[] };

export async function importFile(
  client: Client,
  modelName: string,
  {
    file,
    options,
    signal,
  }: {
    readonly file: File;
    readonly options: Readonly<Record<string, string>>;
    readonly signal?: AbortSignal;
  },
): Promise<ImportOutcome> {
  const given = new URLSearchParams(Object.entries(options).filter(([, value]) => value !== ""));
  try {
    const headers = { "content-type": "application/octet-stream" };
    const response = await client.fetch(client.url(`import/${modelName}?${given.toString()}`), {
      method: "POST",
      headers,
      body: file,
      signal,
    });
    const body = await response.text();
    if (response.ok) return { report: JSON.parse(body) as ImportReport };
    const isJson = response.headers.get("content-type")?.includes("json");
    const { faults = [] } = (isJson ? JSON.parse(body) : {}) as { faults?: ImportFault[] };
    return { message: errorInBody(response.status, body).message, faults };
  } catch (error) {
    return { message: messageOf(error), faults: [] };
  }
}
