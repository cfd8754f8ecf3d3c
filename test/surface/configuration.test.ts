import { expect, test } from "vitest";
import { configSchema } from "../../src/config/config-schema.js";
import { listKeys } from "./list-keys.js";

test("the keys of the configuration", async () => {
  await expect(`${listKeys(configSchema).join("\n")}\n`).toMatchFileSnapshot("snapshots/configuration.txt");
});
