import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/** PostgreSQL's report of a commit, or of an insert followed by "ready, outside any transaction". */
// eslint-disable-next-line no-control-regex -- the protocol is binary
const committed = /COMMIT\0|INSERT 0 1\0.*Z\0\0\0\x05I/s;

/** A proxy that, once armed, lets the next commit happen and cuts the connection instead of reporting it. */
export async function startCommitCutter(databaseUrl: string) {
  const target = new URL(databaseUrl);
  let armed = false;
  const proxy = createServer((client) => {
    const server = connect(Number(target.port || 5432), target.hostname);
    for (const socket of [client, server]) {
      socket
        .on("error", () => undefined)
        .on("close", () => [client, server].forEach((side) => side.destroy()));
    }
    client.pipe(server);
    server.on("data", (chunk) => {
      if (!armed || !committed.test(chunk.toString("latin1"))) return client.write(chunk);
      armed = false;
      return client.destroy();
    });
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close());
  const host = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  // The proxy has to read what passes.
  return {
    url: Object.assign(new URL(databaseUrl), { host, search: "sslmode=disable" }).href,
    arm: () => void (armed = true),
  };
}
