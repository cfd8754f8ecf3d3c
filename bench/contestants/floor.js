import { peerCommand } from "./peer-command.js";
import { byKey, byName, byOffset, nodesOfEdges } from "./selections.js";

const answer = (data) => data;

/** No GraphQL: `query` names a hand-written statement. */
export const floor = {
  name: "floor",
  title: "Floor",
  engines: ["postgres", "sqlite"],
  command: peerCommand("floor"),
  operations: {
    point: { query: "point", variables: byKey, answer },
    page: { query: "page", variables: byName, answer: nodesOfEdges },
    nested: { query: "nested", variables: byOffset, answer },
    write: { query: "write", answer },
  },
};
