import type { Backend } from "../backend/backend.js";
import type { Config } from "../config/config.js";
import { openBackend } from "../gateway/open-backend.js";
import { createLogger } from "../server/create-logger.js";

export async function withBackend<Result>(
  config: Config,
  work: (backend: Backend) => Result | Promise<Result>,
): Promise<Result> {
  const backend = await openBackend(config, createLogger(config.logLevel ?? "error"));
  try {
    return await work(backend);
  } finally {
    await backend.close();
  }
}
