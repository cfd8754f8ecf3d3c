import { ValueSet } from "../../sets/value-set.js";
import { ApiError, type Problem } from "../api/api-error.js";
import type { Client } from "../api/client.js";
import type { Model } from "../api/models.js";
import { readPage } from "../api/read-rows.js";
import { rowShape } from "../api/row.js";
import { Session, type SessionHost } from "./session.js";

const refusalCodes = new Set(["REQUIRED", "INVALID", "REJECTED"]);

/** The parameters of a named query. Asking for no rows has the server run their hooks. */
export class ParamsSession extends Session {
  constructor(
    private readonly client: Client,
    private readonly model: Model,
    host: SessionHost,
  ) {
    super(model.params?.copy() ?? new ValueSet(), host);
  }

  override get action(): string {
    return "Run";
  }

  protected override async check(): Promise<readonly Problem[]> {
    const { client, model } = this;
    try {
      const shape = rowShape(client, model, []);
      await readPage(client, model, { query: { params: this.set.values }, range: { first: 0 }, shape });
      return [];
    } catch (error) {
      if (error instanceof ApiError && refusalCodes.has(error.code)) return error.problems;
      throw error;
    }
  }
}
