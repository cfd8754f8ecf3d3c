import { chmod, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";

/** These tests start their own servers, which under root run as another user. */
export default async function setup(project: TestProject) {
  const folder = await mkdtemp(join(tmpdir(), "rowgate-system-"));
  await chmod(folder, 0o711);
  project.provide("temporaryFolder", folder);
  return () => rm(folder, { recursive: true, force: true });
}
