import { describe, expect, it, vi } from "vitest";
import { serveWithRoles, tokenFor } from "../access/fixture.js";
import { engines } from "../support/engines.js";
import { run, socketClient } from "./clients.js";

/** The text of each read from now on. The reads still go to the database. */
function recordReads(gateway) {
  const { provider } = gateway.schema.extensions.backend;
  const read = provider.read.bind(provider);
  const texts: string[] = [];
  vi.spyOn(provider, "read").mockImplementation((options, work: any) =>
    read(options, (session) => {
      const rows = session.rows.bind(session);
      session.rows = (statement) => (texts.push(statement.text), rows(statement));
      return work(session);
    }),
  );
  return texts;
}

describe.each(engines)("many subscribers on $name", (engine) => {
  it("cost one fetch for each distinct rule and selection, whatever their tokens and filters", async () => {
    const served = await serveWithRoles(engine);
    try {
      const all: ReturnType<typeof run>[] = [];
      for (let user = 0; user < 12; user++) {
        const client = socketClient(
          served.url,
          await tokenFor({ sub: `${user}`, role: user % 2 ? "artist" : "admin", artistId: 1 }),
        );
        for (const field of ["title", "price"]) {
          const query = `subscription ($id: Int) { albumChanges(where: { albumId: { lt: $id } }) { row { ${field} } } }`;
          all.push(run(client, query, { id: 10 + user }));
        }
        await run(client, "{ __typename }").end();
      }
      const reads = recordReads(served.gateway);
      const edit = `mutation { updateAlbum(key: { albumId: 1 }, set: { title: "New", price: 2 }) { __typename } }`;
      await served.data(edit, {}, { token: served.tokens.admin });
      for (const [index, changes] of all.entries()) {
        expect(await changes.take()).toEqual([{ row: index % 2 ? { price: "2.00" } : { title: "New" } }]);
      }
      const ofAlbums = reads.filter((text) => text.includes('"album"'));
      // Two rules: for each, one statement tries all six filters, and one fetches each selection.
      expect(ofAlbums.filter((text) => text.includes("then 1 else 0"))).toHaveLength(2);
      expect(ofAlbums).toHaveLength(6);
    } finally {
      await served.close();
    }
  });
});
