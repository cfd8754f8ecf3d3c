/** A refusal, as an edit's `errors` gives it. */
export interface Problem {
  readonly code: string;
  readonly message: string;
  /** Empty when the problem concerns the whole edit. */
  readonly fields: readonly string[];
  readonly edit?: number | null;
}

export interface WireError {
  readonly message: string;
  readonly path?: readonly (string | number)[];
  readonly extensions?: { readonly code?: string; readonly errors?: readonly Problem[] };
}

/** A request that the server refused or never answered. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  readonly code: string;
  readonly problems: readonly Problem[];

  constructor({ message, extensions }: WireError) {
    super(message);
    this.code = extensions?.code ?? "INTERNAL";
    this.problems = extensions?.errors ?? [{ code: this.code, message, fields: [] }];
  }
}

export function apiError(code: string, message: string): ApiError {
  return new ApiError({ message, extensions: { code } });
}

export function unreachable(): ApiError {
  return apiError("UNAVAILABLE", "The server cannot be reached. Check the connection, then try again.");
}

/** The error in the body of a failed response, which a proxy may have replaced with a page. */
export function errorInBody(status: number, body: string): ApiError {
  try {
    const [first] = (JSON.parse(body) as { errors: WireError[] }).errors;
    if (first) return new ApiError(first);
  } catch {
    // Not one of Rowgate's answers.
  }
  return apiError(
    status >= 500 ? "UNAVAILABLE" : "BAD_INPUT",
    `The server answered with the status ${status}.`,
  );
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function problemsOf(error: unknown): readonly Problem[] {
  return error instanceof ApiError
    ? error.problems
    : [{ code: "INTERNAL", message: messageOf(error), fields: [] }];
}
