import type { Address } from "../../server/bind.js";
import type { ConfigOptions } from "../options.js";

/** What a worker needs to run `serve` as the user called it. A configuration holds functions, so each loads its own. */
export interface WorkerSettings {
  readonly database: string | undefined;
  readonly options: ConfigOptions & Required<Address>;
}

export const settingsVariable = "ROWGATE_WORKER_SETTINGS";

export type FromWorker =
  | { readonly type: "ready"; readonly url: string }
  | { readonly type: "failed"; readonly message: string }
  /** The worker got a request for `/metrics`, and asks for those of all workers. */
  | { readonly type: "gather" }
  | { readonly type: "measured"; readonly text: string };

export type ToWorker = { readonly type: "measure" } | { readonly type: "gathered"; readonly text: string };
