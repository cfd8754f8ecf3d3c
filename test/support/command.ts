import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, inject } from "vitest";

const builtCommand = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

export interface CommandOptions {
  /** An empty folder by default, so that no configuration file is found by chance. */
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string | Uint8Array;
  /** A program that runs the command in its own place, such as `sh -c 'ulimit …; exec "$@"' sh`. */
  readonly wrapper?: readonly string[];
  /** Runs the files of `dist/` themselves, which start more slowly than their bundle. */
  readonly unbundled?: boolean;
}

export type Server = Awaited<ReturnType<typeof startServer>>;

const running = new Set<ChildProcess>();
process.on("exit", killCommands);

/** For `afterEach` or `afterAll`: ends the commands that this test file started and left running. */
export function killCommands() {
  for (const child of running) child.kill("SIGKILL");
}

/** A new folder holding these files, which goes when the run ends. */
export function folderWith(files: Readonly<Record<string, string | Uint8Array>> = {}): string {
  const folder = mkdtempSync(join(inject("temporaryFolder"), "folder-"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Starts the built `rowgate` command. `output` grows as it prints. */
export function startCommand(args: readonly string[], options: CommandOptions = {}) {
  const bundle = !options.unbundled && inject("bundledCommand");
  // Only the demo, which paints pictures, gains from the optimising compiler.
  const command = bundle ? [...(args[0] === "demo" ? [] : ["--no-opt"]), bundle] : [builtCommand];
  const [program = "", ...rest] = [...(options.wrapper ?? []), process.execPath, ...command, ...args];
  const env = { ...process.env, DATABASE_URL: undefined, NODE_ENV: undefined, ...options.env };
  const child = spawn(program, rest, { cwd: options.cwd ?? folderWith(), env });
  running.add(child);
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text: string) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text: string) => (output.stderr += text));
  // A command may end without reading all its input.
  child.stdin.on("error", () => undefined).end(options.input);
  const ended = once(child, "close").then(([status, signal]) => {
    running.delete(child);
    return { status: status as number | null, signal: signal as NodeJS.Signals | null, ...output };
  });
  return { child, output, ended };
}

export function runCommand(args: readonly string[], options?: CommandOptions) {
  return startCommand(args, options).ended;
}

/** Runs `serve` or `demo` on a free port, and waits until it prints its address. */
export async function startServer(args: readonly string[], options?: CommandOptions) {
  const command = startCommand([...args, "--port", "0"], options);
  const url = await new Promise<string>((resolve, reject) => {
    command.child.stdout.on("data", () => {
      const address = /http:\/\/\S+\/graphql/.exec(command.output.stdout)?.[0];
      if (address) resolve(address);
    });
    command.ended.then(({ stderr }) => reject(new Error(`The server ended:\n${stderr}`)), reject);
  });

  async function request(
    query: string,
    variables?: object,
    init: { token?: string; signal?: AbortSignal } = {},
  ) {
    const response = await fetch(url, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        ...(init.token && { authorization: `Bearer ${init.token}` }),
      },
      body: JSON.stringify({ query, variables }),
      signal: init.signal,
    });
    return (await response.json()) as { data?: any; errors?: any[] };
  }

  return {
    ...command,
    url,
    request,
    /** The data of an operation that must give no error. */
    async data(...call: Parameters<typeof request>) {
      const { data, errors } = await request(...call);
      expect(errors).toBeUndefined();
      return data;
    },
    stop(signal: NodeJS.Signals = "SIGTERM") {
      command.child.kill(signal);
      return command.ended;
    },
  };
}
