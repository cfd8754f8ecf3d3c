import type { ExecutionResult } from "graphql";
import { stringifyExactJson } from "../../values/exact-json.js";

/** The one result of a query or a mutation, or a subscription's stream of them. */
export type Results<Result = ExecutionResult> = Result | AsyncIterable<Result>;

export function isStream<Result extends object>(results: Results<Result>): results is AsyncIterable<Result> {
  return Symbol.asyncIterator in results;
}

export function mapResults<Result extends object, Mapped>(
  results: Results<Result>,
  map: (result: Result) => Mapped,
): Results<Mapped> {
  if (!isStream(results)) return map(results);
  const iterator = results[Symbol.asyncIterator]();
  // Not a generator, which could not be closed while it waits for the next event.
  const mapped: AsyncIterableIterator<Mapped> = {
    async next() {
      const step = await iterator.next();
      return step.done ? { done: true, value: undefined } : { value: map(step.value) };
    },
    async return() {
      await iterator.return?.();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => mapped,
  };
  return mapped;
}

/** A result as Yoga would send it: without the extensions of errors that only instruct Yoga. */
export function resultJson(result: Buffer | ExecutionResult): string {
  if (Buffer.isBuffer(result)) return result.toString();
  if (!result.errors) return stringifyExactJson(result);
  const errors = result.errors.map((error) => {
    const { http, unexpected, ...extensions } = error.extensions;
    return { ...error.toJSON(), extensions };
  });
  return stringifyExactJson({ ...result, errors });
}
