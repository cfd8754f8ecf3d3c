import type { SeedRow } from "../../providers/sqlite/create-database.js";
import { paintPrint } from "./paint-print.js";
import { cycle, Random } from "./random.js";
import * as words from "./shop-words.js";

const printCount = 36;
const customerCount = 40;
const orderCount = 240;
const day = 86_400_000;

/** The rows of each table, parents first. All of them are invented. */
export function shopRows(): Record<string, SeedRow[]> {
  const random = new Random(1);
  const studios = words.studios.map(([name, city, country, founded, about]) => ({
    name,
    city,
    country,
    founded,
    about,
  }));
  const prints = Array.from({ length: printCount }, (_, index) => print(index, random));
  const customers = Array.from({ length: customerCount }, (_, index) => customer(index, random));
  const orders = Array.from({ length: orderCount }, (_, index) => order(index, random));
  const lines = orders.flatMap((_, index) => orderLines(index, prints, random));
  return { studios, prints, customers, orders, order_lines: lines };
}

function print(index: number, random: Random): SeedRow {
  const { motif, subject, titles } = cycle(words.series, index);
  const [widthCm, heightCm] = random.pick(words.sizes);
  const [paper, technique] = [random.pick(words.papers), random.pick(words.techniques)];
  const framed = random.chance(0.4);
  const price = widthCm + (framed ? 35 : 0) + random.whole(0, 24) + random.pick([0, 0.5, 0.9]);
  return {
    title: cycle(titles, Math.floor(index / words.series.length)),
    picture: paintPrint(motif, index, random),
    studio_id: random.whole(1, words.studios.length),
    price: price.toFixed(2),
    sale_price: index % 5 === 2 ? (Math.floor(price * 0.8) - 0.05).toFixed(2) : null,
    stock: index % 11 === 7 ? 0 : random.whole(6, 60),
    framed: Number(framed),
    released: timestamp("2022-01-10", random.whole(0, 1000)).slice(0, 10),
    details: JSON.stringify({ paper, widthCm, heightCm, edition: random.pick([50, 100, 250]) }),
    description: `${subject}. A ${technique} on ${paper} paper, numbered on the back.`,
  };
}

function customer(index: number, random: Random): SeedRow {
  const name = `${cycle(words.customerNames, index)} ${cycle(words.customerTrades, index)}`;
  return {
    name,
    email: `hello@${name.normalize("NFD").replace(/\W/g, "").toLowerCase()}.example`,
    city: random.pick(words.cities),
    joined: timestamp("2023-01-09", index * 17 + random.whole(0, 16)).slice(0, 10),
  };
}

function order(index: number, random: Random): SeedRow {
  const settled = random.chance(0.06) ? "cancelled" : "shipped";
  const status = index < orderCount - 20 ? settled : random.pick(["open", "paid"]);
  return {
    customer_id: random.whole(1, customerCount),
    placed_at: timestamp("2025-01-06", Math.floor(index * 1.45) + random.between(0.33, 0.8)),
    status,
    // Longer than a JavaScript number can hold.
    tracking_number: status === "shipped" ? 340_434_161_094_000_001n + BigInt(index * 7919) : null,
    note: random.chance(0.15) ? random.pick(words.orderNotes) : null,
  };
}

function orderLines(index: number, prints: readonly SeedRow[], random: Random): SeedRow[] {
  const chosen = new Set(
    Array.from({ length: random.whole(1, 4) }, () => random.whole(0, prints.length - 1)),
  );
  return [...chosen].map((position) => ({
    order_id: index + 1,
    print_id: position + 1,
    quantity: random.pick([1, 1, 1, 2, 2, 3]),
    unit_price: cycle(prints, position).price ?? null,
  }));
}

function timestamp(start: string, daysLater: number): string {
  return new Date(Date.parse(start) + daysLater * day).toISOString().slice(0, 19).replace("T", " ");
}
