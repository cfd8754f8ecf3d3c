import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sqlite } from "../support/engines.js";
import { accessibilityFaults, useChromium } from "./chromium.js";
import { entry, inPage, startSite } from "./site.js";

const openPage = useChromium();
const text = { kind: "String" };

/** A page whose form edits a set of these holders, and logs its events in `events`. */
async function openSet(holders: object[], layout?: string, children = "") {
  const site = await startSite(sqlite);
  const page = await openPage(site.page(`<button>Before</button><rowgate-form>${children}</rowgate-form>`));
  await inPage(
    page,
    `form.set = new rowgate.ValueSet(${JSON.stringify(holders)}.map((options) => new rowgate.Holder(options)));
     form.layout = ${JSON.stringify(layout)};
     await form.ready;
     window.events = [];
     for (const name of ["changed", "activated", "layout-changed"]) form.addEventListener(name, ({ detail }) => events.push([name, detail]));`,
  );
  return {
    page,
    values: () => inPage(page, "return form.set.values"),
    run: (body: string) => inPage(page, body),
  };
}

const person = [
  { id: "name", type: text, nullable: false },
  { id: "copies", type: { kind: "Int" }, default: 1 },
];

test("the methods and events of a basic form", async () => {
  const { page, values, run } = await openSet(person);
  const state = () => run("return [form.isValid, form.hasChanged]");
  expect(await state()).toEqual([false, false]);
  await entry(page, "name").input.fill("Ada");
  await entry(page, "copies").input.fill("3");
  await page.keyboard.press("Enter");
  expect(await state()).toEqual([true, true]);
  await run("form.keepAsOriginal()");
  await entry(page, "copies").input.fill("many");
  expect(await state()).toEqual([false, true]);
  await run("form.reset()");
  expect(await entry(page, "copies").input.inputValue()).toBe("3");
  expect(await state()).toEqual([true, false]);
  await run("form.setAllToDefault()");
  expect(await values()).toEqual({ name: "Ada", copies: 1 });

  await run(`form.hideEntry("name"); form.lockEntry("copies"); await form.ready`);
  expect(await entry(page, "name").root.count()).toBe(0);
  expect(await entry(page, "copies").input.isEditable()).toBe(false);
  await run(`form.showEntry("name"); await form.focusEntry("name")`);
  expect(await run("return form.shadowRoot.activeElement.value")).toBe("Ada");
  await expect(run(`form.hideEntry("nam")`)).rejects.toThrow('Did you mean "name"?');
  const copies = ["changed", { fields: ["copies"] }];
  expect(await run("return events")).toEqual([
    ["changed", { fields: ["name"] }],
    copies,
    ["activated", { values: { name: "Ada", copies: 3 } }],
    ...[copies, copies, copies],
    ...[
      ["layout-changed", null],
      ["layout-changed", null],
    ],
  ]);
});

test("it follows what code does to the set, and shows its vetoes and rules", async () => {
  const { page, run } = await openSet(person);
  await run(`form.set.setValues({ name: "Grace" });
    form.set.add(new rowgate.Holder({ id: "city", type: { kind: "String" } }));
    form.set.addVeto(({ value }) => (value === 13 ? "Unlucky" : undefined));
    form.set.addRule(({ values }) => (values.city === values.name ? { message: "Not a city", fields: ["city"] } : undefined));`);
  expect(await entry(page, "name").input.inputValue()).toBe("Grace");
  await entry(page, "copies").input.fill("13");
  expect(await entry(page, "copies").errors()).toEqual(["Unlucky"]);
  await run("form.set.setValues({ copies: 1 })");
  expect(await entry(page, "copies").input.inputValue()).toBe("1");
  await entry(page, "city").input.fill("Grace");
  expect(await entry(page, "city").errors()).toEqual(["Not a city"]);
});

test("as a dialog it resolves to whether it was accepted, and resets if not", async () => {
  const { page, values, run } = await openSet(person);
  const open = async () => {
    await run(`window.answer = form.openDialog({ title: "Who?" })`);
    await page.getByRole("dialog", { name: "Who?" }).locator("input:focus").waitFor();
  };
  await open();
  await page.keyboard.type("Nobody");
  await page.keyboard.press("Escape");
  expect([await run("return answer"), await values()]).toEqual([false, { name: null, copies: 1 }]);
  await open();
  await page.getByRole("button", { name: "OK" }).click();
  await expect.poll(entry(page, "name").errors).toEqual(["name is required."]);
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.keyboard.type("Ada\n");
  expect([await run("return answer"), await values()]).toEqual([true, { name: "Ada", copies: 1 }]);
});

test("a source with rows of its own needs no server", async () => {
  const { page, values, run } = await openSet([]);
  await run(`const columns = [{ name: "country", type: { kind: "String" } }, { name: "number", type: { kind: "Int" } }, { name: "name", type: { kind: "String" } }];
    const model = { name: "City", shown: ["name"], columns, rows: [["NO", 1, "Oslo"], ["IT", 1, "Rome"], ["IT", 2, "Milan"]] };
    form.set = new rowgate.ValueSet(columns.slice(0, 2).map(({ name, type }) => new rowgate.Holder({ id: name, type, source: { model, column: name } })));`);
  await page.context().setOffline(true);
  await entry(page, "country").input.fill("it");
  await expect.poll(() => page.getByRole("option").count()).toBe(2);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await expect.poll(values).toEqual({ country: "IT", number: 2 });
});

