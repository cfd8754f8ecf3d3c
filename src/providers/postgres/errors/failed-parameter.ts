import type pg from "pg";

/** The encoding is converted before a value is read, so the context of these errors shows no value. */
const encodingFaults = new Set(["22021", "22P05"]);

/**
 * The position, from 1, of the bound value that the server could not read.
 *
 * The protocol has no field for it: it is only in the last line of the context, as in
 * `unnamed portal parameter $2 = '...'`. Translations change the words and even drop the `$`, so this reads
 * only what the server fills in: the number, and the value, which every connection asks to have masked.
 */
export function failedParameter({ code = "", where = "" }: pg.DatabaseError): number | undefined {
  const line = where.slice(where.lastIndexOf("\n") + 1);
  if (!/'(?:\.\.\.)?'\D*$/.test(line) && !encodingFaults.has(code)) return undefined;
  const position = line.match(/\d+/g)?.at(-1);
  return position === undefined ? undefined : Number(position);
}
