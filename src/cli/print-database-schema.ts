import { printSchema } from "graphql";
import { pinConfig } from "../catalog/pin-config.js";
import type { Config } from "../config/config.js";
import { buildSchema } from "../graphql/build-schema.js";
import { withBackend } from "./with-backend.js";

export interface SchemaOptions {
  readonly role?: string;
  readonly pin?: boolean;
}

/** The SDL of the whole API or of one role's, or the configuration that pins what was inferred. */
export async function printDatabaseSchema(
  config: Config,
  { role, pin }: SchemaOptions = {},
): Promise<string> {
  const text = await withBackend({ ...config, logLevel: config.logLevel ?? "warn" }, (backend) =>
    pin ? pinConfig(backend.catalog) : printSchema(buildSchema(backend, backend.viewOf(role))),
  );
  return `${text.trimEnd()}\n`;
}
