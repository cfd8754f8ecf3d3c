import { describe, expect, it } from "vitest";
import { Holder, type HolderOptions, type SourceModel, ValueSet } from "../../src/sets/index.js";

const text = (id: string, options: Partial<HolderOptions> = {}) =>
  new Holder({ id, type: { kind: "String" }, ...options });
const ids = (holders: readonly Holder[]) => holders.map(({ id }) => id);

describe("a set", () => {
  it("adds, finds, removes and merges holders", () => {
    const set = new ValueSet([text("a"), text("b")]);
    const other = new ValueSet([text("b"), text("c")]);
    expect(() => set.add(text("a"))).toThrow(/already has a holder "a"/);
    set.merge(other);
    expect(set.get("b")).not.toBe(other.get("b"));
    expect(set.at(-1)).toBe(other.get("c"));
    expect([set.remove("a")?.id, set.remove("a")]).toEqual(["a", undefined]);
    expect(ids(set.holders)).toEqual(["b", "c"]);
  });

  it("sets all values or none", () => {
    const set = new ValueSet([text("name"), text("city", { title: "City" })]);
    expect(() => set.setValues({ name: "Ada", city: 1 })).toThrow(/^City: Expected a string/);
    expect(() => set.setValues({ name: "Ada", cty: "x" })).toThrow('Did you mean "city"?');
    set.addVeto(({ value }) => (value === "Atlantis" ? "Sunk" : undefined));
    expect(() => set.setValues({ name: "Ada", city: "Atlantis" })).toThrow("Sunk");
    expect(set.values).toEqual({ name: null, city: null });
  });

  it("resets to defaults, and reverts to originals", () => {
    const set = new ValueSet([text("a", { default: "x" }), text("b", { databaseDefault: true }), text("c")]);
    set.setValues({ a: "1", b: "2", c: "3" });
    set.keepAsOriginal();
    set.resetToDefaults();
    expect([set.values, set.isChanged]).toStrictEqual([{ a: "x", c: "3" }, true]);
    set.revert();
    expect([set.values, set.isChanged]).toEqual([{ a: "1", b: "2", c: "3" }, false]);
  });

  it("reports its holders' events and vetoes their changes only while they are in it", () => {
    const [early, late] = [text("early"), text("late")];
    const set = new ValueSet([early]);
    const log: string[] = [];
    for (const name of ["add", "remove", "change", "attribute"] as const) {
      set.on(name, ({ holder }) => log.push(`${name} ${holder.id}`));
    }
    set.add(late);
    late.setValue("x");
    early.configure({ hidden: true });
    set.addVeto(() => "Frozen");
    expect(early.trySetValue("x")).toBe(false);
    set.remove("late");
    late.setValue("y");
    expect(log).toEqual(["add late", "change late", "attribute early", "attribute early", "remove late"]);
  });

  it("runs its rules once every holder is valid, in a copy too", () => {
    const set = new ValueSet([text("from", { nullable: false }), text("to", { nullable: false })], {
      title: "Trip",
    });
    set.addRule(({ values }) =>
      values.from === values.to ? [{ message: "Go somewhere", fields: ["to"] }, "No"] : undefined,
    );
    expect(set.validate().map(({ code, fields }) => [code, ...fields])).toEqual([
      ["REQUIRED", "from"],
      ["REQUIRED", "to"],
    ]);
    set.setValues({ from: "Oslo", to: "Rome" });
    const copy = set.copy();
    copy.setValues({ to: "Oslo" });
    expect([set.isValid, copy.title]).toEqual([true, "Trip"]);
    expect(copy.validate()).toEqual([
      { code: "REJECTED", message: "Go somewhere", fields: ["to"] },
      { code: "REJECTED", message: "No", fields: [] },
    ]);
  });
});

describe("holders that share a source", () => {
  const rows = [
    ["NO", 1, "Oslo"],
    ["IT", 2, "Rome"],
  ];
  const model: SourceModel = {
    name: "City",
    shown: ["name"],
    columns: [
      { name: "country", type: { kind: "String" } },
      { name: "number", type: { kind: "Int" } },
      { name: "name", type: { kind: "String" } },
    ],
    rows,
  };
  const address = () =>
    new ValueSet([
      text("city", { type: { kind: "BigInt" }, source: { model, column: "number" } }),
      text("street"),
      text("country", { source: { model, column: "country" } }),
      text("birthplace", { source: { model: { ...model }, column: "name" } }),
    ]);

  it("form one group", () => {
    const set = address();
    expect(set.groups.map(({ holders, source }) => [ids(holders), source?.referenced])).toEqual([
      [
        ["city", "country"],
        ["number", "country"],
      ],
      [["street"], undefined],
      [["birthplace"], ["name"]],
    ]);
    set.get("country")?.configure({ source: undefined });
    expect(set.groups).toHaveLength(4);
  });

  it("are chosen together, and never seen half set", () => {
    const set = address();
    const seen: unknown[] = [];
    set.on("change", () => seen.push(set.chosenRow("city")));
    set.choose("country", rows[1]);
    expect(set.values).toMatchObject({ city: "2", country: "IT", birthplace: null });
    expect(seen).toEqual([rows[1], rows[1]]);
    set.choose("city", null);
    expect(set.values).toMatchObject({ city: null, country: null });
    expect(() => set.choose("street", rows[0])).toThrow(/no source/);
  });

  it("must name one row, unless one of them is null", () => {
    const set = address();
    set.setValues({ city: 1 });
    expect(set.isValid).toBe(true);
    set.setValues({ country: "IT" });
    expect(set.validate()).toMatchObject([{ code: "FOREIGN_KEY", fields: ["city", "country"] }]);
  });
});
