import type { Client } from "../api/client.js";

const retryMs = 3000;
/** A busy table is read again at most this often. */
const pauseMs = 400;

/** Calls `onChange` whenever rows may have changed, until `signal` aborts. It reconnects by itself. */
export function followChanges(
  client: Client,
  field: string,
  { onChange, onStatus }: { readonly onChange: () => void; readonly onStatus: (isLive: boolean) => void },
  signal: AbortSignal,
): void {
  let pause: ReturnType<typeof setTimeout> | undefined;
  let connection = new AbortController();

  function report(): void {
    pause ??= setTimeout(() => {
      pause = undefined;
      if (!signal.aborted) onChange();
    }, pauseMs);
  }

  async function listen(ended: AbortSignal): Promise<void> {
    const { body } = await client.post(`subscription { ${field} { kind } }`, {}, "text/event-stream", ended);
    const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    onStatus(true);
    // Changes made before the connection opened were not reported, so read the rows again.
    report();
    for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() ?? "";
      if (lines.some((line) => line.startsWith("data:") && line.includes('"kind"'))) report();
    }
  }

  /** A browser allows six connections to a host, so a hidden tab closes its own. */
  function connect(): void {
    connection.abort();
    if (signal.aborted || document.hidden) return;
    const ended = (connection = new AbortController()).signal;
    void listen(ended)
      .catch(() => undefined)
      .then(() => {
        if (ended.aborted) return;
        onStatus(false);
        setTimeout(() => {
          if (!ended.aborted) connect();
        }, retryMs);
      });
  }

  document.addEventListener("visibilitychange", connect, { signal });
  signal.addEventListener("abort", connect);
  connect();
}
