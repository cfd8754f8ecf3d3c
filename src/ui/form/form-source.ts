import { LitElement, type PropertyValues } from "lit";
import type { Layout } from "../../formats/layout-types.js";
import { readLayout } from "../../formats/layout.js";
import type { ValueSet } from "../../sets/value-set.js";
import { stringifyExactJson } from "../../values/exact-json.js";
import { messageOf } from "../api/api-error.js";
import { Client } from "../api/client.js";
import { openParams, openRow, type RowKey } from "./open-session.js";
import { pluginUsers } from "./plugins.js";
import { Session, type SessionHost } from "./session.js";

/** The form's base class, which loads a set and a layout from the element's properties. */
export abstract class FormSource extends LitElement {
  /** The endpoint of a form that names none. */
  static defaultEndpoint = "/graphql";

  static override properties = {
    endpoint: {},
    token: {},
    model: {},
    rowKey: { attribute: "row-key" },
    query: {},
    set: { attribute: false, noAccessor: true },
    layout: {},
    layoutName: { attribute: "layout-name" },
    readOnly: { attribute: "readonly", type: Boolean },
    hideActions: { attribute: "hide-actions", type: Boolean },
  };

  /** The address of `/graphql`. */
  declare endpoint: string | undefined;
  /** Sent as a bearer token. Changing it keeps what is typed. */
  declare token: string | undefined;
  /** The type name of the model whose row is edited. */
  declare model: string | undefined;
  /** Without it, the form makes a new row. */
  declare rowKey: RowKey | undefined;
  /** The named query whose parameters are edited. */
  declare query: string | undefined;
  /** libgda's layout XML, in place of the model's configured layout. */
  declare layout: string | undefined;
  declare layoutName: string | undefined;
  declare readOnly: boolean | undefined;
  declare hideActions: boolean | undefined;

  protected session: Session | undefined;
  protected client = new Client(FormSource.defaultEndpoint);
  protected arrangement: Layout | undefined;
  /** Why there is nothing to edit, and why the layout is not used. */
  protected loadFailure: string | undefined;
  protected layoutFailure: string | undefined;
  #givenSet: ValueSet | undefined;
  #subject: string | undefined;
  #loading: Promise<void> = Promise.resolve();

  readonly #host: SessionHost = {
    changed: ({ holders }) => {
      this.requestUpdate();
      this.onChanged(holders.map(({ id }) => id));
    },
    rearranged: () => {
      this.layoutChanged();
    },
    redraw: () => {
      this.requestUpdate();
    },
  };

  /** The set that is edited. Give one to edit it in place, with no server. */
  get set(): ValueSet | undefined {
    return this.session?.set;
  }

  set set(given: ValueSet | undefined) {
    if (given === this.#givenSet) return;
    this.#givenSet = given;
    this.#subject = undefined;
    this.#begin(given ? new Session(given, this.#host) : undefined);
  }

  /** Resolves once the form has loaded, or failed to, and is drawn. */
  get ready(): Promise<void> {
    return this.updateComplete
      .then(() => this.#loading)
      .then(async () => {
        await this.updateComplete;
      });
  }

  override connectedCallback(): void {
    super.connectedCallback();
    pluginUsers.add(this);
    this.session?.watch();
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    pluginUsers.delete(this);
    this.session?.stop();
  }

  protected abstract onChanged(fields: readonly string[]): void;

  protected emit(name: string, detail: unknown = null): boolean {
    return this.dispatchEvent(
      new CustomEvent(name, { detail, bubbles: true, cancelable: name === "activated" }),
    );
  }

  protected layoutChanged(): void {
    this.requestUpdate();
    void this.updateComplete.then(() => this.emit("layout-changed"));
  }

  protected override willUpdate(changed: PropertyValues): void {
    const endpoint = this.endpoint ?? FormSource.defaultEndpoint;
    // React and removed attributes give null.
    const rowKey = this.rowKey ?? undefined;
    const subject = stringifyExactJson([endpoint, this.model, rowKey, this.query]);
    this.client.token = this.token;
    if (subject !== this.#subject || (changed.has("token") && !this.session)) {
      this.#subject = subject;
      this.client = new Client(endpoint, this.token);
      if (!this.#givenSet) this.#loading = this.#load(rowKey);
    }
    if (changed.has("layout") || changed.has("layoutName")) this.#arrange();
  }

  protected retry(): void {
    this.#subject = undefined;
    this.requestUpdate();
  }

  async #load(rowKey: RowKey | undefined): Promise<void> {
    const { client, model, query } = this;
    const isWanted = (): boolean => client === this.client && !this.#givenSet;
    this.#begin(undefined);
    try {
      const opening = model
        ? openRow(client, model, rowKey, this.#host)
        : query
          ? openParams(client, query, this.#host)
          : undefined;
      const session = await opening;
      if (!session || !isWanted()) return;
      this.#begin(session);
      this.emit("loaded");
    } catch (error) {
      if (!isWanted()) return;
      this.loadFailure = messageOf(error);
      this.requestUpdate();
      this.emit("load-failed", { message: this.loadFailure });
    }
  }

  #begin(session: Session | undefined): void {
    this.session?.stop();
    this.session = session;
    this.loadFailure = undefined;
    if (this.isConnected) session?.watch();
    this.#arrange();
    this.requestUpdate();
  }

  #arrange(): void {
    const { session } = this;
    const xml = this.layout ?? session?.layout;
    this.arrangement = this.layoutFailure = undefined;
    if (!session) return;
    try {
      if (xml) this.arrangement = readLayout(xml, this.layout ? (this.layoutName ?? undefined) : undefined);
      for (const warning of this.arrangement?.warnings ?? []) console.warn(`rowgate-form: ${warning}`);
    } catch (error) {
      this.layoutFailure = `The layout cannot be used. ${messageOf(error)}`;
    }
    this.layoutChanged();
  }
}
