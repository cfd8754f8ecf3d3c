// What each request asks for and must be answered with, read by plain SQL.
const mostKeys = 50_000;
const mostPages = 1000;
const artistOffsets = 255;
export const pageSize = 100;
export const artistCount = 20;

const trackFields = `track_id as "trackId", name, composer, milliseconds`;

/** A fixed order that jumps about the whole table. */
const scattered = "order by cast(track_id as bigint) * 2654435761 % 4294967296";

async function point({ rows }) {
  const tracks = await rows(`select ${trackFields} from track ${scattered} limit ${mostKeys}`);
  return tracks.map((track) => ({ key: track.trackId, expected: track }));
}

async function page({ rows }) {
  const cases = [];
  for (const start of await rows(`select track_id, name from track ${scattered} limit ${mostPages}`)) {
    const expected = await rows(`
      select ${trackFields}, album_id as "albumId", cast(unit_price as text) as "unitPrice" from track
      where name > (select name from track where track_id = ${start.track_id})
      order by name limit ${pageSize}`);
    if (expected.length === pageSize) cases.push({ key: start.track_id, name: start.name, expected });
  }
  return cases;
}

async function nested({ rows }) {
  const artists = await rows("select artist_id, name from artist order by artist_id");
  const albums = await rows("select album_id, artist_id, title from album order by album_id");
  const tracks = await rows(`
    select album_id, track.name, genre.name as genre from track join genre using (genre_id) order by track_id`);
  const trees = artists.map(({ artist_id, name }) => ({
    name,
    albums: albums
      .filter((album) => album.artist_id === artist_id)
      .map(({ album_id, title }) => ({
        title,
        tracks: tracks
          .filter((track) => track.album_id === album_id)
          .map((track) => ({ name: track.name, genre: { name: track.genre } })),
      })),
  }));
  return Array.from({ length: artistOffsets }, (_, index) => {
    const offset = (index * 101) % artistOffsets;
    return { offset, expected: trees.slice(offset, offset + artistCount) };
  });
}

const readers = { point, page, nested, write: point };

export async function readCases(database, workloads) {
  const cases = {};
  for (const workload of workloads) cases[workload] = await readers[workload](database);
  return cases;
}
