// What the page has to say: a passing notice, warnings that can be dismissed, and offers.

import { messageOf } from "./api.js";
import { button, h } from "./dom.js";
import { redraw } from "./drawing.js";
import * as T from "./texts/index.js";

const SHOWN_FOR = 6000; // milliseconds

let said = { news: "", warnings: [], error: null };
let timer;
const dismissed = new Set();

function say(changes) {
  said = { ...said, ...changes };
  clearTimeout(timer);
  if (said.news && !said.warnings.length) timer = setTimeout(() => say({ news: "" }), SHOWN_FOR);
  redraw();
}

/** Plain news goes by itself. A warning stays until it is dismissed. */
export const notify = (news, warnings = []) => say({ news, warnings, error: null });

/** Tells news that the user did not cause, and so leaves a warning or an error standing. */
export const announce = (news) => say({ news });

export const complain = (error) => say({ news: "", warnings: [], error });

export const forgetError = () => say({ error: null });

/** The action, with its failure shown as a notice. */
export const reporting =
  (action) =>
  (...values) =>
    action(...values).catch(complain);

export function notice() {
  const { news, warnings, error } = said;
  const lines = [news, ...warnings, error && messageOf(error)].filter(Boolean);
  return h(
    "div",
    {
      id: "notice",
      role: "status",
      hidden: !lines.length,
      class: (warnings.length > 0 || Boolean(error)) && "warning",
    },
    h("p", {}, lines.join("\n")),
    button(T.frame.dismiss, () => notify("")),
  );
}

export const closeButton = (onclick, label = T.frame.dismiss) =>
  button("×", onclick, "close", { "aria-label": label });

export function dismissible(text) {
  if (dismissed.has(text)) return null;
  function dismiss() {
    dismissed.add(text);
    redraw();
  }
  return h("p", { key: text, class: "warning row" }, h("span", {}, text), closeButton(dismiss));
}

/** `choices` are buttons. With no `decline` the offer cannot be dismissed. */
export function offer(text, choices, decline) {
  return h(
    "div",
    { key: text, class: "offer row" },
    h("span", {}, text, " ", choices),
    decline && closeButton(decline),
  );
}
