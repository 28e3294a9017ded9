// Describes elements as plain values, and brings the page into line with such a description.
//
// Text only ever goes in as text nodes, so no name can become markup. An element that is described
// again is kept, so the focus, the caret and a click that has begun all survive a redraw.

export const $ = (id) => document.getElementById(id);

/**
 * Describes an element. `properties` are attributes, handlers such as `onclick`, `value` and
 * `checked`. A `key` tells an element from its siblings in a list that changes. Children may be
 * nested in arrays, and those that are false, null, 0 or empty are left out.
 */
export const h = (tag, properties = {}, ...children) => ({ tag, properties, children });

/** Describes an element that `build` is asked for only when `facts` have changed. */
export const memo = (key, facts, build) => ({ properties: { key }, facts: JSON.stringify(facts), build });

const drawn = new WeakMap(); // for each node: its identity among its siblings, and its description

/** Makes the children of `parent` those described. */
export function render(parent, children) {
  const old = new Map([...parent.childNodes].map((node) => [drawn.get(node)?.identity, node]));
  const nodes = identified(children, "").map(([identity, description]) => {
    const node = update(old.get(identity), description, identity);
    old.delete(identity);
    return node;
  });
  const kept = new Set(nodes);
  for (const node of [...parent.childNodes]) if (!kept.has(node)) node.remove();
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** Pairs each child with its key, its id, or else its place in the nested arrays. */
function identified(child, path) {
  if (!child) return [];
  if (Array.isArray(child)) return child.flatMap((one, at) => identified(one, `${path}.${at}`));
  if (typeof child !== "object") return [[path, String(child)]];
  return [[`${child.tag} ${child.properties.key ?? child.properties.id ?? path}`, child]];
}

function update(existing, description, identity) {
  if (typeof description === "string") {
    const text = existing ?? document.createTextNode("");
    if (text.data !== description) text.data = description;
    drawn.set(text, { identity });
    return text;
  }
  const { facts, build } = description;
  const before = drawn.get(existing) ?? { properties: {} };
  if (build && before.facts === facts) return existing;
  const { tag, properties, children } = build ? build() : description;
  const element = existing ?? document.createElement(tag);
  setAttributes(element, before.properties, properties);
  render(element, children);
  for (const name of TYPED) {
    if (name in properties && element[name] !== properties[name]) element[name] = properties[name];
  }
  drawn.set(element, { identity, properties, facts });
  return element;
}

const TYPED = ["value", "checked"]; // the user changes these, so they are compared with the element

function setAttributes(element, before, now) {
  for (const name of Object.keys({ ...before, ...now })) {
    const value = now[name];
    if (value === before[name] || name === "key" || TYPED.includes(name)) continue;
    if (name.startsWith("on")) {
      element.removeEventListener(name.slice(2), before[name] || null);
      element.addEventListener(name.slice(2), value || null);
    } else if ([false, null, undefined].includes(value)) element.removeAttribute(name);
    else element.setAttribute(name, value);
  }
}

/** Joins the names of classes, and leaves out those that are false. */
export const classes = (...names) => names.filter(Boolean).join(" ");

/** A button is known by its text, so that a redraw never turns it into another under the pointer. */
export const button = (text, onclick, className = null, more = {}) =>
  h("button", { key: text, type: "button", onclick, class: className, ...more }, text);

export const buttons = (...children) => h("p", { class: "buttons" }, children);
export const heading = (...children) => h("div", { class: "heading" }, children);
export const quiet = (text) => h("p", { class: "quiet" }, text);
export const warning = (text) => h("p", { class: "warning" }, text);
export const problem = (text) => h("p", { class: "problem" }, text);

export function row(cells, properties = {}) {
  const columns = cells.map((cell) => h("td", {}, cell));
  return h("tr", properties, columns);
}

export function table(titles, rows, properties = {}) {
  const headers = titles.map((title) => h("th", {}, title));
  return h("table", properties, h("thead", {}, h("tr", {}, headers)), h("tbody", {}, rows));
}

export function list(items, properties = {}, tag = "ul") {
  const lines = items.map((item) => h("li", {}, item));
  return h(tag, properties, lines);
}

/** Each of the `options` is a value, or a value and a hint. */
export const suggestions = (id, options) =>
  memo(id, options, () => {
    const pairs = options.map((option) => [option].flat());
    const items = pairs.map(([value, hint]) => h("option", { value }, hint));
    return h("datalist", { id }, items);
  });

/** Puts a floating element under its anchor, or above where there is no room. */
export function placeBeside(element, anchor) {
  const [own, at] = [element.getBoundingClientRect(), anchor.getBoundingClientRect()];
  const below = at.bottom + own.height + 12 < innerHeight;
  element.style.top = `${Math.max(4, below ? at.bottom + 6 : at.top - own.height - 6)}px`;
  element.style.left = `${Math.max(4, Math.min(at.left, innerWidth - own.width - 20))}px`;
}
