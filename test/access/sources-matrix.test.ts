import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { arrayModel, defineModel, folderModel } from "../../src/index.js";
import { folderWith } from "../support/command.js";
import { enginesAndLanes } from "../support/lanes.js";
import { roles, serveWithRoles } from "./fixture.js";

const initial = () => [
  { id: 1, artistId: 2, venue: "A secret hall", fee: 900 },
  { id: 2, artistId: 1, venue: "Barn", fee: 10 },
];
const hiddenId = Buffer.from('[1,"Gig","1"]').toString("base64url");
const notFound = { errors: [{ code: "NOT_FOUND" }] };

/** Each route leads the admin to a row of artist 2's. The last item is what artist 1 gets instead. */
const routes: [route: string, query: string, artistGets: unknown][] = [
  ["connection", `{ gigs { nodes { venue } } }`, { gigs: { nodes: [{ venue: "Barn" }] } }],
  ["page by position", `{ tours(first: 1) { nodes { venue } } }`, { tours: { nodes: [{ venue: "Barn" }] } }],
  ["the model's count", `{ tours { totalCount } }`, { tours: { totalCount: 1 } }],
  [
    "aggregate",
    `{ gigs { aggregate { min { venue } } } }`,
    { gigs: { aggregate: { min: { venue: "Barn" } } } },
  ],
  ["lookup", `{ gig(id: 1) { venue } }`, { gig: null }],
  ["node", `{ node(nodeId: "${hiddenId}") { ... on Gig { venue } } }`, { node: null }],
  [
    "folder",
    `{ files { nodes { contents { text } } } }`,
    { files: { nodes: [{ contents: { text: "own" } }] } },
  ],
  ["file", `{ file(path: "secret.txt") { contents { text } } }`, { file: null }],
  [
    "update",
    `mutation { updateGig(key: { id: 1 }, set: { venue: "x" }, dryRun: true) { errors { code } } }`,
    { updateGig: notFound },
  ],
  [
    "handing a row over",
    `mutation { updateGig(key: { id: 2 }, set: { artistId: 2 }, dryRun: true) { errors { code } } }`,
    { updateGig: { errors: [{ code: "FORBIDDEN" }] } },
  ],
  [
    "delete",
    `mutation { deleteGig(key: { id: 1 }, dryRun: true) { errors { code } } }`,
    { deleteGig: notFound },
  ],
  [
    "deleteWhere",
    `mutation { deleteGigWhere(where: {}, atMost: 9, dryRun: true) { count } }`,
    { deleteGigWhere: { count: 1 } },
  ],
  [
    "preset",
    `mutation { createGig(input: { venue: "x" }, dryRun: true) { row { artistId } } }`,
    { createGig: { row: { artistId: 1 } } },
  ],
];

describe.each(enginesAndLanes)("roles and sources on $name, $lane lane", ({ engine, config }) => {
  const rows = initial();
  let served;
  beforeAll(async () => {
    const own = { artistId: { eq: { $claim: "artistId" } } };
    const read = { where: own, columns: ["id", "artistId", "venue"] };
    served = await serveWithRoles(engine, {
      ...config,
      sources: {
        gig: arrayModel(rows, { key: ["id"] }),
        tour: defineModel({
          columns: { id: "Int", artistId: "Int", venue: "String" },
          slice: (offset, limit) => rows.slice(offset, offset + limit),
          count: () => rows.length,
        }),
        file: folderModel(folderWith({ "1.txt": "own", "secret.txt": "secret" }), { writable: true }),
      },
      roles: {
        ...roles,
        artist: {
          Gig: {
            read,
            create: { columns: ["venue"], preset: { artistId: { $claim: "artistId" } } },
            update: { where: own, columns: ["venue", "artistId"] },
            delete: { where: own },
          },
          Tour: { read },
          File: { read: { where: { path: { startsWith: "1" } } } },
        },
      },
    });
  });
  afterAll(() => served.close());
  const as = (role, query) => served.request(query, undefined, { token: served.tokens[role] });

  it.each(routes)("%s", async (_route, query, artistGets) => {
    expect(await as("artist", query)).toEqual({ data: artistGets });
    const admin = await as("admin", query);
    expect(admin.errors).toBeUndefined();
    expect(admin.data).not.toEqual(artistGets);
    expect(JSON.stringify(await as("stranger", query))).not.toMatch(/secret|Barn|INTERNAL/);
    for (const role of ["reader", "anonymous"]) expect((await as(role, query)).data).toBeUndefined();
    expect(rows).toEqual(initial());
  });

  it("hides a column, and the edits that are not granted", async () => {
    expect((await as("artist", `{ gigs { nodes { fee } } }`)).errors[0].extensions.code).toBe("BAD_INPUT");
    const access = async (role) =>
      (await as(role, `{ dataModel(name: "File") { access } }`)).data.dataModel.access;
    expect([await access("artist"), await access("admin")]).toEqual([
      ["CURSOR_FORWARD"],
      ["CURSOR_FORWARD", "INSERT", "UPDATE", "DELETE"],
    ]);
  });

  it("applies the rules to downloads, uploads and exports", async () => {
    const send = (role, path, init = {}) =>
      fetch(new URL(path, served.url), {
        ...init,
        headers: { authorization: `Bearer ${served.tokens[role]}` },
      });
    const { files } = (await as("admin", `{ files { nodes { contents { id } } } }`)).data;
    const [own, hidden] = files.nodes.map(({ contents }) => `/blobs/${contents.id}`);
    expect(await (await send("admin", hidden)).text()).toBe("secret");
    expect((await send("artist", hidden)).status).toBe(404);
    expect((await send("artist", own, { method: "PUT", body: "x" })).status).toBe(403);
    expect(await (await send("artist", own)).text()).toBe("own");
    expect(await (await send("artist", "/export/Gig?format=json")).json()).toEqual([
      { id: 2, artistId: 1, venue: "Barn" },
    ]);
  });
});
