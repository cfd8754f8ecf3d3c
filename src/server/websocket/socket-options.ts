import type { Backend } from "../../backend/backend.js";
import type { Authenticate } from "../../access/tokens.js";
import type { Metrics } from "../metrics.js";

export interface SocketOptions {
  readonly currentBackend: () => Backend;
  readonly authenticate: Authenticate;
  readonly metrics: Metrics;
  /** Yoga plugins see no WebSocket, and one of them may be what guards the API. */
  readonly hasPlugins: boolean;
}
