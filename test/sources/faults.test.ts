import { describe, expect, it, vi } from "vitest";
import { arrayModel, defineModel, fileModel, folderModel } from "../../src/index.js";
import { controlClock, gate, hour, minute } from "../support/time.js";
import { serveSources, start } from "./serve-sources.js";

const columns = { id: "Int" } as const;
const rows = () => [{ id: 1 }];
const [page, whole] = [`{ things { nodes { id } } }`, `{ things(where: { id: { gt: 0 } }) { totalCount } }`];
const limits = { timeoutMs: hour };

describe("a bad definition stops the start", () => {
  it.each([
    [{ columns, rows }, /sources\.thing: expected what defineModel/],
    [defineModel({ columns }), /Give it rows\(\) or slice\(\)/],
    [defineModel({ columns, rows, delet: rows } as never), /Did you mean "delete"/],
    [
      defineModel({ columns: { id: "Strng" }, rows } as never),
      /columns\.id: there is no type "Strng"\. Did you mean "String"/,
    ],
    [defineModel({ columns: { id: "Enum" }, rows }), /"Enum" and values go together/],
    [defineModel({ columns: { id: "Int", ID: "Int" }, rows }), /columns\.ID: this name is taken/],
    [
      defineModel({ columns: { id: { type: "Int", default: "x" } }, rows }),
      /id\.default: Expected a whole number/,
    ],
    [defineModel({ columns, rows, key: ["idd"] }), /no column "idd"\. Did you mean "id"/],
    [defineModel({ columns, rows, update: rows }), /update: this needs a key/],
    [
      defineModel(() => Promise.reject(new Error("No route."))),
      /The source "thing" cannot be opened\. No route\./,
    ],
    [arrayModel([]), /Give columns/],
    [arrayModel([{ id: 1 }], { readonly: true } as never), /Did you mean "readOnly"/],
    [fileModel("absent.csv"), /There is no file at .*absent\.csv/],
    [folderModel("absent"), /There is no folder at .*absent/],
  ])("%#: $1", async (thing, message) => {
    await expect(start({ thing })).rejects.toMatchObject({
      code: "BAD_CONFIGURATION",
      message: expect.stringMatching(message),
    });
  });

  it("and closes the models that were opened", async () => {
    const close = vi.fn();
    await expect(
      start({ thing: defineModel({ columns, rows, close }) }, { models: { Other: {} } }),
    ).rejects.toThrow(/Other/);
    expect(close).toHaveBeenCalledOnce();
  });
});

describe("a model at fault", () => {
  it.each([
    [
      { rows: () => Promise.reject(new Error("password=hunter2")) },
      page,
      /^UNAVAILABLE: The source "thing" failed in rows\(\)\. The server's log shows where\.$/,
    ],
    [{ rows: () => undefined }, page, /did not give an iterable/],
    [{ rows: () => [[1]] }, page, /not an object by column name/],
    [{ slice: () => Array(5000).fill({ id: 1 }) }, page, /at most `limit` rows/],
    [{ rows, count: () => "1" }, `{ things { totalCount } }`, /whole number from count/],
    [{ rows, version: () => new Date() }, whole, /string or a number from version/],
    [{ rows: () => [{}], key: ["id"] }, page, /key, id, is missing/],
    [
      { rows: () => [{ id: 1 }, { id: 1 }], key: ["id"] },
      page,
      /^BAD_STORED_VALUE: .*two rows with the same key/,
    ],
    [
      { rows: () => [{ id: 2 }, { id: 1 }], key: ["id"], sorted: true },
      page,
      /not in the order of their keys/,
    ],
  ])("%#: $2", async (definition, query, message) => {
    const { failure } = await serveSources({ thing: defineModel({ columns, ...definition } as never) });
    expect(await failure(query)).toMatch(message);
  });

  it("is served again once it is well, and never in part", async () => {
    let isBroken = true;
    function* rows() {
      for (let id = 1; id <= 2500; id++) yield { id };
      if (isBroken) throw new Error("Lost");
    }
    const { failure, data } = await serveSources({ thing: defineModel({ columns, rows, version: () => 1 }) });
    expect(await failure(whole)).toMatch(/^UNAVAILABLE/);
    isBroken = false;
    expect(await data(whole)).toEqual({ things: { totalCount: 2500 } });
  });

  it.each([
    ["a page", page, {}],
    ["a copy", whole, {}],
    ["a copy that outlives its request", whole, { version: () => 1 }],
  ])("by hanging meets the timeout in %s, and is told so", async (_name, query, rest) => {
    const clock = controlClock();
    const signals: AbortSignal[] = [];
    const hanging = ({ signal }) => (signals.push(signal) === 1 ? clock.hang(hour) : rows());
    const { failure } = await serveSources(
      { thing: defineModel({ columns, rows: hanging, ...rest }) },
      { limits },
    );
    expect(await failure(query)).toMatch(/^TIMEOUT/);
    await expect.poll(() => signals[0]?.aborted).toBe(true);
    await expect.poll(() => failure(query)).toBeUndefined();
  });

  it("by never ending meets the timeout, and is stopped", async () => {
    const clock = controlClock();
    let isStopped = false;
    function* endless() {
      try {
        setImmediate(clock.skip, hour);
        for (;;) yield { id: 1 };
      } finally {
        isStopped = true;
      }
    }
    const { failure } = await serveSources({ thing: defineModel({ columns, rows: endless }) }, { limits });
    expect(await failure(whole)).toMatch(/^TIMEOUT/);
    await expect.poll(() => isStopped).toBe(true);
  });

  it("by being slow is copied all the same, if it has a version", async () => {
    const clock = controlClock();
    const { pass, passed } = gate();
    const slow = vi.fn(async function* () {
      // Each row comes within the timeout, but the two together do not.
      clock.skip(40 * minute);
      yield { id: 0 };
      clock.skip(40 * minute);
      await passed;
      yield { id: 1 };
    });
    const { failure, data } = await serveSources(
      { thing: defineModel({ columns, rows: slow, version: () => 1 }) },
      { limits },
    );
    expect(await failure(whole)).toMatch(/^TIMEOUT/);
    pass();
    expect(await data(whole)).toEqual({ things: { totalCount: 1 } });
    expect(slow).toHaveBeenCalledOnce();
  });
});
