import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readSetSpec, writeSetSpec } from "../../src/sets-entry.js";
import { Holder, type SourceModel, ValueSet } from "../../src/sets/index.js";
import { mood, seeded, typedValues, wires } from "../values/arbitraries.js";

const spec = (parameters: string, sources = "") =>
  `<data-set-spec>\n<parameters>\n${parameters}</parameters>${sources && `<sources>${sources}</sources>`}</data-set-spec>`;
const sizes = (rows: string) => `<gda_array name="sizes">
  <gda_array_field id="A" name="label" gdatype="gchararray"/><gda_array_field id="B" name="width" gdatype="gint"/>
  <gda_array_data>${rows}</gda_array_data></gda_array>`;
const sized = '<parameter id="size" gdatype="int" source="sizes:1"/>';

const described = (set: ValueSet) => ({
  ...set,
  holders: set.holders.map((holder) => ({ ...holder, value: holder.value, isDefault: holder.isDefault })),
  groups: set.groups.map(({ holders }) => holders.map(({ id }) => id)),
});
const expectRoundTrip = (set: ValueSet) =>
  expect(described(readSetSpec(writeSetSpec(set)))).toEqual(described(set));

describe("reading a spec", () => {
  it("follows libgda's defaults", () => {
    const set = readSetSpec(
      spec(`<parameter id="a"/><parameter id="a" name="Repeated"/>
        <parameter id="b" _name="Count" _descr="How many" gdatype="guint" nullok="t" plugin="integer"><_gda_value>4294967295</_gda_value></parameter>
        <parameter id="c" nullok="TRUE"><gda_value isnull="1">x</gda_value></parameter>
        <parameter id="d" gdatype="GdaBinary"><gda_value isnull="false">abcd</gda_value><attribute name="key">text</attribute></parameter>`),
    );
    expect(set.holders).toMatchObject([
      { title: "a", type: { kind: "String" }, nullable: false, value: null, isValid: false },
      { title: "Count", description: "How many", nullable: true, plugin: "integer", value: "4294967295" },
      { value: null },
      { value: btoa("abcd"), default: undefined, isChanged: false },
    ]);
  });

  it("reads a source's rows, by position or by id", () => {
    const rows = `<gda_array_row><gda_value> </gda_value><gda_value/></gda_array_row>
      <gda_array_row><gda_array_value colid="B">2</gda_array_value></gda_array_row>
      <gda_array_row><gda_value isnull="1"><![CDATA[<L>]]></gda_value><gda_value isnull="t"/></gda_array_row>`;
    expect(readSetSpec(spec(sized, sizes(rows))).get("size")?.source).toMatchObject({
      column: "width",
      model: {
        name: "sizes",
        shown: ["label"],
        rows: [
          [" ", null],
          [null, 2],
          ["<L>", null],
        ],
      },
    });
  });

  it.each([
    [undefined, "Size", "Small"],
    ["fr_FR.UTF-8", "Taille", "Petit"],
    ["fry", "Size", "Small"],
  ])("translates into %s", (language, title, label) => {
    const xml = spec(
      `<parameter id="size" name="Size" gdatype="int" source="sizes:1"/><parameter id="size" name="Taille" xml:lang="fr"/><parameter id="size" name="Größe" xml:lang="de"/>`,
      sizes(
        '<gda_array_row><gda_value>Small</gda_value><gda_value xml:lang="fr">Petit</gda_value><gda_value>1</gda_value></gda_array_row>',
      ),
    );
    expect(readSetSpec(xml, { language }).holders).toMatchObject([
      { title, type: { kind: "Int" }, source: { model: { rows: [[label, 1]] } } },
    ]);
  });

  it.each([
    ["", /malformed/],
    ["<serv_op/>", /root element <data-set-spec>, but got <serv_op>/],
    ["<data-set-spec/>", /needs a <parameters>/],
    [spec("<parameter/>"), /Line 3: <parameter> needs the attribute "id"/],
    [
      spec('<parameter id="n" gdatype="int"><gda_value>x</gda_value></parameter>'),
      /Line 3: Parameter "n": Expected a whole/,
    ],
    [spec(sized), /no <gda_array> named "sizes"/],
    [spec(sized.replace(":1", ":2"), sizes("")), /no column 2/],
    [
      spec(sized, sizes("<gda_array_row><gda_value/><gda_value>x</gda_value></gda_array_row>")),
      /Line 5: Column "width"/,
    ],
    [spec(sized, sizes(`<gda_array_row>${"<gda_value/>".repeat(3)}</gda_array_row>`)), /more values/],
    [
      spec(
        '<parameter id="n"><attribute name="rowgate:type">{"kind":"Numeric","scale":1e9}</attribute></parameter>',
      ),
      /rowgate:type/,
    ],
    [
      `<!DOCTYPE a [<!ENTITY b "x"><!ENTITY c "&b;&b;">]>${spec('<parameter id="&c;"/>')}`,
      /undefined entity/,
    ],
    [`<!DOCTYPE a [<!ENTITY c SYSTEM "other.xml">]>${spec("&c;")}`, /undefined entity/],
    ["<a>".repeat(10_000), /nest at most/],
  ])("refuses bad input %#", (xml, message) => {
    expect(() => readSetSpec(xml)).toThrow(
      expect.objectContaining({ code: "BAD_INPUT", message: expect.stringMatching(message) }),
    );
  });
});

