import type { Logger } from "pino";
import type { Catalog, Model } from "../catalog/model.js";
import type { Config, Limits } from "../config/config.js";
import type { Provider } from "../providers/provider.js";
import type { RoleView } from "./role-view.js";
import type { WriteObserver } from "./write-observer.js";

/** An open database and what is served from it. A schema change makes a new one over the same provider. */
export interface Backend {
  readonly config: Config;
  readonly limits: Limits;
  readonly logger: Logger;
  readonly catalog: Catalog;
  readonly provider: Provider;
  readonly observer?: WriteObserver;
  /** The database's provider, or that of a model which is not in the database. */
  providerOf(model: Model): Provider;
  /** Without a role, the view in which everything is allowed. */
  viewOf(role?: string): RoleView;
}
