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
