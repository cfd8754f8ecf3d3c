import { expect, it } from "vitest";
import { parsePlugin } from "../../src/formats/layout-plugin.js";
import { readGridLayout, readLayout } from "../../src/formats/layout.js";

const xml = `\uFEFF<?xml version="1.0"?><!DOCTYPE gdaui_layouts SYSTEM "layout.dtd"><gdaui_layouts>
  <gdaui_grid name="book"><gdaui_entry name="isbn"/></gdaui_grid>
  <gdaui_form name="book" container="vpaned">
    <gdaui_section title="Facts" container="rows"><gdaui_column>
      <gdaui_entry name="price" label="Price" plugin="number:CURRENCY=£" editable="no"/>
      <gdaui_placeholder id="reviews"/>
    </gdaui_column></gdaui_section>
  </gdaui_form>
  <gdaui_form name="odd" container="tabs"><gdaui_notebook/><gdaui_entry/><gdaui_entry name="a"/></gdaui_form>
  <gdaui_form name="book"/>
</gdaui_layouts>`;

it("reads the first form of a name, or the first of all", () => {
  const plugin = { name: "number", options: new Map([["CURRENCY", "£"]]) };
  const children = [
    { kind: "entry", name: "price", label: "Price", plugin, editable: false },
    { kind: "placeholder", id: "reviews" },
  ];
  expect(readLayout(xml, "book")).toEqual({
    name: "book",
    container: "vpaned",
    children: [
      { kind: "section", title: "Facts", container: "rows", children: [{ kind: "column", children }] },
    ],
    warnings: [],
  });
  expect(readLayout(xml)).toEqual(readLayout(xml, "book"));
});

it("reads a grid that shares a form's name", () => {
  expect(readGridLayout(xml, "book").children).toEqual([{ kind: "entry", name: "isbn", editable: true }]);
});

it("warns of what it does not know, and reads on", () => {
  expect(readLayout(xml, "odd")).toMatchObject({
    container: "columns",
    children: [{ name: "a" }],
    warnings: [/^Line 9: .*"tabs"/, /<gdaui_notebook> is unknown/, /has no name/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  });
});

it("refuses a missing form and a broken file", () => {
  expect(() => readLayout(xml, "bok")).toThrow('no <gdaui_form> named "bok". Did you mean "book"?');
  expect(() => readLayout("<gdaui_layouts>\n<gdaui_form></gdaui_layouts>")).toThrow(
    /^Line 2: The XML is malformed/,
  );
});

it.each([
  ["text", "text", {}],
  ["format:FORMAT=00:00; MASK = a=b ", "format", { FORMAT: "00:00", MASK: "a=b" }],
  ["a:FLAG;B=%E2%82%AC%3B%20;;C=1", "a", { B: "€; " }],
  ["a:B=100%;C=%ff", "a", { B: "100%", C: "%ff" }],
])("reads the plugin %s", (text, name, options) => {
  expect(parsePlugin(text)).toEqual({ name, options: new Map(Object.entries(options)) });
});
