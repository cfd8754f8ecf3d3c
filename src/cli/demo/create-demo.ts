import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Config } from "../../config/config.js";
import { removeAtExit } from "../../providers/remove-at-exit.js";
import { createDatabase } from "../../providers/sqlite/create-database.js";
import { shopConfig } from "./shop-config.js";
import { shopLayout } from "./shop-layout.js";
import { shopRows } from "./shop-rows.js";
import { shopTables } from "./shop-tables.js";

/** Writes the sample shop to a private folder, which goes when the process ends, and returns its configuration. */
export function createDemo(): Config {
  const folder = mkdtempSync(join(tmpdir(), "rowgate-demo-"));
  removeAtExit(folder);
  const database = join(folder, "shop.sqlite");
  const layoutFile = join(folder, "forms.xml");
  createDatabase(database, shopTables, shopRows());
  writeFileSync(layoutFile, shopLayout);
  return { ...shopConfig(layoutFile), database };
}
