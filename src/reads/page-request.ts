import type { Caller } from "../backend/caller.js";
import type { Model } from "../catalog/model.js";
import { limitExceeded } from "../config/limits.js";
import { RowgateError } from "../errors/rowgate-error.js";
import type { Cell, Sql } from "../sql/sql.js";
import { filterCondition } from "./conditions.js";
import { damagedCursor, decodeCursor, orderingTag } from "./cursor.js";
import { anyRange, rangesAfter, type Range } from "./keyset.js";
import { compileOrder, reversed, type Order, type SortTerm } from "./order.js";
import type { PageArguments } from "./page.js";

/** A connection's arguments, checked and turned into the parts of a statement. */
export interface PageRequest {
  /** The client's, without the rule. */
  readonly filter?: Sql;
  readonly order: Order;
  readonly tag: string;
  /** Cursors hold positions, as the model has no key that the caller may see. */
  readonly positional: boolean;
  /** Rows are taken from the end, so they arrive last first. */
  readonly backward: boolean;
  /** The order in which rows are taken. */
  readonly scan: readonly SortTerm[];
  /** What lies past the cursor at which the scan starts, and what lies before the one at which it stops. */
  readonly ranges?: readonly Range[];
  readonly stop?: Sql;
  /** The sort keys that `ranges` start from. */
  readonly from?: readonly Cell[];
  readonly skip: number;
  readonly size: number;
  /** How many rows to ask for: one more than `size`, and than `keepLast`, shows whether there are more. */
  readonly take: number;
  /** `last` when it comes with `first`. */
  readonly keepLast?: number;
  /**
   * Whether the arguments alone show a previous page, and a next one. In Relay's algorithm, `after` does so only
   * without `last`, and `before` only without `first`: a size asks about the rows between the cursors.
   */
  readonly startsLate: boolean;
  readonly endsEarly: boolean;
}

export function readPageRequest(caller: Caller, model: Model, given: PageArguments): PageRequest {
  const { limits } = caller.backend;
  const first = readSize(caller, "first", given.first);
  const last = readSize(caller, "last", given.last);
  const offset = given.offset ?? 0;
  if (offset < 0) throw negative("offset");
  if (offset > 0 && last !== undefined && first === undefined) {
    throw new RowgateError(
      "BAD_INPUT",
      "In offset: it counts from the start, so use it with first, not last.",
    );
  }
  const after = given.after ?? undefined;
  const before = given.before ?? undefined;
  const order = compileOrder(caller, model, given.orderBy);
  const positional = !caller.view.models.get(model.name)?.showsKey;
  const tag = orderingTag(model, essentialTerms(order), positional);
  const onlyBefore = before !== undefined && after === undefined && offset === 0;
  const backward = first === undefined && (last !== undefined || onlyBefore);
  const size = first ?? last ?? limits.defaultPageSize;
  const request: PageRequest = {
    filter: filterCondition(caller, model, given.where),
    order,
    tag,
    positional,
    backward,
    scan: backward && !positional ? reversed(order.terms) : order.terms,
    skip: offset,
    size,
    take: Math.max(size, last ?? 0) + 1,
    keepLast: first === undefined ? undefined : last,
    startsLate: (after !== undefined && last === undefined) || offset > 0,
    endsEarly: before !== undefined && first === undefined,
  };
  if (after === undefined && before === undefined) return request;
  return positional ? betweenPositions(request, after, before) : betweenKeysets(request, after, before);
}

function essentialTerms({ terms, subtableTerms }: Order): readonly SortTerm[] {
  return subtableTerms === 0 ? terms : terms.slice(0, -subtableTerms);
}

function betweenKeysets(request: PageRequest, after?: string, before?: string): PageRequest {
  const { tag, order, backward } = request;
  const past = (terms: readonly SortTerm[], argument: string, cursor?: string) => {
    if (cursor === undefined) return undefined;
    const from = decodeCursor(tag, [essentialTerms(order).length, terms.length], argument, cursor);
    return { from, ranges: rangesAfter(terms, from) };
  };
  const later = past(order.terms, "after", after);
  const earlier = past(reversed(order.terms), "before", before);
  const stop = backward ? later : earlier;
  return { ...request, ...(backward ? earlier : later), stop: stop && anyRange(stop.ranges) };
}

function betweenPositions(request: PageRequest, after?: string, before?: string): PageRequest {
  const position = (argument: string, cursor: string): number => {
    const [cell] = decodeCursor(request.tag, [1, 1], argument, cursor);
    if (typeof cell !== "number" || !Number.isSafeInteger(cell) || cell < 0) throw damagedCursor(argument);
    return cell;
  };
  const start = request.skip + (after === undefined ? 0 : position("after", after) + 1);
  if (before === undefined) return { ...request, skip: start };
  const end = Math.max(start, position("before", before));
  // With a known end, the last rows are a plain slice.
  const skip = request.backward ? Math.max(start, end - request.size) : start;
  return {
    ...request,
    backward: false,
    skip,
    take: Math.min(request.take, end - skip),
    startsLate: request.startsLate || skip > start,
  };
}

function readSize(caller: Caller, argument: string, size: number | null | undefined): number | undefined {
  const { limits } = caller.backend;
  if (size === undefined || size === null) return undefined;
  if (size < 0) throw negative(argument);
  if (size > limits.maxPageSize)
    throw limitExceeded(limits, "maxPageSize", `${argument}: ${size} is too large`);
  return size;
}

function negative(argument: string): RowgateError {
  return new RowgateError("BAD_INPUT", `In ${argument}: expected zero or a positive whole number.`);
}
