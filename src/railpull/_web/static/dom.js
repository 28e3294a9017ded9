// Builds elements. Text only ever goes in as text nodes, so no name can become markup.

export const $ = (id) => document.getElementById(id);

const present = (children) => children.flat().filter(Boolean);

export function h(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...present(children));
  return element;
}

export const fill = (element, children) => element.replaceChildren(...present(children));

const shown = new WeakMap();

/** Fills the element anew only if `facts`, from which its children are built, have changed. */
export function redraw(element, facts, build) {
  const signature = JSON.stringify(facts);
  if (shown.get(element) === signature) return;
  shown.set(element, signature);
  fill(element, build());
}

export const button = (text, onclick, className = "") =>
  h("button", { type: "button", onclick, className }, text);
export const buttons = (...children) => h("p", { className: "buttons" }, ...children);
export const quiet = (text) => h("p", { className: "quiet" }, text);
export const row = (cells, properties) =>
  h(
    "tr",
    properties,
    cells.map((cell) => h("td", {}, cell)),
  );

export const table = (titles, rows) =>
  h(
    "table",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        titles.map((title) => h("th", {}, title)),
      ),
    ),
    h("tbody", {}, rows),
  );

export function select(choices, chosen, name = "") {
  const options = choices.map(([value, text]) => h("option", { value }, text));
  return Object.assign(h("select", { name }, options), { value: chosen });
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Puts a floating element under its anchor, or above where there is no room. */
export function placeBeside(element, anchor) {
  const [own, at] = [element.getBoundingClientRect(), anchor.getBoundingClientRect()];
  const below = at.bottom + own.height + 12 < innerHeight;
  element.style.top = `${Math.max(4, below ? at.bottom + 6 : at.top - own.height - 6)}px`;
  element.style.left = `${Math.max(4, Math.min(at.left, innerWidth - own.width - 20))}px`;
}
