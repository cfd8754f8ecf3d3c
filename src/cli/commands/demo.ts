import type { Command } from "commander";
import type { Address } from "../../server/bind.js";
import { type ConfigOptions, hostOption, logLevelOption, portOption, publicOption } from "../options.js";
import { stopSignal } from "../stop-signal.js";

const firstQuery =
  "{ prints(first: 3) { nodes { title price studio { name } picture { length read(size: 8) } } } }";

export function addDemoCommand(program: Command): void {
  program
    .command("demo")
    .description("serve a generated sample shop, with pictures, hooks and a form layout")
    .addOption(hostOption())
    .addOption(portOption())
    .addOption(publicOption())
    .addOption(logLevelOption())
    .option("--config <file>", "settings to lay over the demo's own, such as cors or roles")
    .action(demo);
}

async function demo(options: ConfigOptions & Required<Address>): Promise<void> {
  const [{ createDemo }, { flagSettings }, { loadConfig }, { runServer }] = await Promise.all([
    import("../demo/create-demo.js"),
    import("../command-config.js"),
    import("../../config/load-config.js"),
    import("../run-server.js"),
  ]);
  // A file in the working folder describes some other database, so only a named one is read.
  const settings = options.config === undefined ? {} : await loadConfig(options.config);
  // Set before the folder exists, so that no signal leaves it behind. SIGHUP is the terminal closing.
  const stopped = stopSignal(["SIGTERM", "SIGINT", "SIGHUP"]);
  const own = createDemo();
  const config = {
    ...own,
    ...settings,
    ...flagSettings(options),
    database: own.database,
    models: { ...own.models, ...settings.models },
    queries: { ...own.queries, ...settings.queries },
  };
  await runServer(config, options, (url) => {
    process.stdout.write(greeting(url));
    return stopped;
  });
}

function greeting(url: string): string {
  return `Rowgate is serving a sample print shop.

  API and GraphiQL  ${url}
  Data browser      ${new URL("/", url).href}

Try a first query, in GraphiQL or from another terminal:

  curl ${url} -H 'content-type: application/json' \\
    -d '${JSON.stringify({ query: firstQuery })}'

Edit what you like. Ctrl+C stops the demo and removes its data.
`;
}
