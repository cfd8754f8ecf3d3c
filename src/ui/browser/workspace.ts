import type { Client } from "../api/client.js";
import type { PendingEdits } from "./pending/pending-edits.js";

/** What every part of the data browser shares. A new token makes a new one. */
export interface Workspace {
  readonly client: Client;
  readonly pending: PendingEdits;
  /** Shows a message for a few seconds. */
  readonly notify: (message: string) => void;
}
