import { once } from "node:events";
import { type AddressInfo, createServer, isIPv4, type Server } from "node:net";
import type { Config } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";

export interface Address {
  /** "127.0.0.1" by default. */
  readonly host?: string;
  /** 4000 by default; 0 picks a free one. */
  readonly port?: number;
}

/** Makes the server listen, or says why it may not or cannot. */
export async function bind(server: Server, config: Config, { host, port }: Required<Address>): Promise<void> {
  checkExposure(config, host);
  try {
    await once(server.listen({ host, port, backlog: 4096 }), "listening");
  } catch (error) {
    throw explain(error, host, port);
  }
}

/**
 * Fails as `bind` would, so that a command can stop before it opens the database. It returns the port,
 * which for 0 is a free one. Not for a cluster's worker.
 */
export async function checkAddress(config: Config, address: Required<Address>): Promise<number> {
  const trial = createServer((socket) => socket.destroy());
  await bind(trial, config, address);
  const { port } = trial.address() as AddressInfo;
  await once(trial.close(), "close");
  return port;
}

/** Refuses to offer a database that nothing protects to other machines, unless the user asked for that. */
export function checkExposure(config: Config, host: string): void {
  const loopback = host === "localhost" || host === "::1" || (isIPv4(host) && host.startsWith("127."));
  if (loopback || config.auth?.jwt || config.roles || config.public) return;
  throw new RowgateError(
    "BAD_CONFIGURATION",
    `Listening on "${host}" would open the whole database to the network. Configure auth or roles, or allow it with --public.`,
  );
}

function explain(error: unknown, host: string, port: number): unknown {
  const notHere = `"${host}" is not an address of this machine. Choose another with --host.`;
  const messages: Partial<Record<string, string>> = {
    EADDRINUSE: `Port ${port} on ${host} is in use. Choose another with --port, or let --port 0 pick one.`,
    EACCES: `This user may not listen on port ${port}. Choose one above 1023 with --port.`,
    ERR_SOCKET_BAD_PORT: `${port} is not a port. Choose one from 0 to 65535.`,
    EADDRNOTAVAIL: notHere,
    EAFNOSUPPORT: notHere,
    EAI_AGAIN: notHere,
    ENOTFOUND: notHere,
  };
  const message = messages[(error as NodeJS.ErrnoException).code ?? ""];
  return message === undefined ? error : new RowgateError("BAD_CONFIGURATION", message, { cause: error });
}
