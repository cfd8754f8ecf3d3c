import { inTurn, phrase, upTo } from "./generate.js";

const text = (length, value) => ({ type: `varchar(${length})`, value });
const integer = (value) => ({ type: "integer not null", value });
const money = (value) => ({ type: "numeric(10, 2) not null", value });
const moment = { type: "timestamp", value: "'2024-02-29 12:00:00'" };
const reference = (table, value) => ({ ...integer(value), references: table });
const required = (column) => ({ ...column, type: `${column.type} not null` });
const price = money(`case when ${upTo(16, 1)} = 1 then 1.99 else 0.99 end`);

const contact = {
  first_name: required(text(40, phrase(1, 2))),
  last_name: required(text(40, phrase(1, 3))),
  address: text(70, `n || ' ' || ${phrase(2, 4)}`),
  city: text(40, phrase(1, 5)),
  country: text(40, phrase(1, 6)),
  postal_code: text(10, `'P' || ${upTo(99_999, 7)}`),
  phone: text(24, `'+0 ' || ${upTo(9_999_999, 8)}`),
  email: text(60, "'user' || n || '@example.com'"),
};

/** Chinook's eleven tables and their row counts. Unless it names a key, a table gets `<name>_id`. */
export function chinookTables(scale) {
  const [artists, albums, tracks, customers, invoices, lines, playlists, entries] = [
    275, 347, 3503, 59, 412, 2240, 18, 8715,
  ].map((count) => count * scale);
  const named = (name, count) => ({ name, count, columns: { name: text(120, phrase(2, 9)) } });
  return [
    named("genre", 25),
    named("media_type", 5),
    named("artist", artists),
    named("playlist", playlists),
    {
      name: "album",
      count: albums,
      columns: {
        title: required(text(160, phrase(3, 10))),
        artist_id: reference("artist", upTo(artists, 11)),
      },
    },
    {
      name: "track",
      count: tracks,
      indexes: ["name, track_id"],
      columns: {
        // Unique, so that a peer without cursors can page by the name alone.
        name: required(text(200, `${phrase(2, 12)} || ' ' || n`)),
        album_id: reference("album", inTurn(tracks, albums)),
        media_type_id: reference("media_type", upTo(5, 13)),
        genre_id: reference("genre", upTo(25, 14)),
        composer: text(220, `case when ${upTo(4, 15)} > 1 then ${phrase(3, 16)} end`),
        milliseconds: integer(`60000 + ${upTo(400_000, 17)}`),
        bytes: integer("0"),
        unit_price: price,
        // Not in Chinook: the tenant that the row rule tests.
        shop_id: integer("1"),
      },
    },
    {
      name: "employee",
      count: 8,
      columns: { ...contact, hire_date: moment, reports_to: reference("employee", "(n + 1) / 2") },
    },
    {
      name: "customer",
      count: customers,
      columns: { ...contact, support_rep_id: reference("employee", upTo(8, 18)) },
    },
    {
      name: "invoice",
      count: invoices,
      columns: {
        customer_id: reference("customer", upTo(customers, 19)),
        invoice_date: moment,
        billing_address: contact.address,
        billing_city: contact.city,
        total: money(`${upTo(25, 20)} + 0.5`),
      },
    },
    {
      name: "invoice_line",
      count: lines,
      columns: {
        invoice_id: reference("invoice", inTurn(lines, invoices)),
        track_id: reference("track", upTo(tracks, 21)),
        unit_price: price,
        quantity: integer("1"),
      },
    },
    {
      name: "playlist_track",
      count: entries,
      key: "playlist_id, track_id",
      columns: {
        playlist_id: reference("playlist", inTurn(entries, playlists)),
        track_id: reference("track", `n % ${tracks} + 1`),
      },
    },
  ];
}

/** Chinook, and further small tables that form a tree of foreign keys, up to `total`. */
export function wideTables(total) {
  const tables = chinookTables(1);
  const nameOf = (number) => (number === 0 ? "genre" : `area${number}_record`);
  for (let number = 1; tables.length < total; number++) {
    const parent_id = reference(nameOf(Math.floor(number / 2)), "n");
    tables.push({ name: nameOf(number), count: 20, columns: { ...contact, parent_id } });
  }
  return tables;
}
