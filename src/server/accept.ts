/** One entry of an `Accept` or `Accept-Encoding` header. */
export interface Preference {
  /** In lower case, and perhaps with wildcards. */
  readonly range: string;
  /** From 0, which refuses, to 1. */
  readonly q: number;
  readonly position: number;
}

const refused: Preference = { range: "", q: 0, position: Infinity };

/** The entries that Rowgate could meet: it writes no character set but UTF-8. */
export function readPreferences(header: string): Preference[] {
  const entries = header.toLowerCase().match(/(?:"(?:[^"\\]|\\.)*"?|[^,"])+/g) ?? [];
  return entries.flatMap((entry, position) => {
    const [range = "", ...parameters] = entry.match(/(?:"(?:[^"\\]|\\.)*"?|[^;"])+/g) ?? [];
    const valueOf = (name: string): string | undefined =>
      parameters
        .map((parameter) => parameter.replaceAll(/[\s"]/g, ""))
        .find((parameter) => parameter.startsWith(`${name}=`))
        ?.slice(name.length + 1);
    if (!/^utf-?8$/.test(valueOf("charset") ?? "utf-8")) return [];
    const q = Number.parseFloat(valueOf("q") ?? "");
    return { range: range.trim(), q: Number.isNaN(q) ? 1 : Math.min(1, Math.max(0, q)), position };
  });
}

/** The entry that decides on a media type or an encoding: the most specific one that covers it (RFC 9110, 12.5). */
export function preferenceFor(preferences: readonly Preference[], offer: string): Preference {
  const ranges = offer.includes("/") ? [offer, offer.replace(/\/.*/, "/*"), "*/*"] : [offer, "*"];
  for (const range of ranges) {
    const [best] = preferences.filter((entry) => entry.range === range).sort(byPreference);
    if (best) return best;
  }
  return refused;
}

/** For `sort`: the higher q first, and of equals, the one that the client wrote first. */
export function byPreference(a: Preference, b: Preference): number {
  return b.q - a.q || a.position - b.position || 0;
}

export function takesGzip(acceptEncoding = ""): boolean {
  const preferences = readPreferences(acceptEncoding);
  const { q } = preferenceFor(preferences, "gzip");
  return q > 0 && q >= preferenceFor(preferences, "identity").q;
}
