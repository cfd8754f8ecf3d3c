import { describe, expect, test } from "vitest";
import { engines } from "../support/engines.js";
import { serve } from "../support/gateway.js";

describe.each(engines)("$name", (engine) => {
  test.each(["select * from nowhere", "select nothing_here from note"])(
    "a hook's `%s` is not called safe to retry",
    async (text) => {
      const served = await serve(engine, "create table note (id integer primary key)", {
        models: { Note: { validateSet: async ({ query }) => void (await query(text)) } },
      });
      const { errors } = await served.request(
        "mutation { createNote(input: { id: 1 }) { errors { code } } }",
      );
      await served.close();
      expect(errors).toMatchObject([{ extensions: { code: "INTERNAL" } }]);
    },
  );
});
