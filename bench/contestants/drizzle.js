import { artistCount, pageSize } from "../data/read-cases.js";
import { peerCommand } from "./peer-command.js";
import { byKey, byName, byOffset, pageFields, pointFields, writtenFields } from "./selections.js";

const ascending = (field) => `orderBy: { ${field}: { direction: asc, priority: 1 } }`;
const whereKey = "where: { trackId: { eq: $key } }";

export const drizzle = {
  name: "drizzle",
  title: "drizzle-graphql",
  peerPackage: "drizzle-graphql",
  engines: ["postgres", "sqlite"],
  command: peerCommand("drizzle"),
  operations: {
    point: {
      query: `query ($key: Int!) { trackSingle(${whereKey}) { ${pointFields} } }`,
      variables: byKey,
      answer: (data) => data.trackSingle,
    },
    // It has no cursors, so it is spared making them.
    page: {
      query: `query ($name: String!) {
        track(limit: ${pageSize}, where: { name: { gt: $name } }, ${ascending("name")}) { ${pageFields} }
      }`,
      variables: byName,
      answer: (data) => data.track,
    },
    nested: {
      query: `query ($offset: Int!) {
        artist(limit: ${artistCount}, offset: $offset, ${ascending("artistId")}) {
          name albums(${ascending("albumId")}) { title tracks(${ascending("trackId")}) { name genre { name } } }
        }
      }`,
      variables: byOffset,
      answer: (data) => data.artist,
    },
    write: {
      query: `mutation ($key: Int!, $bytes: Int!) {
        updateTrack(${whereKey}, set: { bytes: $bytes }) { ${writtenFields} }
      }`,
      answer: (data) => data.updateTrack[0],
    },
  },
};
