import { strictEqual } from "node:assert";
import { SignJWT } from "jose";
import { ask } from "../load/ask.js";
import config from "./rowgate-rule.config.js";
import { rowgate, serveWith } from "./rowgate.js";

const userCount = 100;

function sign(user, shopId) {
  return new SignJWT({ sub: `user-${user}`, role: "clerk", shopId })
    .setProtectedHeader({ alg: "HS256" })
    .setExpirationTime("1 day")
    .sign(Buffer.from(config.auth.jwt.secret));
}

export const rowgateWithRule = {
  ...rowgate,
  title: "Rowgate with a rule",
  command: serveWith("rowgate-rule.config.js"),
  tokens: await Promise.all(Array.from({ length: userCount }, (_, user) => sign(user, 1))),
};

export async function checkRuleApplies(server) {
  const lookup = { query: rowgate.operations.point.query, variables: { key: 1 } };
  const [data] = await ask(server, [lookup], await sign(0, 2));
  strictEqual(data.track, null, "The rule does not hide another shop's track.");
}
