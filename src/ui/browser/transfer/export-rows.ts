import { stringifyExactJson } from "../../../values/exact-json.js";
import { messageOf } from "../../api/api-error.js";
import type { Model } from "../../api/models.js";
import type { RowQuery } from "../../api/read-rows.js";
import type { MenuItem } from "../../shared/menu.js";
import type { Workspace } from "../workspace.js";

const formats = { csv: "CSV", json: "JSON", ndjson: "NDJSON", xml: "libgda XML", table: "Text table" };

/** Each exports all the rows that the grid's search and filters match, in its order. */
export function exportItems(workspace: Workspace, model: Model, query: RowQuery): MenuItem[] {
  return Object.entries(formats).map(([format, label]) => ({
    label,
    run: () => {
      download(workspace, model, query, format).catch((error: unknown) => {
        workspace.notify(`The export failed. ${messageOf(error)}`);
      });
    },
  }));
}

async function download(
  { client, notify }: Workspace,
  model: Model,
  query: RowQuery,
  format: string,
): Promise<void> {
  const url = client.url(`export/${model.name}?format=${format}`);
  for (const [name, value] of Object.entries({
    ...query,
    orderBy: query.orderBy?.length ? query.orderBy : undefined,
  })) {
    if (value !== undefined) url.searchParams.set(name, stringifyExactJson(value));
  }
  const link = Object.assign(document.createElement("a"), {
    href: url.href,
    download: `${model.name}.${format === "table" ? "txt" : format}`,
  });
  // A link streams to disk, but cannot carry a token.
  if (client.token) {
    notify("Exporting…");
    link.href = URL.createObjectURL(await (await client.send(url)).blob());
    setTimeout(() => {
      URL.revokeObjectURL(link.href);
    }, 60_000);
  }
  link.click();
}
