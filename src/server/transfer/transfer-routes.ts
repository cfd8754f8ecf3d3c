import type { Backend } from "../../backend/backend.js";
import type { Caller } from "../../backend/caller.js";
import { RowgateError } from "../../errors/rowgate-error.js";
import { callerOf, type Exchange, type Route } from "../exchange.js";
import { requireMethod } from "../responses.js";

type Answer = (exchange: Exchange, caller: Caller, modelName: string) => Promise<void>;

export function transferRoutes(currentBackend: () => Backend): Route[] {
  const route = (prefix: string, method: string, load: () => Promise<Answer>): Route => ({
    name: `${prefix}{model}`,
    matches: (path) => path.startsWith(prefix),
    async answer(exchange) {
      requireMethod(exchange.request.method, [method]);
      const backend = currentBackend();
      const caller = await callerOf(exchange, backend);
      if (backend.config.trustedDocuments) {
        const message =
          "This server runs only its trusted documents, so it neither exports nor imports. Use the commands.";
        throw new RowgateError("FORBIDDEN", message);
      }
      const answer = await load();
      await answer(exchange, caller, decodeName(exchange.path.slice(prefix.length)));
    },
  });
  return [
    route("/export/", "GET", async () => (await import("./send-export.js")).sendExport),
    route("/import/", "POST", async () => (await import("./receive-import.js")).receiveImport),
  ];
}

function decodeName(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    throw new RowgateError("BAD_INPUT", "The model's name in the path is not validly percent-encoded.");
  }
}
