import { byPreference, preferenceFor, readPreferences } from "../accept.js";
import { HttpError } from "../responses.js";

export const eventStream = "text/event-stream";
export const multipart = "multipart/mixed";
const jsonTypes = ["application/json", "application/graphql-response+json"];

/** What a request's `Accept` header asks of the GraphQL route. */
export interface Wanted {
  /** The media type for a single result; undefined if the client takes none that is served. */
  readonly type: string | undefined;
  readonly isJson: boolean;
  readonly takesEvents: boolean;
  /** Whether it names HTML, and prefers that to any result. */
  readonly prefersHtml: boolean;
}

function negotiate(accept: string): Wanted {
  const preferences = readPreferences(accept);
  const offer = (type: string) => ({ type, ...preferenceFor(preferences, type) });
  const json = jsonTypes.map(offer).sort(byPreference);
  const events = offer(eventStream);
  // The sort is stable, so a stream carries a single result only if it has a higher q than JSON.
  const [best] = [...json, offer(multipart), events].filter(({ q }) => q > 0).sort((a, b) => b.q - a.q);
  const html = offer("text/html");
  return {
    type: best?.type,
    isJson: best !== undefined && jsonTypes.includes(best.type),
    takesEvents: events.q > 0,
    prefersHtml: html.range === html.type && html.q > 0 && (!best || byPreference(html, best) < 0),
  };
}

const mostRemembered = 64;
const remembered = new Map<string, Wanted>();

/** Clients send the same few headers with every request, so each is read once. */
export function wantedBy(accept: string | null | undefined): Wanted {
  const header = accept ?? "";
  let wanted = remembered.get(header);
  if (!wanted) {
    if (remembered.size === mostRemembered) remembered.clear();
    remembered.set(header, (wanted = negotiate(header === "" ? "*/*" : header)));
  }
  return wanted;
}

/** The refusal of a request that takes none of the types in which its answer could be sent. */
export function notAcceptable(isSubscription = false): HttpError {
  const accept = isSubscription ? eventStream : [...jsonTypes, eventStream, multipart].join(", ");
  return new HttpError(406, "BAD_INPUT", `The Accept header allows no type that is served here: ${accept}.`, {
    accept,
  });
}
