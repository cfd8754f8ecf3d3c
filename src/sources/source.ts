import type { Logger } from "pino";
import type { ScratchFolder } from "../providers/scratch/scratch-folder.js";
import type { ScratchTable } from "../providers/scratch/scratch-table.js";
import type { OpenModel } from "./model-definition.js";
import type { RowCodec } from "./row-codec.js";

/** One model as it is served. */
export interface Source {
  readonly name: string;
  readonly model: OpenModel;
  readonly codec: RowCodec;
  readonly table: ScratchTable;
  readonly folder: ScratchFolder;
  readonly logger: Logger;
  /** How long work that outlives its request waits for one answer of the model's. */
  readonly callTimeoutMs: number;
  /** Whether the served key is the model's own, so that a cursor or a key means the same to both. */
  readonly servesOwnKey: boolean;
}
