import type { Model } from "../catalog/model.js";
import { RowgateError, type EditErrorCode } from "../errors/rowgate-error.js";

export interface EditProblem {
  readonly code: EditErrorCode;
  readonly message: string;
  /** A nested row's field is given by its path, as in `albums.0.title`. */
  readonly fields: readonly string[];
  /** The edit's place in its batch. */
  readonly edit?: number;
}

/** An edit was refused, and nothing was changed. */
export class Refusal extends RowgateError {
  constructor(readonly problems: readonly EditProblem[]) {
    const described = problems
      .slice(0, 10)
      .map(({ message, fields }) => (fields.length > 0 ? `${fields.join(", ")}: ${message}` : message));
    super(problems[0]?.code ?? "REJECTED", described.join("; "));
  }
}

export function refusal(code: EditErrorCode, message: string, fields: readonly string[] = []): Refusal {
  return new Refusal([{ code, message, fields }]);
}

export function refuseIfAny(problems: readonly EditProblem[]): void {
  if (problems.length > 0) throw new Refusal(problems);
}

/** Rewrites each problem of a refusal, and leaves any other error as it is. */
export function amended(error: unknown, amend: (problem: EditProblem) => EditProblem): unknown {
  return error instanceof Refusal ? new Refusal(error.problems.map(amend)) : error;
}

/** A policy, a trigger or a rule can keep a statement from a row, with no error. */
export function skipped({ name }: Model): Refusal {
  return refusal("FORBIDDEN", `The database passed over this ${name}, by a policy or a trigger.`);
}

export function tooMany({ name }: Model): Refusal {
  return refusal("TOO_MANY", `More than one ${name} has this key.`);
}
