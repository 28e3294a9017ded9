// The one dialog, and forms in it that write to the yard.

import { $, button, buttons, fill, h } from "./dom.js";
import { complain } from "./notices.js";
import { session, write } from "./session.js";

// The revision that the dispatcher saw when the dialog opened. Its changes are made against that.
let seen = { revision: 0, lasting: false };

/**
 * A `lasting` dialog still means the same after a colleague's change, so it stays for a second try.
 * With `sameView` it goes on from the dialog before it, and rests on what that one showed.
 */
export function showDialog(title, children, { size = "", lasting = false, sameView = false } = {}) {
  seen = { revision: sameView ? seen.revision : session.yard?.revision, lasting };
  $("dialog-title").textContent = title;
  $("dialog").className = size;
  fill($("dialog-body"), children);
  showError(null);
  if (!$("dialog").open) $("dialog").showModal();
  $("dialog-body").querySelector("[autofocus]")?.focus();
}

const closeDialog = () => $("dialog").close();

export function showError(error) {
  $("dialog-error").textContent = error?.message ?? "";
  for (const input of $("dialog").querySelectorAll("[name]")) {
    input.ariaInvalid = Boolean(error?.fields?.includes(input.name));
  }
  if (error) $("dialog").scrollTop = 0;
}

export const record = (route, body) => write(route, body, seen.revision);

/** Runs the action, and closes the dialog if it succeeds. */
async function attempt(action) {
  if ($("dialog").ariaBusy === "true") return;
  $("dialog").ariaBusy = true;
  try {
    await action();
    closeDialog();
  } catch (error) {
    if (error.kind === "conflict" && !seen.lasting) closeDialog();
    if (error.kind === "conflict") seen.revision = session.yard?.revision;
    ($("dialog").open ? showError : complain)(error);
  } finally {
    $("dialog").ariaBusy = false;
  }
}

export const action = (text, run, className) => button(text, () => attempt(run), className);
export const submit = (text, className = "primary") => h("button", { className }, text);
export const footer = (...children) => h("footer", {}, buttons(...children, button("Cancel", closeDialog)));

export function form(run, ...children) {
  function onsubmit(event) {
    event.preventDefault();
    attempt(run);
  }
  return h("form", { onsubmit }, ...children);
}

export function confirm(title, text, doing, run) {
  showDialog(title, [form(run, h("p", {}, text), footer(Object.assign(submit(doing), { autofocus: true })))]);
}
