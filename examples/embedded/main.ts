// Rowgate inside a program of your own, with a hook and a role. Run: npx jiti examples/embedded/main.ts
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Database from "better-sqlite3";
import { createGateway } from "rowgate";

const folder = mkdtempSync(join(tmpdir(), "expenses-"));
const database = join(folder, "expenses.db");
new Database(database)
  .exec("create table expenses (id integer primary key, owner text not null, amount numeric(8, 2) not null)")
  .close();

const gateway = await createGateway({
  database,
  logLevel: "error",
  models: {
    Expense: {
      columns: { amount: { validate: (amount) => (Number(amount) > 500 ? "Ask for approval" : undefined) } },
    },
  },
  auth: { jwt: { secret: process.env.JWT_SECRET ?? crypto.randomUUID() } },
  roles: {
    employee: {
      Expense: {
        read: { where: { owner: { eq: { $claim: "sub" } } } },
        create: { columns: ["amount"], preset: { owner: { $claim: "sub" } } },
      },
    },
  },
});

/** `claims` stand for a verified token. Over HTTP, `gateway.handler` takes them from the request's own. */
async function askAs(sub: string, query: string, variables?: Record<string, unknown>) {
  const { data, errors } = await gateway.execute({ query, variables, claims: { sub, role: "employee" } });
  if (errors) throw new Error(errors.map((error) => error.message).join("\n"));
  return data;
}

const file =
  "mutation ($amount: Numeric!) { createExpense(input: { amount: $amount }) { errors { message } } }";
for (const [name, amount] of [
  ["ann", "12.10"],
  ["ann", "0.20"],
  ["ann", "900"],
  ["bob", "40"],
] as const) {
  const { createExpense } = await askAs(name, file, { amount });
  console.log(`${name} files ${amount}: ${createExpense.errors[0]?.message ?? "saved"}`);
}

const { expenses } = await askAs("ann", "{ expenses { totalCount aggregate { sum { amount } } } }");
console.log(`ann sees ${expenses.totalCount} expenses, which add up to ${expenses.aggregate.sum.amount}`);

await gateway.close();
rmSync(folder, { recursive: true });
