import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync } from "node:fs";
import { promisify } from "node:util";
import pg from "pg";
import { vi } from "vitest";
import { folderWith } from "../../support/command.js";

export const patiently = { timeout: 30_000, interval: 50 };

const postgresId = (flag: string) => Number(execFileSync("id", [flag, "postgres"], { encoding: "utf8" }));
/** Neither PostgreSQL nor PgBouncer runs as root. */
const user = process.getuid?.() === 0 ? { uid: postgresId("-u"), gid: postgresId("-g") } : undefined;

export function daemonFolder(files?: Record<string, string>): string {
  const folder = folderWith(files);
  if (user) chownSync(folder, user.uid, user.gid);
  return folder;
}

export async function runTool(program: string, args: readonly string[]) {
  await promisify(execFile)(program, args, { ...user, cwd: "/" });
}

/** The rows of the last statement, on a connection of its own. */
export async function query(url: string, text: string): Promise<any[]> {
  const client = new pg.Client(url).on("error", () => undefined);
  await client.connect();
  try {
    return [await client.query(text)].flat().at(-1)?.rows ?? [];
  } finally {
    await client.end();
  }
}

const daemons = new Set<Daemon>();

/** For `afterAll`: ends the servers that this test file started. */
export async function killDaemons() {
  await Promise.all([...daemons].map((daemon) => daemon.kill()));
}
process.on("exit", () => void killDaemons());

/** A server process that speaks PostgreSQL's protocol at `url`, and can be killed and started again. */
export class Daemon {
  #child: ChildProcess | undefined;

  constructor(
    readonly url: string,
    private readonly command: readonly string[],
    private readonly fatalSignal: NodeJS.Signals,
  ) {
    daemons.add(this);
  }

  get port() {
    return Number(new URL(this.url).port);
  }

  async start() {
    const [program = "", ...args] = this.command;
    const child = (this.#child = spawn(program, args, {
      ...user,
      cwd: "/",
      stdio: ["ignore", "ignore", "pipe"],
    }));
    let log = "";
    child.stderr.on("data", (text: Buffer) => (log = (log + String(text)).slice(-2000)));
    await once(child, "spawn");
    await vi
      .waitFor(() => this.query("select 1"), patiently)
      .catch((cause: unknown) => {
        throw new Error(`${program} did not start:\n${log}`, { cause });
      });
    return this;
  }

  /** With no chance to finish its work or to write anything out. */
  async kill() {
    const child = this.#child;
    if (child?.exitCode !== null || child.signalCode !== null) return;
    child.kill(this.fatalSignal);
    await once(child, "exit");
  }

  /** Makes it silent, with its sockets open, while `work` runs. */
  async frozen<Result>(work: () => Promise<Result>): Promise<Result> {
    const backends = await this.query("select pid from pg_stat_activity where application_name = 'rowgate'");
    const pids: number[] = [this.#child?.pid, ...backends.map(({ pid }) => pid)];
    try {
      for (const pid of pids) process.kill(pid, "SIGSTOP");
      return await work();
    } finally {
      for (const pid of pids) process.kill(pid, "SIGCONT");
    }
  }

  query(text: string) {
    return query(this.url, text);
  }
}
