import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { Holder, type HolderOptions } from "../../src/sets/index.js";
import { seeded } from "../values/arbitraries.js";

const price = (options: Partial<HolderOptions> = {}) =>
  new Holder({ id: "price", type: { kind: "Numeric", precision: 5, scale: 2 }, ...options });
const withCode = (code: string) => expect.objectContaining({ code });

describe("a holder's value", () => {
  it("is checked without being taken", () => {
    const holder = price({ nullable: false });
    expect(holder.check("1.5")).toBe("1.50");
    expect(() => holder.check("1.505")).toThrow(withCode("BAD_INPUT"));
    expect(() => holder.check(null)).toThrow(withCode("REQUIRED"));
    expect(holder).toMatchObject({ value: null, isValid: false, error: { code: "REQUIRED" } });
  });

  it("stays as it was when a new one is refused", () => {
    const holder = price();
    holder.setValue(2);
    expect(() => holder.setValue("x")).toThrow(/decimal number/);
    expect(holder).toMatchObject({ value: "2.00", isValid: true });
  });

  it("is not valid after bad input, until a value is taken", () => {
    const holder = price({ default: "2" });
    const names: string[] = [];
    holder.on("attribute", ({ name }) => names.push(name));
    expect(holder.trySetValue("1.505")).toBe(false);
    expect(holder.value).toBe("2.00");
    expect(holder.error?.message).toMatch(/2 decimals/);
    holder.setToDefault();
    expect(holder.isValid).toBe(true);
    expect(names).toEqual(["error", "error"]);
  });

  it("tells its default from an equal value", () => {
    const holder = price({ default: "1" });
    expect(holder).toMatchObject({ value: "1.00", isDefault: true, isChanged: false });
    holder.setValue("1");
    expect(holder).toMatchObject({ value: "1.00", isDefault: false, isChanged: true });
    expect(() => price().setToDefault()).toThrow("price has no default.");
    expect(() => price({ default: "x" })).toThrow(/decimal number/);
  });

  it("is valid at a default that only the database knows", () => {
    expect(price({ nullable: false, databaseDefault: true })).toMatchObject({
      value: null,
      isDefault: true,
      isValid: true,
    });
  });

  it("goes back to its original, which a copy shares but does not follow", () => {
    const holder = price({ title: "Price" });
    holder.setValue("1");
    holder.keepAsOriginal();
    holder.setValue("2");
    const copy = holder.copy();
    holder.revert();
    expect(holder).toMatchObject({ value: "1.00", isChanged: false });
    expect(copy).toMatchObject({ title: "Price", value: "2.00", original: "1.00" });
  });
});

describe("a holder's events", () => {
  it("report each real change, until unsubscribed", () => {
    const holder = price();
    const listener = vi.fn();
    const stop = holder.on("change", listener);
    holder.setValue("1");
    holder.setValue("1.0");
    stop();
    holder.setValue("2");
    expect(listener.mock.calls).toEqual([[{ holder, value: "1.00", previous: null, isDefault: false }]]);
  });

  it("report the attributes that changed", () => {
    const holder = price({ title: "Price", default: "1" });
    const names: string[] = [];
    holder.on("attribute", ({ name }) => names.push(name));
    holder.configure({ hidden: true, readOnly: false, title: undefined, default: "3" });
    expect(names).toEqual(["hidden", "title", "default"]);
    expect(holder).toMatchObject({ hidden: true, title: "price", value: "3.00", isChanged: false });
  });

  it("can veto a change, also one that a new default would make", () => {
    const holder = price({ default: "1" });
    const stop = holder.addVeto(({ value }) => (Number(value) > 10 ? "Too dear" : undefined));
    expect(() => holder.setValue("11")).toThrow(
      expect.objectContaining({ code: "REJECTED", message: "Too dear" }),
    );
    expect(() => holder.configure({ default: "11" })).toThrow("Too dear");
    expect(holder).toMatchObject({ value: "1.00", default: "1" });
    stop();
    expect(holder.trySetValue("11")).toBe(true);
  });

  it("do not take a listener's failure for a refusal", () => {
    const holder = price();
    holder.on("change", () => price().setValue("x"));
    expect(() => holder.trySetValue("1")).toThrow(/decimal number/);
    expect(holder).toMatchObject({ value: "1.00", isValid: true });
  });
});

describe("a bound holder", () => {
  it("follows its leader one way, until unbound", () => {
    const [leader, follower] = [price({ default: "1" }), price()];
    follower.bindTo(leader);
    expect(follower.value).toBe("1.00");
    follower.setValue("5");
    expect(leader.value).toBe("1.00");
    leader.setValue("2");
    follower.unbind();
    leader.setValue("3");
    expect(follower).toMatchObject({ value: "2.00", boundTo: undefined });
  });

  it("shares a value both ways, and leaves a former leader alone", () => {
    const [first, second, follower] = [price(), price({ default: "9" }), price()];
    follower.bindTo(first, { twoWay: true });
    follower.setValue("5");
    follower.bindTo(second);
    expect([first.value, follower.value]).toEqual(["5.00", "9.00"]);
    first.setValue("6");
    expect(follower.value).toBe("9.00");
  });

  it("can veto its leader's change", () => {
    const [leader, follower] = [price(), price()];
    follower.bindTo(leader);
    follower.addVeto(() => "No");
    expect(() => leader.setValue("1")).toThrow("No");
    expect(leader.value).toBeNull();
  });

  it("is not valid while it cannot hold its leader's value", () => {
    const [leader, follower] = [price({ type: { kind: "Numeric" } }), price()];
    follower.bindTo(leader);
    leader.setValue("0.125");
    expect(follower).toMatchObject({ value: "0.125", isValid: false });
  });

  it("must be another holder of the same type", () => {
    const holder = price();
    expect(() => holder.bindTo(holder)).toThrow(/itself/);
    expect(() => holder.bindTo(price({ type: { kind: "Int" } }))).toThrow(/types differ/);
  });

  it("changes once in any web of bindings, cycles included", () => {
    const bindings = fc.array(fc.tuple(fc.nat(4), fc.nat(4), fc.boolean()).filter(([a, b]) => a !== b));
    fc.assert(
      fc.property(bindings, (links) => {
        const holders = Array.from({ length: 5 }, () => price());
        for (const [follower, leader, twoWay] of links) holders[follower].bindTo(holders[leader], { twoWay });
        const changed: Holder[] = [];
        for (const holder of holders) holder.on("change", () => changed.push(holder));
        holders[0].setValue("1");
        expect(changed.length).toBe(holders.filter(({ value }) => value === "1.00").length);
        for (const { boundTo, value } of holders) if (boundTo?.value) expect(value).toBe("1.00");
      }),
      seeded,
    );
  });
});
