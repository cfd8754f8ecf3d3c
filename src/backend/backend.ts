import type { Logger } from "pino";
import type { RoleView } from "../access/role-view.js";
import type { Catalog, Model } from "../catalog/model.js";
import type { Config, Limits } from "../config/config.js";
import type { Feed } from "../providers/feed.js";
import type { Provider } from "../providers/provider.js";

/**
 * What is made once, by `openServices` in gateway/, and outlives schema changes. This folder may not import
 * the later ones, so changes/ and blobs/ declare their own members of this interface, beside their classes.
 */
export interface Services {
  readonly config: Config;
  readonly limits: Limits;
  readonly logger: Logger;
  /** The database's. */
  readonly provider: Provider;
  readonly feed: Feed;
  /** Waits for running work, then closes the database and the sources. */
  readonly close: () => Promise<void>;
}

/** An open database and what is served from it. A schema change makes a new one over the same services. */
export interface Backend extends Services {
  readonly catalog: Catalog;
  /** The database's provider, or that of a model which is not in the database. */
  providerOf(model: Model): Provider;
  /** Without a role, the view in which everything is allowed. */
  viewOf(role?: string): RoleView;
}
