import { z } from "zod/v3";
import { expecting, flag, listOf, recordOf, settings, text, url, wholeNumber } from "./schema-parts.js";

const jwt = settings({
  secret: text,
  jwksUrl: url("https:", "http:"),
  issuer: text,
  audience: text,
  roleClaim: text,
})
  .partial()
  .superRefine(({ secret, jwksUrl, issuer, audience }, context) => {
    if ((secret === undefined) === (jwksUrl === undefined)) {
      context.addIssue({ code: "custom", message: "give a secret or a jwksUrl, and not both." });
    } else if (jwksUrl !== undefined && (issuer === undefined || audience === undefined)) {
      const message =
        "jwksUrl needs an issuer and an audience, or tokens made for other applications would pass.";
      context.addIssue({ code: "custom", message });
    }
  });

export const authSchema: z.ZodTypeAny = settings({
  jwt,
  urlSecret: text,
  urlLifetimeSeconds: wholeNumber(),
}).partial();

// What a filter may hold depends on the model, so it is checked against the catalog.
const rule = { where: recordOf(z.unknown()), columns: listOf(text) };
const writeRule = { ...rule, preset: recordOf(z.unknown()) };

function grant(shape: z.ZodRawShape): z.ZodTypeAny {
  return z.union([flag, settings(shape).partial()], expecting("true, false or a rule"));
}

function allOr(some: z.ZodTypeAny): z.ZodTypeAny {
  return z.union([z.literal("*"), some], expecting('"*" or an object'));
}

const grants = settings({
  read: grant(rule),
  create: grant(writeRule),
  update: grant(writeRule),
  delete: grant({ where: rule.where }),
  execute: flag,
}).partial();

export const rolesSchema: z.ZodTypeAny = recordOf(allOr(recordOf(allOr(grants))));
