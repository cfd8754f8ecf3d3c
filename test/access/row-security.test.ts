import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { postgres, uniqueName } from "../support/engines.js";
import { serve } from "../support/gateway.js";
import { lanes } from "../support/lanes.js";
import { script, secret, tokenFor } from "./fixture.js";

describe.each(lanes)("postgres.rowSecurity, $lane lane", ({ config }) => {
  const [member, visitor] = [uniqueName(), uniqueName()];
  let served;
  beforeAll(async () => {
    served = await serve(
      postgres,
      `${script}
       create role ${member}; create role ${visitor};
       grant select, insert, update, delete on album, track, artist to ${member};
       grant select (artist_id, name) on artist to ${visitor};
       grant insert on track to ${visitor};
       alter table album enable row level security;
       create policy own on album to ${member}
         using (artist_id = (current_setting('request.jwt.claims', true)::json ->> 'artistId')::integer);`,
      {
        ...config,
        auth: { jwt: { secret } },
        postgres: { pool: { max: 1 }, rowSecurity: { allowedRoles: [member], anonymousRole: visitor } },
      },
    );
  });
  afterAll(() => served.close());
  const as = async (artistId, query) =>
    served.request(query, {}, { token: await tokenFor({ role: member, artistId }) });

  it("applies each token's policies on one shared connection", async () => {
    const askers = [1, 2, undefined, 2, 1, undefined];
    const results = await Promise.all(askers.map((artistId) => as(artistId, "{ albums { totalCount } }")));
    expect(results.map(({ data }) => data.albums.totalCount)).toEqual([2, 1, 0, 1, 2, 0]);
    expect((await served.request("{ albums { totalCount } }")).errors[0].extensions.code).toBe("FORBIDDEN");
  });

  it("returns a child whose parent a policy hides, with a null parent", async () => {
    expect(await as(1, "{ track(trackId: 2) { name album { title } } }")).toEqual({
      data: { track: { name: "Guest spot", album: null } },
    });
  });

  it("names only the columns that were asked for", async () => {
    expect((await served.request("{ artists { nodes { name } } }")).data.artists.nodes).toHaveLength(2);
    expect((await served.request("{ artists { nodes { email } } }")).errors).toMatchObject([
      { extensions: { code: "FORBIDDEN" } },
    ]);
  });

  it("applies policies to writes", async () => {
    const { data } = await as(
      1,
      `mutation {
        hidden: updateAlbum(key: { albumId: 3 }, set: { price: 1 }) { errors { code } }
        given: updateAlbum(key: { albumId: 1 }, set: { artistId: 2 }) { errors { code } }
      }`,
    );
    expect(data).toEqual({
      hidden: { errors: [{ code: "NOT_FOUND" }] },
      given: { errors: [{ code: "FORBIDDEN" }] },
    });
  });

  it("lets a role insert where it may not select", async () => {
    const result = await served.request(
      `mutation { createTrack(input: { name: "Tip" }) { errors { code } } }`,
    );
    expect(result).toEqual({ data: { createTrack: { errors: [] } } });
  });

  it("never runs as a role that is not allowed", async () => {
    const response = await served.post('{"query":"{ albums { totalCount } }"}', {
      token: await tokenFor({ role: "postgres" }),
    });
    expect(response.status).toBe(403);
  });
});
