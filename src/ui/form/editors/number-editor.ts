import { formatNumber, withoutGrouping } from "../../shared/format-number.js";
import { currentText, readText, textInput, type Editor } from "./field.js";

/** A text input, as one of the type `number` would round. */
export const numberEditor: Editor = (field) => {
  const { options } = field;
  return textInput(field, {
    className: "figures",
    before: options.get("CURRENCY"),
    text: formatNumber(currentText(field), options),
    read: (text) => readText(field, withoutGrouping(text, options)),
  });
};
