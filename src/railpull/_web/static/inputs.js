// The fields of a form.

import { h } from "./dom.js";

export const fields = (...children) => h("div", { className: "fields" }, ...children);

export function field(text, input, help) {
  const label =
    input.type === "checkbox" ? h("label", { className: "row" }, input, text) : h("label", {}, text, input);
  return h("div", { className: "field" }, label, help && h("small", { className: "quiet" }, help));
}

export const textInput = (name, more) => h("input", { name, autocomplete: "off", ...more });
export const numberInput = (name, more) => h("input", { name, type: "number", min: 0, step: "any", ...more });

/** null stands for an empty field. */
export function valueOf(input) {
  if (input.type === "checkbox") return input.checked;
  if (input.value.trim() === "") return null;
  return input.type === "number" ? Number(input.value) : input.value.trim();
}
