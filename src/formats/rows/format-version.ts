import { fileError } from "./file-error.js";

/** Raised only when a file would be misread by an earlier release. Files without a mark are of version 1. */
export const formatVersion = 1;

/** Where XML holds its version: on the root. */
export const versionAttribute = "rowgate_version";

/** Refuses a file whose mark says that a later release wrote it. */
export function checkVersion(mark: string | undefined, line: number): void {
  if (mark === undefined || mark === String(formatVersion)) return;
  throw fileError(
    `The file is in version ${JSON.stringify(mark.slice(0, 20))} of Rowgate's format, and this release reads version ${formatVersion}. Upgrade Rowgate.`,
    { line },
  );
}
