import { auditServer } from "graphql-http";
import { describe, expect, onTestFinished, test } from "vitest";
import { createGateway } from "../../src/gateway/create-gateway.js";
import { engines } from "../support/engines.js";

describe.each(engines)("$name", (engine) => {
  test("passes the GraphQL over HTTP audit, with its documents new and then known", async () => {
    const database = await engine.createDatabase("create table notes (id integer primary key)");
    const gateway = await createGateway({ database: database.url, logLevel: "silent" });
    onTestFinished(() => gateway.close());
    const { url } = await gateway.listen({ port: 0 });
    for (const round of ["new", "known"]) {
      const results = await auditServer({ url });
      expect(results.length).toBeGreaterThan(50);
      // A notice is for what the specification leaves optional.
      const faults = results.filter(({ status }) => status === "error" || status === "warn");
      expect(
        faults.map(({ name }) => name),
        round,
      ).toEqual([]);
    }
  });
});
