import { relations } from "drizzle-orm";

/** The tables that the workloads touch, from either dialect's builders. */
export function drizzleSchema(table, { integer, numeric, text }) {
  const genre = table("genre", { genreId: integer("genre_id").primaryKey(), name: text() });
  const artist = table("artist", { artistId: integer("artist_id").primaryKey(), name: text() });
  const album = table("album", {
    albumId: integer("album_id").primaryKey(),
    title: text().notNull(),
    artistId: integer("artist_id").notNull(),
  });
  const track = table("track", {
    trackId: integer("track_id").primaryKey(),
    name: text().notNull(),
    albumId: integer("album_id").notNull(),
    genreId: integer("genre_id").notNull(),
    composer: text(),
    milliseconds: integer().notNull(),
    bytes: integer().notNull(),
    unitPrice: numeric("unit_price").notNull(),
  });
  return {
    genre,
    artist,
    album,
    track,
    artistRelations: relations(artist, ({ many }) => ({ albums: many(album) })),
    albumRelations: relations(album, ({ one, many }) => ({
      artist: one(artist, { fields: [album.artistId], references: [artist.artistId] }),
      tracks: many(track),
    })),
    trackRelations: relations(track, ({ one }) => ({
      album: one(album, { fields: [track.albumId], references: [album.albumId] }),
      genre: one(genre, { fields: [track.genreId], references: [genre.genreId] }),
    })),
  };
}
