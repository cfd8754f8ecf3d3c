import type { Config, ValidateHook, ValidateSetHook } from "../../config/config.js";

const notBlank: ValidateHook = (text: string) => (text.trim() ? undefined : "This cannot be blank.");

const emailAddress: ValidateHook = (text: string) =>
  /^[^\s@]+@[^\s@]+$/.test(text) ? undefined : "Give an address such as name@example.com.";

const image: ValidateHook = ({ length, mimeType }: { length: number; mimeType: string }) =>
  length === 0 || mimeType.startsWith("image/") ? undefined : "Choose a picture, such as a PNG or JPEG file.";

const saleBelowPrice: ValidateSetHook = ({ values }) =>
  values.salePrice != null && Number(values.salePrice) >= Number(values.price)
    ? { message: "The sale price must be below the price.", fields: ["salePrice", "price"] }
    : undefined;

const priceAtMostDoubles: ValidateSetHook = ({ values, previous }) =>
  previous && Number(values.price) > 2 * Number(previous.price)
    ? { message: "A price may at most double in one step.", fields: ["price"] }
    : undefined;

const enoughInStock: ValidateSetHook = async ({ values, operation, query }) => {
  if (operation === "delete") return undefined;
  const [print] = await query("select stock from prints where print_id = $1", [values.printId]);
  return print && Number(values.quantity ?? 1) > Number(print.stock)
    ? { message: `The shop has ${String(print.stock)} of this print in stock.`, fields: ["quantity"] }
    : undefined;
};

const bestSellers = `
  select print_id, title, sum(quantity) as copies
  from prints join order_lines using (print_id) join orders using (order_id)
  where status <> 'cancelled' and placed_at >= ##since::date
  group by print_id`;

export function shopConfig(layoutFile: string): Config {
  return {
    sqlite: { journalMode: "wal" },
    models: {
      Studio: {
        description: "A workshop whose prints the shop sells.",
        columns: { name: { validate: notBlank }, about: { plugin: "text" } },
      },
      Print: {
        description: "An art print on sale.",
        columns: {
          title: { validate: notBlank },
          picture: { plugin: "picture", validate: image },
          price: { description: "In euros." },
          salePrice: { description: "Set while the print is on offer." },
          details: { description: "Paper, size and inks." },
        },
        validateSet: [saleBelowPrice, priceAtMostDoubles],
        layout: { file: layoutFile, form: "print" },
      },
      Customer: {
        description: "A business that buys prints.",
        columns: { name: { validate: notBlank }, email: { validate: emailAddress } },
      },
      Order: {
        description: "One purchase by a customer.",
        columns: { status: { description: "open, paid, shipped or cancelled." } },
      },
      OrderLine: { description: "The copies of one print in an order.", validateSet: enoughInStock },
      StudioSale: {
        description: "What each studio has sold.",
        key: ["studioId"],
        columns: { copies: { type: "Int" }, revenue: { type: "Numeric" } },
        relations: { studio: { to: "Studio", on: { studioId: "studioId" } } },
      },
    },
    queries: {
      bestSellers: {
        description: "The copies of each print that were sold since a date.",
        sql: bestSellers,
        key: ["printId"],
        columns: { copies: { type: "Int" } },
        relations: { print: { to: "Print", on: { printId: "printId" } } },
      },
    },
  };
}
