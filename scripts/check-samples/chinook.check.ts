import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { folderWith, killCommands, type Server, startServer } from "../../test/support/command.js";
import { engines, type TestDatabase } from "../../test/support/engines.js";
import { createChinook } from "./samples.js";

const config = `export default {
  models: {
    Track: {
      validateSet: ({ values, previous }) =>
        Number(values.unitPrice) > 2 * Number(previous.unitPrice)
          ? { message: "A price may at most double", fields: ["unitPrice"] }
          : undefined,
    },
  },
};`;

const pageOfTracks = `query ($direction: Direction!, $first: Int, $after: String, $last: Int, $before: String) {
  tracks(orderBy: [{ composer: $direction }], first: $first, after: $after, last: $last, before: $before) {
    nodes { trackId composer }
    pageInfo { hasNextPage endCursor hasPreviousPage startCursor }
  }
}`;

const updateTrack = `mutation ($id: Int!, $set: TrackPatch) {
  updateTrack(key: { trackId: $id }, set: $set) { row { name unitPrice } errors { code message fields } }
}`;

afterAll(killCommands);

describe.each(engines)("Chinook on $name", (engine) => {
  let database: TestDatabase;
  let server: Server;

  beforeAll(async () => {
    database = await createChinook(engine);
    server = await startServer(["serve", database.url], {
      cwd: folderWith({ "rowgate.config.mjs": config }),
    });
  });

  async function pageThrough(direction: string, forward: boolean) {
    const tracks: { trackId: number; composer: string | null }[] = [];
    let cursor: string | undefined;
    for (let more = true; more;) {
      const window = forward ? { first: 97, after: cursor } : { last: 97, before: cursor };
      const { nodes, pageInfo } = (await server.data(pageOfTracks, { direction, ...window })).tracks;
      tracks.splice(forward ? tracks.length : 0, 0, ...nodes);
      more = forward ? pageInfo.hasNextPage : pageInfo.hasPreviousPage;
      cursor = forward ? pageInfo.endCursor : pageInfo.startCursor;
    }
    return tracks;
  }

  test.each([
    ["ASC", "asc nulls last"],
    ["DESC", "desc nulls first"],
  ])("pages through all 3,503 tracks by composer %s, forward and backward", async (direction, order) => {
    const stored = await database.query(
      `select composer as "composer" from track order by composer ${order}`,
    );
    const ids = await database.query(`select track_id as id from track order by track_id`);
    expect(stored).toHaveLength(3503);

    const forward = await pageThrough(direction, true);
    expect(forward.map((track) => track.composer)).toEqual(stored.map((row) => row.composer));
    expect(forward.map((track) => track.trackId).sort((a, b) => a - b)).toEqual(ids.map((row) => row.id));
    expect(await pageThrough(direction, false)).toEqual(forward);
  });

  test("nests tracks in albums in artists", async () => {
    const { artists } = await server.data(
      `{ artists(first: 1000) { nodes { name albums { nodes { title tracks { nodes { trackId name } } } } } } }`,
    );
    const served = artists.nodes.flatMap(({ name: artist, albums }: any) =>
      albums.nodes.length === 0
        ? [{ artist, album: null, id: null, track: null }]
        : albums.nodes.flatMap(({ title: album, tracks }: any) =>
            tracks.nodes.map(({ trackId: id, name: track }: any) => ({ artist, album, id, track })),
          ),
    );
    const stored = await database.query(
      `select artist.name as artist, album.title as album, track.track_id as id, track.name as track
       from artist left join album using (artist_id) left join track using (album_id)
       order by artist.artist_id, album.album_id, track.track_id`,
    );
    expect(served).toEqual(stored);
  });

  const storedTrack = (id: number) =>
    database.query(
      `select name as "name", cast(unit_price as text) as price from track where track_id = ${id}`,
    );

  test("stores an edit", async () => {
    const set = { name: "Água d'Março", unitPrice: "1.49" };
    expect((await server.data(updateTrack, { id: 1, set })).updateTrack).toEqual({ row: set, errors: [] });
    expect(await storedTrack(1)).toEqual([{ name: set.name, price: "1.49" }]);
  });

  test("changes nothing when a hook refuses", async () => {
    const before = await storedTrack(2);
    const answer = await server.data(updateTrack, { id: 2, set: { name: "Other", unitPrice: "9.99" } });
    expect(answer.updateTrack).toEqual({
      row: null,
      errors: [{ code: "REJECTED", message: "A price may at most double", fields: ["unitPrice"] }],
    });
    expect(await storedTrack(2)).toEqual(before);
  });
});
