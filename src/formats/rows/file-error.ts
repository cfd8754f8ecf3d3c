import { RowgateError, type ErrorCode } from "../../errors/rowgate-error.js";

/** One thing wrong with a file. Parts that do not apply are null. */
export interface Fault {
  readonly line: number | null;
  /** As the file names it. */
  readonly column: string | null;
  readonly value: string | null;
  readonly message: string;
  readonly code: ErrorCode;
  /** The option that settles it, by its name in the library. */
  readonly option?: string;
}

/** How many faults are collected before reading stops. */
export const maxFaults = 20;

const maxValueLength = 200;

export function fault(message: string, place: Partial<Omit<Fault, "message">> = {}): Fault {
  const { line = null, column = null, value = null, code = "BAD_INPUT", option } = place;
  const shown =
    value !== null && value.length > maxValueLength ? `${value.slice(0, maxValueLength)}…` : value;
  return { line, column, value: shown, message, code, ...(option !== undefined && { option }) };
}

/** A file was refused. The message has a line for each of the first faults. */
export class FileError extends RowgateError {
  override readonly name: string = "FileError";
  readonly faults: readonly Fault[];

  constructor(faults: readonly Fault[]) {
    const first = faults.slice(0, maxFaults);
    super(first[0]?.code ?? "BAD_INPUT", first.map(describe).join("\n"));
    this.faults = first;
  }
}

export function fileError(...parts: Parameters<typeof fault>): FileError {
  return new FileError([fault(...parts)]);
}

function describe({ line, column, value, message }: Fault): string {
  const place = [
    line !== null && `line ${line}`,
    column !== null && `column ${JSON.stringify(column)}`,
    value !== null && `value ${JSON.stringify(value)}`,
  ]
    .filter(Boolean)
    .join(", ");
  return place === "" ? message : `${place.charAt(0).toUpperCase()}${place.slice(1)}: ${message}`;
}
