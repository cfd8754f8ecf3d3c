import { parseExactJson, stringifyExactJson } from "../../values/exact-json.js";
import { ApiError, apiError, errorInBody, unreachable, type WireError } from "./api-error.js";

export type Variables = Readonly<Record<string, unknown>>;

type Init = Omit<RequestInit, "headers"> & { readonly headers?: Record<string, string> };

export interface Result<Data> {
  readonly data: Data;
  /** Errors for stored values that their types cannot carry. Those fields are absent from `data`. */
  readonly errors: readonly WireError[];
}

/** Speaks to one server. Numbers in JSON keep their digits both ways. */
export class Client {
  constructor(
    private readonly address: string,
    public token?: string,
  ) {}

  get endpoint(): URL {
    return new URL(this.address, document.baseURI);
  }

  get headers(): Record<string, string> {
    return this.token ? { authorization: `Bearer ${this.token}` } : {};
  }

  /** A route that stands beside `/graphql`. */
  url(path: string): URL {
    return new URL(path, this.endpoint);
  }

  /** `fetch` with the token. Only an abort and a lost connection are thrown. */
  async fetch(url: URL, init: Init = {}): Promise<Response> {
    const request = new Request(url, { ...init, headers: { ...this.headers, ...init.headers } });
    return fetch(request).catch((error: unknown) => {
      throw init.signal?.aborted ? error : unreachable();
    });
  }

  /** As `fetch`, and a refusal is thrown too. */
  async send(url: URL, init?: Init): Promise<Response> {
    const response = await this.fetch(url, init);
    if (!response.ok) throw errorInBody(response.status, await response.text());
    return response;
  }

  post(query: string, variables: Variables, accept: string, signal?: AbortSignal): Promise<Response> {
    const headers = { "content-type": "application/json", accept };
    return this.send(this.endpoint, {
      method: "POST",
      headers,
      body: stringifyExactJson({ query, variables }),
      signal,
    });
  }

  async execute<Data>(query: string, variables: Variables = {}, signal?: AbortSignal): Promise<Result<Data>> {
    const response = await this.post(query, variables, "application/json", signal);
    if (!response.headers.get("content-type")?.includes("json")) {
      throw apiError("BAD_INPUT", `${this.endpoint.href} is not Rowgate's GraphQL endpoint.`);
    }
    const { data, errors = [] } = parseExactJson(await response.text()) as {
      data?: Data | null;
      errors?: WireError[];
    };
    const fatal = errors.find(({ extensions }) => !data || extensions?.code !== "BAD_STORED_VALUE");
    if (fatal || !data) throw new ApiError(fatal ?? { message: "The server sent no data." });
    for (const { path = [] } of errors) removeField(data, path);
    return { data, errors };
  }

  async request<Data>(query: string, variables?: Variables, signal?: AbortSignal): Promise<Data> {
    return (await this.execute<Data>(query, variables, signal)).data;
  }
}

/** Removes a field that failed. Its null is not the stored value, so it must not be shown or sent in `expect`. */
function removeField(data: unknown, path: NonNullable<WireError["path"]>): void {
  type Container = Record<string | number, unknown> | null | undefined;
  const parent = path.slice(0, -1).reduce((value, step) => value?.[step] as Container, data as Container);
  const field = path.at(-1);
  if (parent && typeof field === "string") Reflect.deleteProperty(parent, field);
}
