import { peerCommand } from "./peer-command.js";
import { relayOperations } from "./relay-operations.js";
import { writtenFields } from "./selections.js";

// Both versions give these names by default.
const operations = {
  ...relayOperations({
    track: "trackByTrackId",
    tracks: "allTracks",
    artists: "allArtists",
    albums: "albumsByArtistId",
    albumTracks: "tracksByAlbumId",
    genre: "genreByGenreId",
    cursorType: "Cursor",
    orderByName: "orderBy: NAME_ASC",
    whereKey: "condition: { trackId: $key }",
  }),
  write: {
    query: `mutation ($key: Int!, $bytes: Int!) {
      updateTrackByTrackId(input: { trackId: $key, trackPatch: { bytes: $bytes } }) { track { ${writtenFields} } }
    }`,
    answer: (data) => data.updateTrackByTrackId.track,
  },
};

export function postgraphile(major) {
  const name = `postgraphile-${major}`;
  return {
    name,
    title: `PostGraphile ${major}`,
    peerPackage: major === 5 ? "postgraphile" : name,
    engines: ["postgres"],
    command: peerCommand(name),
    operations,
  };
}
