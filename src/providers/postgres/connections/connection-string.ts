// The two spellings of a libpq connection string, and the files that complete one. No error quotes the string,
// as any part of a malformed one may be a piece of its password.
import { readFileSync, statSync } from "node:fs";
import { RowgateError } from "../../../errors/rowgate-error.js";

export type Parameters = Map<string, string>;

export function invalidUrl(fault: string): RowgateError {
  const message = `The database URL is not valid: ${fault}. Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, with special characters percent-encoded.`;
  return new RowgateError("BAD_CONFIGURATION", message);
}

/** Reads `postgres://…` or `host=… dbname=…`. Of two values for one keyword, the later counts. */
export function parseConnectionString(text: string): Parameters {
  const scheme = /^postgres(?:ql)?:\/\//i.exec(text)?.[0];
  const parameters =
    scheme === undefined ? parseKeywords(text) : parseUrl(text.slice(scheme.length).trimEnd());
  if ([...parameters.values()].some((value) => value.includes("\0")))
    throw invalidUrl("it holds a zero byte");
  return parameters;
}

function parseKeywords(text: string): Parameters {
  const pair = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|(?!')((?:[^\s\\]|\\.)*))\s*/gsy;
  const parameters: Parameters = new Map();
  let length = 0;
  for (const [whole, keyword = "", quoted, bare = ""] of text.matchAll(pair)) {
    parameters.set(keyword, (quoted ?? bare).replaceAll(/\\(.)/gs, "$1"));
    length += whole.length;
  }
  if (length === text.length) return parameters;
  const message =
    "The connection string is not valid. Write KEYWORD=VALUE pairs, and put a value with spaces in single quotes.";
  throw new RowgateError("BAD_CONFIGURATION", message);
}

/** A `%` that starts no escape stands for itself, as it does to `pg`. */
function decode(text: string): string {
  return text.replaceAll(/(?:%[\da-f]{2})+/gi, (run) =>
    Buffer.from(run.replaceAll("%", ""), "hex").toString(),
  );
}

/** `URL` cannot do this, as it allows only one host and port, and reads `+` and `#` in its own way. */
function parseUrl(rest: string): Parameters {
  // An @ in the query, as in `host?user=me@example`, does not end a password.
  const beforeQuery = /^(?:[^/?]*@)?(?:\[[^\]]*\]|[^/?:@[]|:\d*(?=[,?]))*(?=\?\w+=)/.exec(rest)?.[0];
  const credentials = /^[^/]*@/.exec(beforeQuery ?? rest)?.[0] ?? "";
  const [, user, password] = /^([^:]*):?(.*)@$/s.exec(credentials) ?? [];
  const [, servers = "", dbname, query = ""] =
    /^([^/?]*)\/?([^?]*)\??(.*)$/s.exec(rest.slice(credentials.length)) ?? [];
  const addresses = servers.split(",").map((server) => {
    const [, bracketed, plain = "", port = ""] = /^(?:\[([^\]]+)\]|([^:[]*))(?::(.*))?$/s.exec(server) ?? [];
    if (server !== "" && !bracketed && !plain && !server.startsWith(":"))
      throw invalidUrl("an IPv6 address must stand between [ and ]");
    return { host: bracketed ?? plain, port };
  });
  const host = addresses.map((address) => address.host).join();
  const port = addresses.map((address) => address.port).join();

  const parameters: Parameters = new Map();
  for (const [keyword, value] of Object.entries({ user, password, host, port, dbname })) {
    if (value) parameters.set(keyword, decode(value));
  }
  for (const pair of query.split("&").filter(Boolean)) {
    const [, keyword = "", value = ""] = /^([^=]*)=?(.*)$/s.exec(pair) ?? [];
    // URLSearchParams writes `-c+name%3Dvalue`, which would mean nothing with its + kept.
    const isFormEncoded = keyword === "options" && /^-c\+|\+-[-c]/.test(value);
    parameters.set(decode(keyword), decode(isFormEncoded ? value.replaceAll("+", " ") : value));
  }
  return parameters;
}

function linesOf(path: string): string[] {
  try {
    return readFileSync(path, "utf8").split(/\r?\n/);
  } catch {
    return [];
  }
}

/** The section `[name]` of the first of these service files that has one. */
export function readService(name: string, paths: readonly string[]): Parameters {
  for (const path of paths) {
    const lines = linesOf(path).map((line) => line.trim());
    const start = lines.indexOf(`[${name}]`);
    if (start < 0) continue;
    const parameters: Parameters = new Map();
    for (const [index, line] of lines.slice(start + 1).entries()) {
      if (line.startsWith("[")) break;
      if (line === "" || line.startsWith("#")) continue;
      const [, keyword, value = ""] = /^(\w+)=(.*)$/.exec(line) ?? [];
      if (keyword === undefined) {
        const message = `Line ${start + index + 2} of the service file "${path}" is not KEYWORD=VALUE.`;
        throw new RowgateError("BAD_CONFIGURATION", message);
      }
      if (!parameters.has(keyword)) parameters.set(keyword, value);
    }
    return parameters;
  }
  throw new RowgateError(
    "BAD_CONFIGURATION",
    `The service "${name}" is not defined in ${paths.join(" or ")}.`,
  );
}

/** The password on the first line of a password file that fits `login`: a host, a port, a database and a user. */
export function readPassword(
  path: string,
  login: readonly string[],
  warn: (message: string) => void,
): string | undefined {
  const lines = linesOf(path);
  if (lines.length > 0 && process.platform !== "win32" && (statSync(path).mode & 0o077) !== 0) {
    warn(`The password file "${path}" is not used, as others have access to it. Run chmod 600 on it.`);
    return undefined;
  }
  const unescape = (field = ""): string => field.replaceAll(/\\(.)/g, "$1");
  for (const line of lines.filter((text) => !text.startsWith("#"))) {
    const fields = Array.from(`${line}:`.matchAll(/((?:[^:\\]|\\.)*):/g), (match) => match[1]);
    const fits = login.every((part, index) => fields[index] === "*" || unescape(fields[index]) === part);
    if (fits && fields.length > login.length) return unescape(fields[login.length]);
  }
  return undefined;
}
