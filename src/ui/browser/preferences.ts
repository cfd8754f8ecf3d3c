export type Theme = "light" | "dark" | "system";

/** Gateways that share an origin under different prefixes must not get each other's token. */
const tokenKey = `rowgate-token:${location.pathname}`;
const themeKey = "rowgate-theme";

/** A browser may refuse storage, and the page works without it. */
function withStorage<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export function savedToken(): string | undefined {
  return withStorage(() => sessionStorage.getItem(tokenKey)) || undefined;
}

/** For this tab only, until it closes. */
export function saveToken(token: string | undefined): void {
  withStorage(() => {
    sessionStorage.setItem(tokenKey, token ?? "");
  });
}

export function applyTheme(theme?: Theme): void {
  if (theme)
    withStorage(() => {
      localStorage.setItem(themeKey, theme);
    });
  document.documentElement.dataset.theme =
    theme ?? withStorage(() => localStorage.getItem(themeKey)) ?? "system";
}
