import { html, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { attempt } from "../../sets/holder-state.js";
import { stringifyExactJson } from "../../values/exact-json.js";
import type { Client, Variables } from "../api/client.js";
import type { Model } from "../api/models.js";
import type { RowgateForm, RowgateFormEvents } from "../form/rowgate-form.js";
import { go, type Address } from "./address.js";

/** A named query's parameters. Running it puts them in the address, from where `given` comes. */
export function renderParams(
  client: Client,
  model: Model,
  address: Address,
  given: Variables = {},
): TemplateResult {
  const fill = ({ target }: Event): void => {
    const form = target as RowgateForm;
    // Ignore invalid parameters here: the error is shown in place of the rows.
    if (address.params !== undefined) attempt(() => form.set?.setValues(given));
    form.keepAsOriginal();
  };
  const run = ({ detail }: RowgateFormEvents["submitted"]): void => {
    go({ ...address, params: stringifyExactJson(detail.values) });
  };
  const form = html`<rowgate-form
    .endpoint=${client.endpoint.href}
    .token=${client.token}
    .query=${model.connectionField}
    @loaded=${fill}
    @submitted=${run}
  ></rowgate-form>`;
  return html`<section class="params" aria-label="Parameters">${keyed(address.params, form)}</section>`;
}
