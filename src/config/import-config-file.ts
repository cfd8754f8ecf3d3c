import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { RowgateError } from "../errors/rowgate-error.js";

const packageEntry = fileURLToPath(new URL(`../index${extname(import.meta.url)}`, import.meta.url));

/** What went wrong and where, without the stack or any line of the file, which may hold a secret. */
function describe(error: unknown, file: string): string {
  if (!(error instanceof Error)) return `${file} cannot be loaded: it threw something that is not an Error.`;
  const trace = `${error.message}\n${error.stack ?? ""}`;
  const line = /^:\d+/.exec(trace.split(file).find((part, index) => index > 0 && /^:\d/.test(part)) ?? "");
  const [cause = ""] = error.message.trim().split("\n");
  return `${file}${line?.[0] ?? ""} cannot be loaded: ${cause.trim().replace(/\.$/, "")}.`;
}

/** The default export of a TypeScript or JavaScript file. */
export async function importConfigFile(file: string): Promise<unknown> {
  const { createJiti } = await import("jiti");
  const jiti = createJiti(import.meta.url, {
    // The command may be run through npx or installed globally, with no package beside the file.
    alias: { rowgate: packageEntry },
    // A cache would leave a copy of the file, secrets and all, in a shared folder.
    fsCache: false,
    interopDefault: false,
  });
  let exported: unknown;
  try {
    const module = await jiti.import<{ readonly default?: unknown }>(file);
    exported = await module.default;
  } catch (error) {
    throw new RowgateError("BAD_CONFIGURATION", describe(error, file), { cause: error });
  }
  if (exported === undefined) {
    throw new RowgateError("BAD_CONFIGURATION", `${file} has no default export. Write: export default { … }`);
  }
  return exported;
}
