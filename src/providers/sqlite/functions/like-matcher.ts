/** The pattern's parts between its `%` signs, each as a regular expression of fixed length. */
function partsOf(pattern: string): string[] {
  const parts: string[] = [];
  let part = "";
  for (const [token, escaped] of pattern.matchAll(/\\(.)|./gsu)) {
    if (token === "%") {
      parts.push(part);
      part = "";
    } else part += token === "_" ? "." : (escaped ?? token).replace(/[\\^$.*+?()[\]{}|]/, "\\$&");
  }
  return [...parts, part];
}

/** Matches each part at its earliest position, so that no pattern can cause backtracking. */
export function likeMatcher(pattern: string, ignoreCase: boolean): (text: string) => boolean {
  const parts = partsOf(pattern);
  const searches = parts.flatMap((part, index) => {
    if (part === "" && parts.length > 1) return [];
    const end = index === parts.length - 1 ? "$" : "";
    return new RegExp(part + end, `su${index === 0 ? "y" : "g"}${ignoreCase ? "i" : ""}`);
  });
  return (text) => {
    let position = 0;
    for (const search of searches) {
      search.lastIndex = position;
      if (!search.test(text)) return false;
      position = search.lastIndex;
    }
    return true;
  };
}
