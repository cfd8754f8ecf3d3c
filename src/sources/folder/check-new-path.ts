import { ConstraintError } from "../../providers/constraint-error.js";
import type { ServedFolder } from "./served-folder.js";

function badPath(problem: string): ConstraintError {
  return new ConstraintError("INVALID", problem, { columns: ["path"] });
}

export const blocked = (): ConstraintError =>
  badPath("A link, a file or a folder is in the way of this path.");

/** Refuses a path at which no file can be put. Whether a file is there already is the key's affair. */
export async function checkNewPath(served: ServedFolder, path: string): Promise<void> {
  if (!served.split(path)) {
    throw badPath(
      'Expected a path within the folder, such as "notes/a.txt": no leading "/", no "..", and no hidden or overlong name.',
    );
  }
  const names = path.split("/");
  for (let depth = 1; depth <= names.length; depth++) {
    const status = await served.within(names.slice(0, depth).join("/"), (folder, name) =>
      folder.status(name),
    );
    if (!status) return;
    if (!(depth < names.length ? status.isDirectory() : status.isFile())) throw blocked();
  }
}
