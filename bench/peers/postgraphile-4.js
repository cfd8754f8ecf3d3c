import { createServer } from "node:http";
import library from "postgraphile-4";
import { listen, openPool } from "./shared.js";

// The manual's options for production, less those for features that no workload uses.
const handler = library.postgraphile(await openPool(), "public", {
  disableQueryLog: true,
  dynamicJson: true,
  extendedErrors: ["errcode"],
  graphiql: false,
  ignoreRBAC: false,
  legacyRelations: "omit",
  setofFunctionsContainNulls: false,
});
await handler.getGraphQLSchema();
listen(createServer(handler));
