import { createRemoteJWKSet, errors, type JWTVerifyGetKey, jwtVerify } from "jose";
import type { AuthConfig, Claims } from "../config/config.js";
import { RowgateError } from "../errors/rowgate-error.js";

export type VerifyToken = (token: string) => Promise<Claims>;

// Each kind of key has its own list, so that a public key can never be taken for a shared secret.
const secretAlgorithms = ["HS256", "HS384", "HS512"];
const keySetAlgorithms = [
  ...["RS256", "RS384", "RS512", "PS256", "PS384", "PS512"],
  ...["ES256", "ES384", "ES512", "EdDSA", "Ed25519"],
];

export function createVerifier({
  secret,
  jwksUrl,
  issuer,
  audience,
}: NonNullable<AuthConfig["jwt"]>): VerifyToken {
  const key = jwksUrl === undefined ? sharedSecret(secret) : keySet(jwksUrl);
  const algorithms = jwksUrl === undefined ? secretAlgorithms : keySetAlgorithms;
  return async (token) => {
    try {
      const { payload } = await jwtVerify(token, key, { algorithms, issuer, audience });
      return payload;
    } catch (error) {
      if (error instanceof RowgateError) throw error;
      throw new RowgateError("UNAUTHENTICATED", explain(error), { cause: error });
    }
  };
}

function sharedSecret(secret: string | undefined): JWTVerifyGetKey {
  if (!secret) throw new RowgateError("BAD_CONFIGURATION", "auth.jwt needs a secret or a jwksUrl.");
  const bytes = new TextEncoder().encode(secret);
  return () => bytes;
}

function keySet(url: string): JWTVerifyGetKey {
  const find = createRemoteJWKSet(new URL(url));
  return async (header, token) => {
    try {
      return await find(header, token);
    } catch (error) {
      if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys)
        throw error;
      const message = "The token cannot be checked, as the keys at auth.jwt.jwksUrl cannot be fetched.";
      throw new RowgateError("UNAVAILABLE", message, { cause: error });
    }
  };
}

function explain(error: unknown): string {
  if (error instanceof errors.JWTExpired) return "The token has expired. Get a new one.";
  if (error instanceof errors.JWTClaimValidationFailed) {
    if (error.claim === "nbf") return "The token is not valid yet.";
    return `The token's "${error.claim}" claim is missing, or is not the one that this server expects.`;
  }
  if (error instanceof errors.JOSEAlgNotAllowed)
    return "The token is signed with an algorithm that is not accepted.";
  if (error instanceof errors.JWKSMultipleMatchingKeys)
    return 'The token must name its key in a "kid" header.';
  if (error instanceof errors.JWSInvalid || error instanceof errors.JWTInvalid)
    return "The token is not a JWT.";
  return "The token is not signed by a key that this server trusts.";
}
