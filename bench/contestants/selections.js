import { ok } from "node:assert";

export const pointFields = "trackId name composer milliseconds";
export const pageFields = `${pointFields} albumId unitPrice`;
export const writtenFields = "trackId name bytes";

export const byKey = ({ key }) => ({ key });
export const byOffset = ({ offset }) => ({ offset });
export const byName = ({ name }) => ({ name });

/** Cursors are opaque, so all that can be checked is that each row has its own. */
export function nodesOfEdges(edges) {
  const cursors = new Set(edges.map(({ cursor }) => cursor).filter(Boolean));
  ok(cursors.size === edges.length, "A cursor is missing or repeated.");
  return edges.map(({ node }) => node);
}
