// Serves an array and prints its changes as they are committed. Run: npx jiti examples/live-changes/main.ts
import { arrayModel, createGateway } from "rowgate";

const tasks = [{ id: 1, title: "Cut the block", done: false }];
const gateway = await createGateway({
  logLevel: "error",
  sources: { tasks: arrayModel(tasks, { key: ["id"] }) },
});

// A row that stops matching the filter is reported as LEFT.
const openTasks = await gateway.changes("Task", { where: { done: { eq: false } } });

for (const edit of [
  'createTask(input: { id: 2, title: "Ink it", done: false })',
  'updateTask(key: { id: 2 }, set: { title: "Ink the block" })',
  "updateTask(key: { id: 1 }, set: { done: true })",
]) {
  const { errors } = await gateway.execute(`mutation { ${edit} { row { id } } }`);
  if (errors) throw new Error(errors.map((error) => error.message).join("\n"));
  const { value: event } = await openTasks.next();
  console.log(event.row ? `${event.kind} ${event.row.title}` : event.kind);
}

console.log(`Done: ${tasks.filter((task) => task.done).map((task) => task.title)}`);
await gateway.close();
