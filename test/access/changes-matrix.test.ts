import { describe, expect, it, onTestFinished } from "vitest";
import { overSocket, overSse, run, socketClient, transports } from "../changes/clients.js";
import { brief, heard, watchServed } from "../changes/shop.js";
import { engines, postgres, uniqueName } from "../support/engines.js";
import { serveForTest } from "../support/gateway.js";
import { controlClock, hour, minute } from "../support/time.js";
import { roles, script, secret, serveWithRoles, tokenFor } from "./fixture.js";

const albums = "subscription { albumChanges { kind nodeId row { title } } }";

function asAdmin(served, token: string) {
  const mutate = (field: string) => served.data(`mutation { ${field} { __typename } }`, {}, { token });
  const create = (id: number, artistId = 1) =>
    mutate(
      `createAlbum(input: { albumId: ${id}, title: "${artistId === 1 ? "own" : "secret"} ${id}", artistId: ${artistId} })`,
    );
  return { mutate, create };
}

async function start(engine, config = {}) {
  const served = await serveWithRoles(engine, config);
  onTestFinished(() => served.close());
  return { ...served, ...asAdmin(served, served.tokens.admin) };
}

/** Every kind of change to another artist's albums, and then to artist 1's own. */
async function expectOnlyOwn(changes, { mutate, create }: ReturnType<typeof asAdmin>) {
  const after = async (edit: Promise<unknown>) => {
    await edit;
    return heard(changes, create);
  };
  const update = (id: number, set: string) => mutate(`updateAlbum(key: { albumId: ${id} }, set: { ${set} })`);
  expect(await after(create(10, 2))).toEqual([]);
  expect(await after(Promise.all([1, 2, 3, 4, 5, 6].map((price) => update(10, `price: ${price}`))))).toEqual(
    [],
  );
  expect(await after(mutate("deleteAlbum(key: { albumId: 10 })"))).toEqual([]);
  expect(await after(create(11))).toEqual(["INSERTED 11"]);
  expect(await after(mutate("deleteAlbum(key: { albumId: 11 })"))).toEqual(["DELETED 11"]);
  expect(await after(update(1, `artistId: 2, title: "now secret"`))).toEqual(["LEFT 1"]);
  expect(await after(update(1, "price: 3"))).toEqual([]);
  expect(await after(update(1, `artistId: 1, title: "back"`))).toEqual(["UPDATED 1"]);
  expect(JSON.stringify(changes.events)).not.toContain("secret");
}

