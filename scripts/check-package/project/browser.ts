import { registerPlugin, type RowgateForm } from "rowgate/form";
import { Holder, ValueSet } from "rowgate/sets";

export const form: RowgateForm = document.createElement("rowgate-form");
export const isValid: boolean = new ValueSet([new Holder({ id: "title", type: { kind: "String" } })]).isValid;

// @ts-expect-error: a holder needs a type
new Holder({ id: "title" });
// @ts-expect-error: a plugin needs `create`
registerPlugin("stars", {});
