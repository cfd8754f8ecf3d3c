import { stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { RowgateError } from "../errors/rowgate-error.js";
import { checkConfig } from "./check-config.js";
import type { Config, ModelConfig } from "./config.js";
import { importConfigFile } from "./import-config-file.js";

const defaultFiles = ["rowgate.config.ts", "rowgate.config.js", "rowgate.config.mjs"];

async function isFile(path: string): Promise<boolean> {
  try {
    return (await stat(path)).isFile();
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return false;
    throw new RowgateError("BAD_CONFIGURATION", `The configuration file ${path} cannot be read (${code}).`);
  }
}

async function findFile(given: string | undefined): Promise<string | undefined> {
  if (given !== undefined) {
    if (await isFile(given)) return resolve(given);
    throw new RowgateError("BAD_CONFIGURATION", `There is no configuration file at ${resolve(given)}.`);
  }
  const present = await Promise.all(defaultFiles.map(isFile));
  const [file, other] = defaultFiles.filter((_, index) => present[index]);
  if (file === undefined) return undefined;
  if (other === undefined) return resolve(file);
  // Do not pick one: the ignored file might be the one with the access rules.
  throw new RowgateError(
    "BAD_CONFIGURATION",
    `Both ${file} and ${other} are here. Choose one with --config.`,
  );
}

function resolveLayout(model: ModelConfig, folder: string): ModelConfig {
  return model.layout
    ? { ...model, layout: { ...model.layout, file: resolve(folder, model.layout.file) } }
    : model;
}

/** The checked configuration in `file`, or else in the working folder's rowgate.config file, if there is one. */
export async function loadConfig(file?: string): Promise<Config> {
  const path = await findFile(file);
  if (path === undefined) return {};
  const config = await importConfigFile(path);
  checkConfig(config);
  if (!config.models) return config;
  const models = Object.entries(config.models).map(
    ([name, model]) => [name, resolveLayout(model, dirname(path))] as const,
  );
  return { ...config, models: Object.fromEntries(models) };
}
