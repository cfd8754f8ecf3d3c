import { createHash } from "node:crypto";
import { postgres, sqlite } from "../support/engines.js";
import { serve } from "../support/gateway.js";

export const mebibyte = 1024 * 1024;

export const sha256 = (bytes: Uint8Array | string) => createHash("sha256").update(bytes).digest("hex");

export const base64 = (bytes: Uint8Array | string) => Buffer.from(bytes).toString("base64");

/** Bytes that compress well, and in which no two ranges are alike. */
export function patterned(length: number, seed = 0): Buffer {
  const bytes = Buffer.alloc(length, 0xf0 + seed);
  for (let place = 0; place + 4 <= length; place += 256) bytes.writeUInt32BE(place + seed, place);
  return bytes;
}

export const png = Buffer.from(
  "89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b550000000a49444154789c636000000002000148afa4710000000049454e44ae426082",
  "hex",
);

const table = (type: string) => `create table document (id integer primary key, title text, body ${type});`;
const inRow = { value: "$2", bytes: "body" };

/** Each way to keep a blob in a database. `value` stores the parameter `$2`, and `bytes` selects it again. */
export const storages = [
  { name: "a SQLite cell", engine: sqlite, script: table("blob"), ...inRow },
  {
    name: "a SQLite cell under WAL",
    engine: sqlite,
    script: `pragma journal_mode = wal; ${table("blob")}`,
    ...inRow,
  },
  { name: "compressed bytea", engine: postgres, script: table("bytea"), ...inRow },
  {
    name: "uncompressed bytea",
    engine: postgres,
    script: `${table("bytea")} alter table document alter body set storage external;`,
    ...inRow,
  },
  {
    name: "a large object",
    engine: postgres,
    script: table("oid"),
    value: "lo_from_bytea(0, $2)",
    bytes: "lo_get(body)",
  },
];

/** A gateway on a table `document`, with plain SQL to fill and to check it as another program would. */
export async function serveStorage(storage: (typeof storages)[number], config = {}, more = "") {
  const served = await serve(storage.engine, storage.script + more, config);
  const { database } = served;
  let lastId = 0;
  return {
    ...served,
    async add(bytes: Uint8Array | string) {
      const key = ++lastId;
      await database.query(`insert into document (id, body) values ($1, ${storage.value})`, [
        key,
        Buffer.from(bytes),
      ]);
      const id = `b1.body.${Buffer.from(JSON.stringify([1, "Document", String(key)])).toString("base64url")}`;
      return {
        key,
        id,
        url: new URL(`/blobs/${id}`, served.url).href,
        stored: async () =>
          (await database.query(`select ${storage.bytes} as bytes from document where id = $1`, [key]))[0]
            .bytes as Buffer,
        /** With as many bytes as it has. A large object keeps its number, and its row is not touched. */
        async overwrite(next: Uint8Array) {
          const statement =
            storage.bytes === "body"
              ? "update document set body = $2 where id = $1"
              : "select lo_put(body, 0, $2) from document where id = $1";
          await database.query(statement, [key, next]);
        },
        remove: () => database.query("delete from document where id = $1", [key]),
      };
    },
  };
}

export const codesOf = (result: { errors?: { extensions: { code: string } }[] }) =>
  result.errors?.map(({ extensions }) => extensions.code);

export const bodyOf = async (response: Response) => Buffer.from(await response.arrayBuffer());
