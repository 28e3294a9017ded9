// What the page has to say: a passing notice, warnings that can be dismissed, and offers.

import { $, button, h } from "./dom.js";

const SHOWN_FOR = 6000; // milliseconds

let timer;
const dismissed = new Set();

/** Plain news goes by itself. A warning stays until it is dismissed. */
export function notify(news, warnings = []) {
  clearTimeout(timer);
  const lines = [news, ...warnings].filter(Boolean);
  $("notice").hidden = !lines.length;
  $("notice").className = warnings.length ? "warning" : "";
  $("notice").firstElementChild.textContent = lines.join("\n");
  if (!warnings.length) timer = setTimeout(() => ($("notice").hidden = true), SHOWN_FOR);
}

export const complain = (error) => notify("", [error.message]);

/** The action, with its failure shown as a notice. */
export const reporting =
  (action) =>
  (...values) =>
    action(...values).catch(complain);

export function closeButton(onclick) {
  return Object.assign(button("×", onclick, "close"), { ariaLabel: "Dismiss" });
}

export function warning(text) {
  if (dismissed.has(text)) return null;
  const element = h("p", { className: "warning row" }, h("span", {}, text), closeButton(dismiss));
  function dismiss() {
    dismissed.add(text);
    element.remove();
  }
  return element;
}

export function offer(text, accepting, accept, decline) {
  return h(
    "div",
    { className: "offer row" },
    h("span", {}, text, " ", button(accepting, accept)),
    closeButton(decline),
  );
}

$("notice").lastElementChild.onclick = () => notify("");
