import type { Logger } from "pino";
import type { Catalog, Model } from "../catalog/model.js";
import type { TableInfo } from "../catalog/table-info.js";
import type { Limits } from "../config/config.js";
import { configurationError } from "../config/configuration-error.js";
import { RowgateError } from "../errors/rowgate-error.js";
import { Lifetime } from "../providers/lifetime.js";
import type { Provider } from "../providers/provider.js";
import { ScratchFolder } from "../providers/scratch/scratch-folder.js";
import { positionName, ScratchTable } from "../providers/scratch/scratch-table.js";
import { checkDefinition } from "./check-definition.js";
import { describeModel } from "./describe-model.js";
import type { ModelSource, OpenModel } from "./model-definition.js";
import { RowCodec } from "./row-codec.js";
import { openSourceProvider } from "./source-provider.js";

async function openModel(name: string, entry: Partial<ModelSource>): Promise<OpenModel> {
  const path = ["sources", name];
  if (typeof entry.open !== "function") {
    throw configurationError(path, "expected what defineModel, arrayModel, fileModel or folderModel gives.");
  }
  let model: unknown;
  try {
    model = await entry.open();
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : "It threw something that is not an Error.";
    throw new RowgateError(
      "BAD_CONFIGURATION",
      `The source ${JSON.stringify(name)} cannot be opened. ${reason}`,
      { cause },
    );
  }
  checkDefinition(name, model);
  return model;
}

/** The models under `sources`, open for as long as a gateway is. A schema reload leaves them as they are. */
export class Sources {
  readonly tables: TableInfo[] = [];
  readonly #models = new Map<string, OpenModel>();
  readonly #providers = new Map<string, Provider>();

  private constructor(
    readonly folder: ScratchFolder,
    private readonly logger: Logger,
    private readonly limits: Limits,
  ) {}

  static async open(
    entries: Readonly<Record<string, ModelSource>>,
    logger: Logger,
    limits: Limits,
  ): Promise<Sources> {
    const sources = new Sources(await ScratchFolder.create(), logger, limits);
    try {
      for (const [name, entry] of Object.entries(entries)) {
        const model = await openModel(name, entry);
        sources.#models.set(name, model);
        sources.tables.push(describeModel(name, model));
        for (const notice of model.notices ?? []) logger.warn({ source: name }, notice);
      }
      return sources;
    } catch (error) {
      await sources.close();
      throw error;
    }
  }

  /** Gives each source its provider. This waits for the catalog, as the configuration may change a column's type. */
  async serve(catalog: Catalog, database: Provider): Promise<void> {
    for (const served of catalog.models.values()) {
      const { name, primaryKey } = served.table;
      const model = served.kind === "source" && !this.#providers.has(name) && this.#models.get(name);
      if (!model) continue;
      const codec = new RowCodec(served, model.readBlob !== undefined);
      const [columns = [], key = []] = [codec.fields, codec.key].map((fields) =>
        fields.map(({ column }) => column),
      );
      const order = served.tieBreakers.map(({ info }) => info.name);
      const source = {
        name,
        model,
        codec,
        table: new ScratchTable(served, columns, key),
        folder: this.folder,
        logger: this.logger,
        callTimeoutMs: this.limits.timeoutMs,
        servesOwnKey: JSON.stringify(order) === JSON.stringify(key.length > 0 ? primaryKey : [positionName]),
      };
      this.#providers.set(name, await openSourceProvider(source, database));
    }
  }

  providerOf({ kind, table }: Model): Provider | undefined {
    return kind === "source" ? this.#providers.get(table.name) : undefined;
  }

  /** `database` closes after the edits whose hooks use it, and before the folder, which may hold its file. */
  async close(database?: Provider): Promise<void> {
    await Promise.all(Array.from(this.#providers.values(), (provider) => provider.close()));
    try {
      await database?.close();
    } finally {
      await this.folder.close();
    }
    for (const [source, model] of this.#models) {
      try {
        await new Lifetime(this.limits.timeoutMs).race(model.close?.());
      } catch (error) {
        this.logger.error({ source, call: "close", err: error }, "A source failed");
      }
    }
  }
}