describe("writing a spec", () => {
  it("uses libgda's words where it has them", () => {
    const holder = new Holder({
      id: "paid",
      title: "Paid & sent",
      type: { kind: "Boolean" },
      nullable: false,
      readOnly: true,
    });
    holder.setValue(true);
    expect(writeSetSpec(new ValueSet([holder], { id: "order" }))).toBe(`<?xml version="1.0" encoding="UTF-8"?>
<data-set-spec>
  <parameters id="order">
    <parameter id="paid" name="Paid &amp; sent" gdatype="boolean" nullok="FALSE">
      <gda_value>TRUE</gda_value>
      <attribute name="rowgate:readOnly">true</attribute>
    </parameter>
  </parameters>
</data-set-spec>
`);
  });

  it.each([
    ["Date", "2024-02-29"],
    ["Time", "13:14:15+05:30"],
    ["Numeric", "NaN"],
  ] as const)("keeps the %s %s from libgda, which would refuse the whole spec", (kind, value) => {
    const set = new ValueSet([new Holder({ id: "a", type: { kind } })]);
    set.setValues({ a: value });
    expect(writeSetSpec(set)).not.toContain("<gda_value");
    expectRoundTrip(set);
  });

  it("gives back any holders", () => {
    const maybeText = fc.option(wires.String, { nil: undefined });
    const options = fc.record({
      id: wires.String,
      title: maybeText,
      description: maybeText,
      plugin: maybeText,
      nullable: fc.boolean(),
      databaseDefault: fc.boolean(),
      readOnly: fc.boolean(),
      hidden: fc.boolean(),
    });
    const holder = fc
      .tuple(options, typedValues, fc.boolean(), fc.constantFrom("untouched", "set", "null"))
      .map(([given, { type, value }, hasDefault, state]) => {
        const made = new Holder({ ...given, type, default: hasDefault ? value : undefined });
        if (state === "set") made.setValue(value);
        if (state === "null" && made.nullable) made.setValue(null);
        return made;
      });
    fc.assert(
      fc.property(fc.uniqueArray(holder, { selector: ({ id }) => id }), (holders) => {
        expectRoundTrip(new ValueSet(holders, { title: "A\nset" }));
      }),
      seeded,
    );
  });

  it("gives back sources, with rows or without, and keeps two of one name apart", () => {
    const type = { kind: "Numeric", precision: 5, scale: 2 } as const;
    const table = (): SourceModel => ({ name: "a:b", shown: ["name"] });
    const columns = [
      { name: "mood", type: mood, title: "Mood" },
      { name: "id", type },
    ];
    const pair = table();
    const models = [
      pair,
      table(),
      pair,
      { name: "Empty", shown: [], columns, rows: [] },
      {
        name: "Full",
        shown: ["id"],
        columns,
        rows: [
          ["a_b", "1.50"],
          [null, null],
        ],
      },
    ];
    expectRoundTrip(
      new ValueSet(
        models.map(
          (model, index) =>
            new Holder({ id: `h${index}`, type, source: { model, column: index === 2 ? "other" : "id" } }),
        ),
      ),
    );
  });

  it("refuses a source whose text XML cannot hold", () => {
    const type = { kind: "String" } as const;
    const model = { name: "m", shown: [], columns: [{ name: "a", type }], rows: [["\0"]] };
    expect(() =>
      writeSetSpec(new ValueSet([new Holder({ id: "a", type, source: { model, column: "a" } })])),
    ).toThrow(/control characters/);
  });
});
