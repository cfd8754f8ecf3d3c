import { artistCount, pageSize } from "../data/read-cases.js";

const track = "'trackId', track_id, 'name', name, 'composer', composer, 'milliseconds', milliseconds";
const listed = `${track}, 'albumId', album_id, 'unitPrice', cast(unit_price as text)`;
const written = "'trackId', track_id, 'name', name, 'bytes', bytes";
const artists = (offset) => `select * from artist order by artist_id limit ${artistCount} offset ${offset}`;
const tracks = (name) => `select * from track where name > ${name} order by name limit ${pageSize}`;

/** One statement a workload, each returning the JSON of its answer. */
export const floorStatements = {
  postgres: {
    point: `select json_build_object(${track})::text from track where track_id = $1`,
    page: `
      select json_agg(json_build_object(
        'cursor', encode(convert_to(name, 'UTF8'), 'base64'), 'node', json_build_object(${listed})))::text
      from (${tracks("$1")}) as page`,
    nested: `
      select json_agg(json_build_object('name', artist.name, 'albums', array(
        select json_build_object('title', title, 'tracks', array(
          select json_build_object('name', track.name, 'genre', (
            select json_build_object('name', genre.name) from genre where genre_id = track.genre_id))
          from track where album_id = album.album_id order by track_id))
        from album where artist_id = artist.artist_id order by album_id)))::text
      from (${artists("$1")}) as artist`,
    write: `update track set bytes = $2 where track_id = $1 returning json_build_object(${written})::text`,
  },
  // The indexes on the foreign keys give the rows in key order.
  sqlite: {
    point: `select json_object(${track}) from track where track_id = :key`,
    page: `
      select json_group_array(json_object('cursor', hex(name), 'node', json_object(${listed})))
      from (${tracks(":name")})`,
    nested: `
      select json_group_array(json_object('name', artist.name, 'albums', (
        select json_group_array(json_object('title', title, 'tracks', (
          select json_group_array(json_object('name', track.name, 'genre', json_object('name', genre.name)))
          from track left join genre using (genre_id) where album_id = album.album_id)))
        from album where artist_id = artist.artist_id)))
      from (${artists(":offset")}) as artist`,
    write: `update track set bytes = :bytes where track_id = :key returning json_object(${written})`,
  },
};
