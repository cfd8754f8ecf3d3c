import { claimOf } from "../access/claims.js";
import type { RoleView } from "../access/role-view.js";
import type { Claims } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Lifetime } from "../providers/lifetime.js";
import type { SessionOptions } from "../providers/provider.js";
import { ViewError } from "../providers/view-error.js";
import type { Backend } from "./backend.js";

/** Who asks, what they may do, and for how long. Every read and write takes one. */
export interface Caller extends SessionOptions {
  readonly backend: Backend;
  readonly view: RoleView;
  readonly claims: Claims;
}

const noClaims: Claims = Object.freeze({});

/** The caller that verified `claims` stand for. Without claims, there was no token. */
export function callerFor(backend: Backend, claims: Claims | undefined, lifetime: Lifetime): Caller {
  const { auth, roles, postgres } = backend.config;
  const rowSecurity = postgres?.rowSecurity;
  const role = claims && roleOf(claims, auth?.jwt?.roleClaim ?? "role");
  let identity: Caller["identity"];
  if (rowSecurity) {
    const databaseRole = role ?? rowSecurity.anonymousRole;
    if (databaseRole === undefined) throw claims ? noRole() : noToken();
    if (role !== undefined && !rowSecurity.allowedRoles.includes(role)) throw unknownRole();
    identity = { role: databaseRole, claims: claims ?? noClaims };
  } else if (auth?.jwt && !roles && !claims) {
    throw noToken();
  }
  if (roles && !Object.hasOwn(roles, role ?? "anonymous")) {
    throw role !== undefined ? unknownRole() : claims ? noRole() : noToken();
  }
  const view = backend.viewOf(roles && (role ?? "anonymous"));
  const maxBytes = backend.limits.maxResponseBytes;
  return { backend, view, claims: claims ?? noClaims, lifetime, identity, maxBytes };
}

/** The operator, at the command line or in their own program: no role's rules apply, but hooks do. */
export function trustedCaller(backend: Backend, lifetime: Lifetime): Caller {
  return { backend, view: backend.viewOf(), claims: noClaims, lifetime };
}

/** Makes the failure of a view's own SQL name the model, if the caller may know of it. Other errors pass. */
export function namingViews({ view }: Caller, error: unknown): unknown {
  return error instanceof ViewError
    ? error.naming([...view.models.values()].map(({ model }) => model))
    : error;
}

function roleOf(claims: Claims, roleClaim: string): string | undefined {
  const role = claimOf(claims, roleClaim);
  if (role === undefined || typeof role === "string") return role;
  // A list or a number names no role, and must not fall back to the anonymous one.
  return "";
}

function noToken(): RowgateError {
  return new RowgateError(
    "UNAUTHENTICATED",
    "This API needs a token. Send it as Authorization: Bearer TOKEN.",
  );
}

function noRole(): RowgateError {
  return new RowgateError("FORBIDDEN", "The token names no role, and nothing is allowed without one.");
}

function unknownRole(): RowgateError {
  return new RowgateError("FORBIDDEN", "The token's role is not one that this API allows.");
}
