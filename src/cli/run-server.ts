import type { Config } from "../config/config.js";
import { createGateway } from "../gateway/create-gateway.js";
import type { Gateway } from "../gateway/gateway.js";
import { type Address, checkAddress } from "../server/bind.js";
import { stopSignal } from "./stop-signal.js";

type WhileServing = (url: string, gateway: Gateway) => Promise<void>;

/** Serves until SIGTERM or SIGINT, and reads the database's schema again on SIGHUP. */
export function untilStopped(announce: (url: string) => void): WhileServing {
  return (url, gateway) => {
    // Listen for signals first, as one may be sent as soon as the address is announced.
    const stopped = stopSignal();
    process.on("SIGHUP", () => void gateway.reload());
    announce(url);
    return stopped;
  };
}

/** As `serveUntil`, but an address that cannot be used is refused before the database is opened. */
export async function runServer(
  config: Config,
  address: Required<Address>,
  whileServing: WhileServing,
): Promise<void> {
  await checkAddress(config, address);
  await serveUntil(config, address, whileServing);
}

/** Serves until `whileServing` settles, then lets running requests finish and closes the database. */
export async function serveUntil(
  config: Config,
  { host, port }: Required<Address>,
  whileServing: WhileServing,
): Promise<void> {
  const gateway = await createGateway(config);
  try {
    const { url } = await gateway.listen({ host, port });
    await whileServing(url, gateway);
  } finally {
    await gateway.close();
  }
}
