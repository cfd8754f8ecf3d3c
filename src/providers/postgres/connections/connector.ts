import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { connect as connectTls, TLSSocket } from "node:tls";
import type pg from "pg";
import {
  ConnectFailure,
  connectError,
  explainFailure,
  placeOf,
  type Stage,
} from "../errors/connect-error.js";
import { readPassword } from "./connection-string.js";
import { backendKeyOf, clientOn, logIn } from "./pg-internals.js";
import { defaultSocketFolder, isSocketFolder, readSettings, type Server, type Settings } from "./settings.js";
import { Tls } from "./tls.js";

/** Logs a warning, unless one on the same topic has been logged. By default, the message is its own topic. */
export type WarnOnce = (message: string, topic?: string) => void;

export interface Connected {
  readonly client: pg.Client;
  /** Asks the server to stop what `client` is running. It needs no login and no free connection slot. */
  readonly requestCancel: () => void;
}

interface ClientOptions {
  /** The `application_name`, unless the settings give one. */
  readonly name: string;
  /** For `client.query` with SQL text. */
  readonly queryTimeoutMs?: number;
}

type Encryption = "none" | "offered" | "required";
type SessionKind = Exclude<Settings["sessionKind"], "prefer-standby">;

const sslRequestCode = 80_877_103;
const cancelRequestCode = 80_877_102;
const cancelTimeoutMs = 5000;

/** A message that is sent before any login: its length, then these words. */
function request(...words: readonly number[]): Buffer {
  const message = Buffer.alloc(4 * (words.length + 1));
  for (const [index, word] of [message.length, ...words].entries()) message.writeInt32BE(word, 4 * index);
  return message;
}

/** One try at one server. It owns the socket, so that a time limit can end it at any stage. */
class Attempt {
  stage: Stage = "reach";
  socket: Socket;
  readonly #timer: NodeJS.Timeout | undefined;
  readonly #ended = new AbortController();

