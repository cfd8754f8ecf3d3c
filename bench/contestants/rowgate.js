import { fileURLToPath } from "node:url";
import { relayOperations } from "./relay-operations.js";
import { writtenFields } from "./selections.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const serveWith =
  (config) =>
  ({ url }) => [pathOf("../../dist/cli/main.js"), "serve", url, "--port", "0", "--config", pathOf(config)];

export const rowgate = {
  name: "rowgate",
  title: "Rowgate",
  engines: ["postgres", "sqlite"],
  command: serveWith("rowgate.config.js"),
  operations: {
    ...relayOperations({
      track: "track",
      tracks: "tracks",
      artists: "artists",
      albums: "albums",
      albumTracks: "tracks",
      genre: "genre",
      cursorType: "String",
      orderByName: "orderBy: [{ name: ASC }]",
      whereKey: "where: { trackId: { eq: $key } }",
    }),
    write: {
      query: `mutation ($key: Int!, $bytes: Int!) {
        updateTrack(key: { trackId: $key }, set: { bytes: $bytes }) { row { ${writtenFields} } }
      }`,
      answer: (data) => data.updateTrack.row,
    },
  },
};
