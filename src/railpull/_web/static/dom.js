// Builds elements. Text only ever goes in as text nodes, so no name can become markup.

export const $ = (id) => document.getElementById(id);

export function h(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

export const fill = (element, children) => element.replaceChildren(...children.filter(Boolean));

export const facts = (pairs) =>
  pairs.flatMap(([label, text]) => [h("dt", {}, label), h("dd", {}, text)]);

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function select(choices, chosen) {
  const options = choices.map(([value, text]) => h("option", { value }, text));
  return Object.assign(h("select", {}, ...options), { value: chosen });
}

export function notify(lines) {
  $("notice").hidden = !lines.length;
  $("notice").firstElementChild.textContent = lines.join("\n");
}

/** Puts a floating element under its anchor, or above where there is no room. */
export function placeBeside(element, anchor) {
  const [own, at] = [element.getBoundingClientRect(), anchor.getBoundingClientRect()];
  const below = at.bottom + own.height + 12 < innerHeight;
  element.style.top = `${Math.max(4, below ? at.bottom + 6 : at.top - own.height - 6)}px`;
  element.style.left = `${Math.max(4, Math.min(at.left, innerWidth - own.width - 20))}px`;
}