  constructor({ address, port }: Server, timeoutMs: number) {
    this.socket = this.#watch(
      isSocketFolder(address) ? connect(`${address}/.s.PGSQL.${port}`) : connect(port, address),
    );
    if (timeoutMs === 0) return;
    this.#timer = setTimeout(() => {
      const reason = `it did not answer in ${timeoutMs / 1000} s. Check the host, the port and any firewall, or raise connect_timeout.`;
      this.end(new ConnectFailure("reach", reason));
    }, timeoutMs);
  }

  /** Why it ended: the first cause, which later errors only follow from. */
  get failure(): unknown {
    return this.#ended.signal.reason as unknown;
  }

  async next(event: string): Promise<unknown> {
    const values: unknown[] = await once(this.socket, event, { signal: this.#ended.signal });
    return values[0];
  }

  /** Whether the server agrees to TLS. Bytes that come with its answer are not encrypted, and may be forged. */
  async askForTls(): Promise<boolean> {
    this.socket.write(request(sslRequestCode));
    const answer = String(await this.next("data"));
    if (answer === "S" || answer === "N") return answer === "S";
    const reason = answer.startsWith("E")
      ? "the server could not start a session. Its log says why."
      : "what answers there is not PostgreSQL. Check the host and the port.";
    throw new ConnectFailure("reach", reason);
  }

  async startTls(tls: Tls, host: string): Promise<void> {
    this.stage = "tls";
    this.socket = this.#watch(connectTls({ ...tls.optionsFor(host), socket: this.socket }));
    await this.next("secureConnect");
  }

  keep(): void {
    clearTimeout(this.#timer);
  }

  end(cause: unknown): void {
    clearTimeout(this.#timer);
    this.#ended.abort(cause);
    this.socket.destroy();
  }

  #watch(socket: Socket): Socket {
    return socket.on("error", this.end.bind(this)).on("close", () => {
      if (socket === this.socket) this.end(new Error("the connection was closed"));
    });
  }
}

/** Opens connections as libpq would for one connection string. The pools, the listener and cancels all use it. */
export class Connector {
  #settings: Settings | undefined;
  #tls: Tls | undefined;

  constructor(
    private readonly connectionString: string,
    private readonly warn: WarnOnce = () => undefined,
  ) {}

  /** Read at first use, so that a bad replica's URL is that replica's fault and does not stop the start. */
  get settings(): Settings {
    if (!this.#settings) {
      this.#settings = readSettings(this.connectionString);
      for (const warning of this.#settings.warnings) this.warn(warning);
    }
    return this.#settings;
  }

  async connect(options: ClientOptions): Promise<Connected> {
    const { sessionKind, shufflesServers } = this.settings;
    const servers = shufflesServers ? shuffled(this.settings.servers) : this.settings.servers;
    const failures = new Map<Server, ConnectFailure[]>();
    for (const kind of sessionKind === "prefer-standby" ? (["standby", "any"] as const) : [sessionKind]) {
      for (const server of servers) {
        const outcome = await this.#tryServer(server, kind, options);
        if (!Array.isArray(outcome)) return outcome;
        failures.set(server, outcome);
        // A server that refuses the login or fails the TLS checks shows a mistake, which another must not hide.
        if (!server.isGuess && !outcome.at(-1)?.allowsNextServer) throw connectError(failures);
      }
    }
    throw connectError(failures);
  }

  async #tryServer(
    server: Server,
    kind: SessionKind,
    options: ClientOptions,
  ): Promise<Connected | ConnectFailure[]> {
    const failures: ConnectFailure[] = [];
    for (const encryption of this.#encryptionsFor(server)) {
      const attempt = new Attempt(server, this.settings.connectTimeoutMs);
      try {
        await this.#reach(attempt, server, encryption);
        const client = await this.#logIn(attempt, server, options);
        await checkSessionKind(client, kind);
        attempt.keep();
        this.#reportWeakness(attempt.socket, server, failures[0]);
        const reached = { ...server, address: attempt.socket.remoteAddress ?? server.address };
        const isEncrypted = attempt.socket instanceof TLSSocket;
        return { client, requestCancel: () => void this.#cancel(client, reached, isEncrypted) };
      } catch (error) {
        attempt.end(error);
        const failure = explainFailure(attempt.failure, attempt.stage, this.settings);
        failures.push(failure);
        const wasDeclined =
          encryption === "offered" && attempt.stage !== "tls" && !(attempt.socket instanceof TLSSocket);
        if (wasDeclined || !failure.allowsOtherEncryption) break;
      }
    }
    return failures;
  }

  #encryptionsFor({ address }: Server): readonly Encryption[] {
    const { mode } = this.settings.tls;
    if (mode === "disable" || isSocketFolder(address)) return ["none"];
    if (mode === "allow") return ["none", "offered"];
    return mode === "prefer" ? ["offered", "none"] : ["required"];
  }

  async #reach(attempt: Attempt, { host }: Server, encryption: Encryption): Promise<void> {
    const { keepAliveMs, tls } = this.settings;
    await attempt.next("connect");
    attempt.socket.setNoDelay().setKeepAlive(keepAliveMs !== undefined, keepAliveMs);
    if (encryption === "none") return;
    if (tls.isDirect || (await attempt.askForTls())) {
      await attempt.startTls((this.#tls ??= new Tls(tls, this.warn)), host);
    } else if (encryption === "required") {
      const reason = `it does not offer TLS, which sslmode=${tls.mode} demands. Turn on ssl in the server, or use sslmode=prefer.`;
      throw new ConnectFailure("tls", reason);
    }
  }

  async #logIn(
    attempt: Attempt,
    server: Server,
    { name, queryTimeoutMs }: ClientOptions,
  ): Promise<pg.Client> {
    const { user, database, startup, channelBinding } = this.settings;
    attempt.stage = "login";
    const binds = channelBinding !== "disable" && attempt.socket instanceof TLSSocket;
    const client = clientOn(
      attempt.socket,
      { user, database, application_name: name, ...startup },
      {
        user,
        password: () => this.#passwordFor(server),
        enableChannelBinding: binds,
        query_timeout: queryTimeoutMs,
      },
    );
    // Until the caller listens, the attempt hears of errors from the socket.
    client.on("error", () => undefined);
    await logIn(client, {
      onMethod: (method, offersBinding) => {
        const refusal = this.#refusalOf(method, binds && offersBinding);
        if (refusal) attempt.end(new ConnectFailure("session", refusal));
      },
      onAccepted: () => (attempt.stage = "session"),
    });
    if (attempt.socket.destroyed) throw new Error("the connection was closed");
    return client;
  }

  #passwordFor({ host, port }: Server): string {
    const { user, database, password, passwordFile } = this.settings;
    const login = [host === defaultSocketFolder ? "localhost" : host, String(port), database, user];
    const found = password ?? readPassword(passwordFile, login, this.warn);
    if (found) return found;
    throw Object.assign(new Error("No password is given."), { code: "28P01" });
  }

  #refusalOf(method: string, isBound: boolean): string | undefined {
    const { loginMethods, channelBinding } = this.settings;
    if (!loginMethods.includes(method))
      return `its login method is "${method}", which require_auth does not allow.`;
    if (channelBinding !== "require" || isBound) return undefined;
    return "channel_binding=require needs TLS and a SCRAM password, and the server does not use both.";
  }

  #reportWeakness(socket: Socket, server: Server, earlier: ConnectFailure | undefined): void {
    const subject = `The connection to PostgreSQL at ${placeOf(server)}`;
    if (!(socket instanceof TLSSocket)) {
      if (earlier?.stage === "tls")
        this.warn(`${subject} is not encrypted, as TLS failed: ${earlier.message}`);
    } else if (!this.#tls?.verifies) {
      this.warn(
        `${subject} is encrypted, but the server's certificate is not verified. To verify it, set sslmode=verify-full, with sslrootcert for a private authority.`,
        "unverified",
      );
    }
  }

  /**
   * It goes to the address that the connection reached, as a name may lead to several servers. It is encrypted
   * likewise, which hides the key and lets a proxy route it by the server's name.
   */
  async #cancel(client: pg.Client, server: Server, isEncrypted: boolean): Promise<void> {
    const { processId, secretKey } = backendKeyOf(client);
    const attempt = new Attempt(server, cancelTimeoutMs);
    try {
      await this.#reach(attempt, server, isEncrypted ? "required" : "none");
      // The server closes the socket. PgBouncer drops a request whose sender closes first.
      attempt.socket.resume().write(request(cancelRequestCode, processId, secretKey));
    } catch (error) {
      attempt.end(error);
    }
  }
}

async function checkSessionKind(client: pg.Client, wanted: SessionKind): Promise<void> {
  if (wanted === "any") return;
  const { rows } = await client.query<{ role: string; access: string }>(`select
    case when pg_catalog.pg_is_in_recovery() then 'standby' else 'primary' end as role,
    case pg_catalog.current_setting('transaction_read_only') when 'on' then 'read-only' else 'read-write' end as access`);
  const { role = "", access = "" } = rows[0] ?? {};
  if (wanted === role || wanted === access) return;
  void client.end();
  throw new ConnectFailure(
    "reach",
    `it is a ${access} ${role}, and target_session_attrs asks for ${wanted}.`,
  );
}

function shuffled<Item>(items: readonly Item[]): Item[] {
  const left = [...items];
  return items.flatMap(() => left.splice(Math.floor(Math.random() * left.length), 1));
}
