import { join } from "node:path";
import { peersFolder } from "../run/install-peers.js";

export const peerCommand =
  (name) =>
  ({ engine, url }) => [join(peersFolder, `${name}.js`), engine, url];
