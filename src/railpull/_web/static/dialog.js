// The one dialog. It is drawn from the yard as it was when it opened, and writes against that.

import { messageOf } from "./api.js";
import { $, button, buttons, h, render } from "./dom.js";
import { redraw } from "./drawing.js";
import { control, labelled, read, refuse, textOf } from "./fields.js";
import { complain } from "./notices.js";
import { session, write } from "./session.js";
import * as T from "./texts/index.js";

let [current, drawn, opened] = [null, null, 0];

class Dialog {
  error = null;
  busy = false;
  number = ++opened;

  /** `typed` has what was entered so far, by the key of each field. */
  constructor(yard, view, typed) {
    Object.assign(this, { yard, view, typed });
  }

  /** An error is about what was typed before, so it goes with the next change. */
  type(changes) {
    this.typed = { ...this.typed, ...changes };
    this.error = null;
    redraw();
  }

  text(field) {
    return this.typed[field.key] ?? textOf(field);
  }

  /** Draws a field without its label. `more` are further attributes. */
  control(field, more = {}) {
    const isInvalid = Boolean(this.error?.fields?.includes(field.key));
    const ontype = (text) => this.type({ [field.key]: text });
    return control(field, this.text(field), ontype, { "aria-invalid": isInvalid, ...more });
  }

  field(field, more = {}) {
    return labelled(field, this.control(field, more));
  }

  read(field) {
    // A date box gives no text at all for half a date.
    const input = [...$("dialog").querySelectorAll("[type=date]")].find(({ name }) => name === field.key);
    if (input?.validity.badInput) refuse(field, T.field.noDate);
    return read(field, this.text(field));
  }

  /** Gives the values of the fields that are not blank, by their keys. */
  values(fields) {
    const pairs = fields.map((field) => [field.key, this.read(field)]);
    return Object.fromEntries(pairs.filter(([, value]) => value !== null));
  }

  /** Gives the values of the fields that were changed. One that was emptied has null. */
  changes(fields) {
    const isChanged = (field) => this.text(field) !== textOf(field);
    const toRead = fields.filter((field) => isChanged(field) || field.kind === "date");
    const pairs = toRead.map((field) => [field, this.read(field)]);
    return Object.fromEntries(
      pairs.filter(([field]) => isChanged(field)).map(([{ key }, value]) => [key, value]),
    );
  }

  write(route, body, shown) {
    return write(this.yard, route, body, shown);
  }

  /** Runs an action. The dialog closes if it succeeds, and otherwise stays with all that is typed. */
  async attempt(action) {
    if (this.busy) return;
    [this.busy, this.error] = [true, null];
    redraw();
    try {
      await action();
      if (this === current) closeDialog();
    } catch (error) {
      this.fail(error);
    } finally {
      this.busy = false;
      redraw();
    }
  }

  /** After a conflict the dialog shows the yard as it is now, unless its subject is gone from it. */
  fail(error) {
    if (this !== current) return complain(error);
    this.error = error;
    $("dialog").scrollTop = 0;
    if (error.kind !== "conflict" || !session.yard) return;
    if (this.view(new Dialog(session.yard, this.view, this.typed))) this.yard = session.yard;
  }

  action(text, run, className, more) {
    return button(text, () => this.attempt(run), className, more);
  }

  form(run, ...children) {
    const onsubmit = (event) => {
      event.preventDefault();
      this.attempt(run);
    };
    return h("form", { onsubmit, novalidate: true }, children);
  }
}

/**
 * Opens a dialog on `yard`. `view(dialog)` describes it as { title, body, wide, error }, from
 * `dialog.yard` and `dialog.typed`. It gives null for a yard in which its subject is not found.
 */
export function showDialog(yard, view, typed = {}) {
  current = new Dialog(yard, view, typed);
  redraw();
}

export function closeDialog() {
  current = null;
  redraw();
}

export const hasDialog = () => current !== null;

export const submit = (text, className = "primary", more = {}) =>
  h("button", { class: className, ...more }, text);
export const footer = (...children) =>
  h("footer", {}, buttons(children, button(T.frame.goBack, closeDialog)));

/** Asks before a change. `describe(yard)` gives { title, text, doing }, or null if there is none. */
export function confirm(yard, describe, run) {
  showDialog(yard, (dialog) => {
    const words = describe(dialog.yard);
    if (!words) return null;
    const go = submit(words.doing, "primary", { autofocus: true });
    return { title: words.title, body: dialog.form(() => run(dialog), h("p", {}, words.text), footer(go)) };
  });
}

export function drawDialog() {
  const element = $("dialog");
  element.ariaBusy = Boolean(current?.busy);
  if (!current) {
    element.close();
    return render(element, []);
  }
  const { title, body, wide, error: standing } = current.view(current);
  const error = current.error ?? standing;
  element.className = wide ? "wide" : "";
  const close = button("×", closeDialog, "close", { "aria-label": T.frame.close });
  render(element, [
    h("div", { class: "heading" }, h("h2", { id: "dialog-title" }, title), close),
    h("p", { id: "dialog-error", class: "problem", role: "alert" }, error && messageOf(error)),
    h("div", { id: "dialog-body", key: current.number }, body),
  ]);
  if (drawn === current) return;
  drawn = current;
  if (!element.open) element.showModal();
  (element.querySelector("[autofocus]") ?? element.querySelector(".close")).focus();
}

$("dialog").oncancel = closeDialog;
$("dialog").onclose = () => drawn === current && !$("dialog").open && closeDialog();
