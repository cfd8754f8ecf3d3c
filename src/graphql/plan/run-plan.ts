import type { Provider } from "../../providers/provider.js";
import type { Reader, Variables } from "../../reads/reader.js";
import type { RequestState } from "../request/request-state.js";
import type { OperationPlan, ReadStep, WriteStep } from "./operation-plan.js";

/** Fetches all of a query's root fields, from one snapshot. A failure is kept as its field's outcome. */
export function runReads(request: RequestState, plan: OperationPlan, variables: Variables): Promise<void> {
  return (request.reading ??= readAll(request, plan.reads, variables));
}

/** Runs one root field of a mutation, unless the direct lane already has. */
export async function runWrite(
  request: RequestState,
  key: string,
  step: WriteStep,
  variables: Variables,
): Promise<void> {
  if (request.outcomes.has(key)) return;
  try {
    request.outcomes.set(key, { value: await step(request, variables) });
  } catch (error) {
    request.fail(key, error);
  }
}

/** Runs `work` on a connection. If the provider retries it, the budget is first reset to what it was. */
export function withReader<Result>(
  { caller, budget }: RequestState,
  {
    provider,
    variables,
    snapshot,
    isLookup,
  }: { provider: Provider; variables: Variables; snapshot: boolean; isLookup?: boolean },
  work: (reader: Reader) => Promise<Result>,
): Promise<Result> {
  const { lifetime, identity, maxBytes } = caller;
  let spent: { rows: number; bytes: number } | undefined;
  return provider.read({ lifetime, identity, maxBytes, snapshot, isLookup }, (session) => {
    if (spent) Object.assign(budget, spent);
    else spent = { rows: budget.rows, bytes: budget.bytes };
    return work({ caller, session, variables, budget });
  });
}

async function readAll(
  request: RequestState,
  steps: readonly ReadStep[],
  variables: Variables,
): Promise<void> {
  const { outcomes } = request;
  let prepared: Map<ReadStep, unknown> | undefined;
  for (const step of steps) {
    if (!step.prepare) continue;
    try {
      (prepared ??= new Map()).set(step, await step.prepare(request, variables));
    } catch (error) {
      request.fail(step.key, error);
    }
  }
  // A failed statement ends its transaction, so the fields that remain go on in a new one.
  for (const first of steps) {
    while (!outcomes.has(first.key)) {
      const { provider } = first;
      const group = steps.filter((step) => step.provider === provider && !outcomes.has(step.key));
      const snapshot = group.length > 1 || first.statements > 1 || first.runsUserSql === true;
      let running: ReadStep | undefined;
      try {
        await withReader(
          request,
          { provider, variables, snapshot, isLookup: first.isLookup },
          async (reader) => {
            for (running of group)
              outcomes.set(running.key, { value: await running.run(reader, prepared?.get(running)) });
          },
        );
      } catch (error) {
        for (const step of running ? [running] : group) request.fail(step.key, error);
      }
    }
  }
}
