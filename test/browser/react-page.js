import { createElement, StrictMode, useState } from "react";
import { createRoot } from "react-dom/client";
import "rowgate/form";
import { Holder, ValueSet } from "rowgate/sets";

const set = new ValueSet([new Holder({ id: "greeting", type: { kind: "String" } })]);

function Page() {
  const [id, setId] = useState(1);
  const [said, say] = useState("");
  return createElement(
    StrictMode,
    null,
    createElement("rowgate-form", {
      endpoint: "/api/graphql",
      model: "Item",
      // A new object at each render, which must not make the form load again.
      rowKey: { id },
      onchanged: ({ detail }) => say(`Changed: ${detail.fields.join()}`),
    }),
    createElement("rowgate-form", { set, onchanged: () => say(`The set holds ${set.values.greeting}`) }),
    createElement("button", { onClick: () => setId(id + 1) }, "Next"),
    createElement("p", null, said),
  );
}

createRoot(document.getElementById("root")).render(createElement(Page));
