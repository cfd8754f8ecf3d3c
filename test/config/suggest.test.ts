import { expect, it } from "vitest";
import { suggest } from "../../src/errors/suggest.js";

const known = [
  "id",
  "x",
  "name",
  "title",
  "unitPrice",
  "updated_at",
  "lastName",
  "customers.id",
  "größe",
  "%",
];

it.each([
  ["nmae", "name"],
  ["NAME", "name"],
  ["names", "name"],
  ["di", "id"],
  ["Unit Price", "unitPrice"],
  ["unit_prize", "unitPrice"],
  ["Größen", "größe"],
  ["customer.id", "customers.id"],
])("%s is close to %s", (name, nearest) => {
  expect(suggest(name, known)).toBe(` Did you mean "${nearest}"?`);
});

it.each(["Remarks", "note", "y", "ok", "", "#", "created_at", "firstName", "customers.zip", "name"])(
  "nothing else is close to %s",
  (name) => {
    expect(suggest(name, known)).toBe("");
  },
);