describe.each(engines)("subscriptions on $name", (engine) => {
  describe.each(transports)("over $transport", ({ subscribe }) => {
    it("give each role its own rows and columns", async () => {
      const served = await start(engine);
      const { artist, stranger, reader, admin } = served.tokens;
      const as = (token, query = albums) => subscribe(served.url, query, { token });
      const streams = { artist: await as(artist), reader: await as(reader), admin: await as(admin) };
      const nothing = await as(stranger);
      await served.mutate("updateAlbum(key: { albumId: 3 }, set: { price: 1 })");
      await served.create(10);
      expect((await streams.artist.take()).map(brief)).toEqual(["INSERTED 10"]);
      for (const all of [streams.reader, streams.admin])
        expect((await all.take(2)).map(brief)).toEqual(["UPDATED 3", "INSERTED 10"]);

      for (const [token, query] of [
        [undefined, albums],
        [artist, "subscription { albumChanges { row { note } } }"],
        [artist, `subscription { albumChanges(where: { note: { eq: "a" } }) { kind } }`],
        [artist, "subscription { payoutChanges { kind } }"],
        ["not.a.token", "subscription { artistChanges { kind } }"],
        [await tokenFor({ role: "unknown" }), "subscription { artistChanges { kind } }"],
      ]) {
        const refused = await as(token, query);
        expect(await refused.end()).not.toEqual([]);
        expect(refused.events).toEqual([]);
      }
      await served.gateway.close();
      await nothing.end();
      expect(nothing.events).toEqual([]);
    });

    it("end when the token expires", async () => {
      const served = await start(engine);
      const clock = controlClock();
      const token = await tokenFor({ role: "reader" }, "1h");
      const changes = await subscribe(served.url, albums, { token });
      clock.skip(hour + minute);
      expect(await changes.end()).toMatchObject([
        { message: expect.stringContaining("Subscribe again"), extensions: { code: "UNAUTHENTICATED" } },
      ]);
    });
  });

  it.each([false, true])(
    "tell nothing of others' rows, not even by a RESET, with watch triggers: %s",
    async (triggers) => {
      const served = await start(engine);
      if (triggers) await watchServed(served);
      await expectOnlyOwn(await overSse(served.url, albums, { token: served.tokens.artist }), served);
    },
  );

  it("close a WebSocket that is used after its token expired", async () => {
    const served = await start(engine);
    const clock = controlClock();
    const token = await tokenFor({ role: "reader" }, "1h");
    const client = socketClient(served.url, token, { lazy: false, onNonLazyError: () => undefined });
    const changes = run(client, albums);
    await run(client, "{ __typename }").end();
    clock.skip(hour + minute);
    await changes.end();
    const late = run(client, "{ albums { totalCount } }");
    expect(await late.end()).toMatchObject([{ code: 4403 }]);
    expect(late.events).toEqual([]);
  });

  it("apply rules to nested rows, though two subscribers select the same", async () => {
    const served = await start(engine);
    const query = "subscription { trackChanges { row { album { title } } } }";
    const one = await overSocket(served.url, query, { token: served.tokens.artist });
    const two = await overSocket(served.url, query, {
      token: await tokenFor({ role: "artist", artistId: 2 }),
    });
    await served.mutate(`updateTrack(key: { trackId: 2 }, set: { name: "x" })`);
    expect(await one.take()).toEqual([{ row: { album: null } }]);
    expect(await two.take()).toEqual([{ row: { album: { title: "A secret album" } } }]);
  });

  it("sign a blob's URL for each subscriber's own token", async () => {
    const served = await start(engine);
    const query = "subscription { albumChanges { row { cover { url } } } }";
    const tokens = [served.tokens.artist, await tokenFor({ role: "artist", artistId: 1 }, "1m")];
    const streams = await Promise.all(tokens.map((token) => overSse(served.url, query, { token })));
    await served.mutate("updateAlbum(key: { albumId: 1 }, set: { price: 1 })");
    const urls = await Promise.all(streams.map(async (changes) => (await changes.take())[0].row.cover.url));
    expect(new Set(urls).size).toBe(2);
    for (const url of urls) expect(await (await fetch(url)).text()).toBe("own cover");
  });

  it("give no key to a role that may not read it", async () => {
    const served = await start(engine, {
      roles: { ...roles, anonymous: { Album: { read: { columns: ["title"] } } } },
    });
    const changes = await overSse(served.url, albums);
    await served.create(10);
    expect(await changes.take()).toEqual([{ kind: "INSERTED", nodeId: null, row: { title: "own 10" } }]);
    await served.mutate("deleteAlbum(key: { albumId: 10 })");
    expect(await changes.take()).toEqual([{ kind: "RESET", nodeId: null, row: null }]);
  });

  it("send a RESET, and no key, where too many rows are readable to remember them", async () => {
    const served = await start(engine);
    await served.database
      .exec(`with recursive n (i) as (select 100 union all select i + 1 from n where i < 20200)
      insert into album (album_id, title, artist_id) select i, 'own ' || i, 1 from n`);
    await served.create(10, 2);
    const changes = await overSse(served.url, albums, { token: served.tokens.artist });
    await served.mutate("updateAlbum(key: { albumId: 10 }, set: { price: 1 })");
    await served.mutate("updateAlbum(key: { albumId: 20200 }, set: { price: 1 })");
    expect((await changes.take()).map(brief)).toEqual(["UPDATED 20200"]);
    await served.mutate("deleteAlbum(key: { albumId: 10 })");
    expect((await changes.take()).map(brief)).toEqual(["RESET"]);
  });
});

describe("subscriptions under postgres.rowSecurity", () => {
  async function startWithPolicies() {
    const [member, boss, visitor] = [uniqueName(), uniqueName(), uniqueName()];
    const served = await serveForTest(
      postgres,
      `${script}
       create role ${member}; create role ${boss} bypassrls; create role ${visitor};
       grant all on all tables in schema public to ${member}, ${boss};
       alter table album enable row level security;
       alter table track enable row level security;
       create policy own on album using (artist_id = (current_setting('request.jwt.claims', true)::json ->> 'artistId')::integer);
       create policy own on track using (exists (select from album where album.album_id = track.album_id));`,
      {
        auth: { jwt: { secret } },
        postgres: { rowSecurity: { allowedRoles: [member, boss], anonymousRole: visitor } },
      },
    );
    return {
      ...served,
      ...asAdmin(served, await tokenFor({ role: boss })),
      token: await tokenFor({ role: member, artistId: 1 }),
    };
  }

  it.each([false, true])(
    "tell nothing of rows that a policy hides, with watch triggers: %s",
    async (triggers) => {
      const served = await startWithPolicies();
      if (triggers) await watchServed(served);
      await expectOnlyOwn(await overSse(served.url, albums, { token: served.token }), served);
    },
  );

  it("are refused to a role without the grant, even for a table with no policy", async () => {
    const served = await startWithPolicies();
    const refused = await overSse(served.url, "subscription { payoutChanges { kind nodeId } }");
    expect(await refused.end()).toMatchObject([{ extensions: { code: "FORBIDDEN" } }]);
  });

  it("are reset when a table that the policy reads moves rows", async () => {
    const served = await startWithPolicies();
    const tracks = await overSse(served.url, "subscription { trackChanges { kind nodeId } }", {
      token: served.token,
    });
    await served.mutate("updateAlbum(key: { albumId: 3 }, set: { artistId: 1 })");
    expect((await tracks.take()).map(brief)).toEqual(["RESET"]);
  });
});
