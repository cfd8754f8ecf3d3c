import { artistCount, pageSize } from "../data/read-cases.js";
import { byKey, byOffset, nodesOfEdges, pageFields, pointFields } from "./selections.js";

/** The reads of a server that has Relay connections, given the names and arguments in its schema. */
export function relayOperations({ track, tracks, artists, albums, albumTracks, genre, ...spelling }) {
  const { cursorType, orderByName, whereKey } = spelling;
  return {
    point: {
      query: `query ($key: Int!) { ${track}(trackId: $key) { ${pointFields} } }`,
      variables: byKey,
      answer: (data) => data[track],
    },
    page: {
      query: `query ($after: ${cursorType}) {
        ${tracks}(first: ${pageSize}, after: $after, ${orderByName}) { edges { cursor node { ${pageFields} } } }
      }`,
      variables: ({ cursor }) => ({ after: cursor }),
      answer: (data) => nodesOfEdges(data[tracks].edges),
      cursor: {
        query: `query ($key: Int!) { ${tracks}(first: 1, ${whereKey}, ${orderByName}) { edges { cursor } } }`,
        answer: (data) => data[tracks].edges[0].cursor,
      },
    },
    nested: {
      query: `query ($offset: Int!) {
        ${artists}(first: ${artistCount}, offset: $offset) { nodes {
          name ${albums} { nodes { title ${albumTracks} { nodes { name ${genre} { name } } } } }
        } }
      }`,
      variables: byOffset,
      answer: (data) =>
        data[artists].nodes.map((artist) => ({
          name: artist.name,
          albums: artist[albums].nodes.map((album) => ({
            title: album.title,
            tracks: album[albumTracks].nodes.map((each) => ({ name: each.name, genre: each[genre] })),
          })),
        })),
    },
  };
}
