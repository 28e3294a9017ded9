// The fields of a form: the one way to draw one, and the one way to read it.
//
// A field is { key, kind, label, value, default, help, choices, required }, as in the server's
// tables. Its `kind` is text, count, number, date, list, choice or flag. Numbers are typed into
// plain text boxes, because a browser's own number box reports what it cannot read as empty.

import { Refusal } from "./api.js";
import { h } from "./dom.js";
import * as T from "./texts/index.js";

const LARGEST = 1e6;
const FIRST_YEAR = 1900;

/** Gives what a field shows before anything is typed: a text, or a boolean for a flag. */
export function textOf({ kind, value, default: usual }) {
  if (kind === "flag") return Boolean(value ?? usual);
  if (kind === "choice") return String(value ?? usual ?? "");
  return [value ?? []].flat().join("; ");
}

export function refuse({ key, label }, reason) {
  throw new Refusal({ error: "input", message: T.field.fault(label, reason), fields: [key] });
}

const notTooLarge = (field, number) => (number > LARGEST ? refuse(field, T.field.tooLarge(LARGEST)) : number);

const READERS = {
  text: (text) => text,
  list: (text) => text.split(";").flatMap((word) => word.trim() || []),
  choice: (text, field) => field.choices.find(([value]) => String(value) === text)?.[0] ?? text,
  count: (text, field) =>
    /^\d+$/.test(text) ? notTooLarge(field, Number(text)) : refuse(field, T.field.noCount(text)),
  // A comma is a decimal sign, except in 1,500, which may as well be fifteen hundred.
  number: (text, field) =>
    /^(\d+|\d*\.\d+|\d+,(\d\d?|\d{4,}))$/.test(text)
      ? notTooLarge(field, Number(text.replace(",", ".")))
      : refuse(field, T.field.noNumber(text)),
  date: (text, field) =>
    /^\d{4}-\d\d-\d\d$/.test(text) && parseInt(text, 10) >= FIRST_YEAR ? text : refuse(field, T.field.noDate),
};

/** Gives the value that `typed` stands for, or null if it is blank. It throws what it cannot read. */
export function read(field, typed) {
  if (field.kind === "flag") return typed;
  const text = typed.normalize("NFC").trim();
  if (!text) return field.required ? refuse(field, T.field.isRequired) : null;
  return READERS[field.kind](text, field);
}

/** Gives { value } or { error }, for what is read while it is drawn. */
export function tryTo(readSomething) {
  try {
    return { value: readSomething() };
  } catch (error) {
    if (error instanceof Refusal) return { error };
    throw error;
  }
}

const INPUT_MODES = { count: "numeric", number: "decimal" };

/** Draws the bare control of a field. `ontype` gets what it holds after each change. */
export function control(field, typed, ontype, more = {}) {
  const { key, kind, choices, placeholder = field.default } = field;
  const oninput = ({ target }) => ontype(kind === "flag" ? target.checked : target.value);
  const common = { name: key, oninput, ...more };
  if (kind === "flag") return h("input", { type: "checkbox", checked: typed, ...common });
  if (kind === "choice") {
    const options = choices.map(([value, text]) => h("option", { value: String(value ?? "") }, text));
    return h("select", { value: typed, ...common }, options);
  }
  const type = kind === "date" ? "date" : "text";
  const hint = [placeholder ?? []].flat().join("; ");
  return h("input", {
    type,
    value: typed,
    placeholder: hint,
    inputmode: INPUT_MODES[kind],
    autocomplete: "off",
    ...common,
  });
}

/** Puts the label and the help of a field around its control. */
export function labelled({ key, kind, label, help }, input) {
  const line = kind === "flag" ? h("label", { class: "row" }, input, label) : h("label", {}, label, input);
  const hint = help && (kind === "list" ? T.field.listHelp(help) : help);
  return h("div", { key, class: "field" }, line, hint && h("small", { class: "quiet" }, hint));
}

export const checkbox = (label, checked, ontype, more = {}) =>
  h("label", { class: "row" }, control({ kind: "flag" }, checked, ontype, more), label);

export const grid = (...children) => h("div", { class: "fields" }, children);

/** Gives the fields of one of the server's tables, with the `values` that they have in `yard`. */
export const filledIn = (fields, values, yard) =>
  fields.map((field) => ({
    ...field,
    label: field.length ? T.field.inUnit(field.label, yard.length_unit) : field.label,
    value: values[field.key],
  }));
