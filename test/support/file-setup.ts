// Runs before each test file. The files of a worker share its modules, so each must leave nothing behind.
import { afterAll, vi } from "vitest";
import { Hub } from "../../src/changes/hub.js";
import { killCommands } from "./command.js";

// Node takes longer to read these certificates than to start, and no test leaves this machine.
delete process.env.NODE_EXTRA_CA_CERTS;
delete process.env.DATABASE_URL;

afterAll(() => {
  killCommands();
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
});

// On a starved machine, the usual second would give a first subscriber a RESET that its test does not expect.
Hub.followTimeoutMs = 30_000;
