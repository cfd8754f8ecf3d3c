import { RowgateError } from "../errors/rowgate-error.js";
import type { Limits } from "./config.js";

const mebibyte = 1024 * 1024;

export const defaultLimits: Limits = {
  defaultPageSize: 100,
  maxPageSize: 1000,
  maxDepth: 24,
  maxFields: 5000,
  maxRows: 100_000,
  maxResponseBytes: 64 * mebibyte,
  maxBodyBytes: 16 * mebibyte,
  maxEdits: 10_000,
  maxBlobReadBytes: 8 * mebibyte,
  maxUploadBytes: 1024 * mebibyte,
  maxTemporaryBytes: 4096 * mebibyte,
  maxSubscriptions: 10_000,
  maxSocketOperations: 2000,
  timeoutMs: 10_000,
};

export function resolveLimits(configured: Partial<Limits> = {}): Limits {
  const given = Object.entries<number | undefined>(configured).filter(([, value]) => value !== undefined);
  const limits: Limits = { ...defaultLimits, ...Object.fromEntries(given) };
  return { ...limits, defaultPageSize: Math.min(limits.defaultPageSize, limits.maxPageSize) };
}

/** `what` starts the sentence, as in "The response would hold too many rows". */
export function limitExceeded(limits: Limits, limit: keyof Limits, what: string): RowgateError {
  return new RowgateError("LIMIT_EXCEEDED", `${what}: limits.${limit} is ${String(limits[limit])}.`);
}
