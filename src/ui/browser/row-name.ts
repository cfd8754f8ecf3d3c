import type { Model } from "../api/models.js";
import type { Row } from "../api/row.js";
import { displayText } from "../shared/display-text.js";

/** "Order line 7, 12" or "New album". */
export function rowName(model: Model, row: Pick<Row, "values"> | undefined): string {
  const noun = model.name.replace(/(?<=[a-z\d])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  if (!row) return `New ${noun.charAt(0).toLowerCase()}${noun.slice(1)}`;
  const key = model.row.holders.filter(({ id }) => model.key.includes(id));
  return `${noun} ${key.map(({ id, type }) => displayText(type, row.values[id] ?? null)).join(", ")}`.trim();
}
