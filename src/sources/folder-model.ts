import type { ModelSource, ModelDefinition } from "./model-definition.js";

export interface FolderModelOptions extends Pick<ModelDefinition, "description"> {
  /** Allows files to be created, changed, moved and deleted. */
  readonly writable?: boolean;
  /** Also serves the files and folders whose names start with a dot. */
  readonly hidden?: boolean;
}

/** Serves the files in a folder and in those below it. It follows no symbolic link. */
export function folderModel(path: string | URL, options: FolderModelOptions = {}): ModelSource {
  return { open: async () => (await import("./folder/open-folder.js")).openFolder(path, options) };
}
