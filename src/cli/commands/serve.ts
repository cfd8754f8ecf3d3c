import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Address } from "../../server/bind.js";
import {
  configOption,
  type ConfigOptions,
  databaseArgument,
  hostOption,
  logLevelOption,
  portOption,
  publicOption,
  schemaOption,
} from "../options.js";

const mostWorkers = 256;

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("serve a database as a GraphQL API")
    .addArgument(databaseArgument())
    .addOption(hostOption())
    .addOption(portOption())
    .addOption(schemaOption())
    .option("--read-only", "serve no mutations")
    .addOption(publicOption())
    .addOption(
      new Option("--workers <count>", 'serve from this many processes, or "auto" for one a core').argParser(
        workerCount,
      ),
    )
    .addOption(logLevelOption())
    .addOption(configOption())
    .action(serve);
}

function workerCount(text: string): number {
  if (text === "auto") return availableParallelism();
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= mostWorkers) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${mostWorkers}, or "auto".`);
}

function announce(url: string): void {
  process.stdout.write(`Rowgate is serving ${url}\n`);
}

async function serve(
  database: string | undefined,
  { workers, ...options }: ConfigOptions & Required<Address> & { readonly workers?: number },
): Promise<void> {
  const { commandConfig } = await import("../command-config.js");
  const config = await commandConfig(database, options);
  if (workers !== undefined) {
    const { runWorkers } = await import("../workers/run-workers.js");
    return runWorkers(config, { count: workers, database, options }, announce);
  }
  const { runServer, untilStopped } = await import("../run-server.js");
  await runServer(config, options, untilStopped(announce));
}
