import { arrayModel, defineConfig, defineModel, type ValidateSetHook } from "rowgate";

const keepsItsId: ValidateSetHook = ({ previous, changed }) =>
  previous && changed.includes("id") ? { message: "A note keeps its id", fields: ["id"] } : undefined;

export default defineConfig({
  database: "notes.db",
  logLevel: "error",
  models: {
    Note: {
      columns: { body: { validate: (body) => (body.trim() ? undefined : "Write something") } },
      validateSet: keepsItsId,
    },
  },
  sources: {
    colours: arrayModel([{ name: "teal" }]),
    squares: defineModel({ columns: { side: "Int!", area: "Int" }, rows: () => [{ side: 2, area: 4 }] }),
  },
  extend(builder) {
    builder.objectField("Note", "shout", (t) => t.string({ resolve: (note) => note["body"].toUpperCase() }));
  },
  auth: { jwt: { secret: "a secret of at least thirty-two characters" } },
  roles: {
    anonymous: "*",
    writer: {
      Note: { read: { where: { id: { eq: { $claim: "noteId" } } } }, update: { columns: ["body"] } },
    },
  },
});

// @ts-expect-error: there is no such limit
defineConfig({ limits: { maxPagSize: 10 } });
// @ts-expect-error: a hook refuses with a message
defineConfig({ models: { Note: { validateSet: () => 42 } } });
// @ts-expect-error: the builder has no such method
defineConfig({ extend: (builder) => builder.querryField("answer") });