test("libgda's plugins, and one's own", async () => {
  const { page, values, run } = await openSet([
    { id: "secret", type: text, plugin: "password" },
    {
      id: "total",
      type: { kind: "Numeric" },
      default: "1234567.5",
      plugin: "number:NB_DECIMALS=2;THOUSAND_SEP=TRUE;CURRENCY=%E2%82%AC",
    },
    { id: "plate", type: text, plugin: "format:FORMAT=^^-000" },
    { id: "code", type: text, plugin: "string:MAX_SIZE=3" },
    { id: "network", type: text, plugin: "cird" },
    { id: "misfit", type: { kind: "Int" }, plugin: "picture" },
    { id: "rating", type: { kind: "Int" }, plugin: "stars:MAX=5" },
  ]);
  expect(await entry(page, "total").input.inputValue()).toBe("1,234,567.50");
  expect(await entry(page, "total").root.locator(".affix").textContent()).toBe("€");
  expect(await entry(page, "secret").input.getAttribute("type")).toBe("password");
  for (const [id, bad] of Object.entries({
    total: "1,5",
    plate: "a1",
    code: "abcd",
    network: "10.0.0.256/8",
  })) {
    await entry(page, id).input.fill(bad);
    expect(await entry(page, id).states()).toContain("invalid");
  }
  for (const [id, good] of Object.entries({
    secret: "open sesame",
    total: "2,000.125",
    plate: "ab123",
    code: "abc",
    network: "10.0.0.0/8",
    misfit: "7",
  })) {
    await entry(page, id).input.fill(good);
  }
  await run(`rowgate.registerPlugin("stars", {
    fits: (type) => type.kind === "Int",
    create({ id, options, setValue }) {
      const element = Object.assign(document.createElement("button"), { id, onclick: () => setValue(Number(options.get("MAX"))) });
      return { element, update: ({ value }) => (element.textContent = "*".repeat(value ?? 1)) };
    },
  })`);
  await page.getByRole("button", { name: "rating", exact: true }).click();
  await page.getByText("*****").waitFor();
  expect(await values()).toEqual({
    secret: "open sesame",
    total: "2000.125",
    plate: "AB-123",
    code: "abc",
    network: "10.0.0.0/8",
    misfit: 7,
    rating: 5,
  });
});

test("a layout's panes, sections, labels and placeholders", async () => {
  const layout = `<gdaui_layouts><gdaui_form name="person" container="hpaned">
    <gdaui_section title="&lt;b&gt;Who"><gdaui_column><gdaui_entry name="name" label="Full name"/><gdaui_entry name="gone"/></gdaui_column></gdaui_section>
    <gdaui_section title="Order"><gdaui_column><gdaui_entry name="copies" editable="no"/><gdaui_placeholder id="terms" label="Terms"/></gdaui_column></gdaui_section>
  </gdaui_form></gdaui_layouts>`;
  const holders = [...person, { id: "leftOut", type: text }, { id: "needed", type: text, nullable: false }];
  const { page, run } = await openSet(holders, layout, `<p slot="terms">No refunds</p>`);
  expect(await page.locator("label").allTextContents()).toEqual(["Full name", "copies", "needed"]);
  expect(await entry(page, "copies").input.isEditable()).toBe(false);
  const [who, order, terms] = await Promise.all(
    [
      page.getByRole("group", { name: "<b>Who" }),
      page.getByRole("group", { name: "Order" }),
      page.getByText("No refunds"),
    ].map((one) => one.boundingBox()),
  );
  expect([order.y, terms.x]).toEqual([who.y, order.x]);
  await page.getByRole("separator").press("ArrowLeft");
  expect((await page.getByRole("group", { name: "Order" }).boundingBox()).width).toBeGreaterThan(
    order.width + 30,
  );
  expect(await accessibilityFaults(page)).toEqual([]);

  await run(`form.layout = "<gdaui_layouts>"`);
  await page.getByText("The layout cannot be used").waitFor();
  expect(await page.locator("label").count()).toBe(4);
});

const libgdaLayout = join(process.env.SAMPLE_DATA ?? "samples", "libgda-samples/custom_layout.xml");

test.skipIf(!existsSync(libgdaLayout))("libgda's own sample layout renders", async () => {
  const kinds = {
    id: "Int",
    name: "String",
    comments: "String",
    total_orders: "Numeric",
    photo: "Blob",
    ref: "String",
    city: "String",
  };
  const { page, run } = await openSet(
    Object.entries(kinds).map(([id, kind]) => ({ id, type: { kind } })),
    readFileSync(libgdaLayout, "utf8"),
  );
  expect(await page.locator("legend, label").allTextContents()).toEqual([
    "Summary",
    "id",
    "Customer name",
    "Comments",
    "Total ordered",
    "Photo",
    "photo",
  ]);
  expect(await page.locator("textarea, [role=separator], [part=preview], .affix").count()).toBe(4);
  await run(`form.layoutName = "products"; await form.ready`);
  expect(await page.locator("label").allTextContents()).toEqual(["ref", "name", "city"]);
});

test("properties and parts style it", async () => {
  const { page } = await openSet(person);
  await page.addStyleTag({
    content: "main { --rowgate-radius: 11px } rowgate-form::part(entry required) { order: 9 }",
  });
  const style = (selector: string, name: string) =>
    page
      .locator(selector)
      .first()
      .evaluate((element, property) => getComputedStyle(element)[property], name);
  expect([await style("[part=control]", "borderRadius"), await style("[data-entry=name]", "order")]).toEqual([
    "11px",
    "9",
  ]);
});
