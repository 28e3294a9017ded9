// The order: a line for each of the yard's types, and any lines that stand for several.

import { $, counted, fill, h } from "./dom.js";
import { change, changeSettings, state } from "./store.js";

let rows = new Map();

export function showOrder({ order, settings }, { report }) {
  const types = new Map(report.types.map((key) => [key.type, key]));
  const quantities = new Map(order);
  const first = order.filter(([name, quantity]) => quantity || !types.has(name)).map(([name]) => name);
  const names = [...new Set([...first, ...types.keys()])];
  // What is ordered moves to the top, but not while the dispatcher is working down the list.
  const working = $("order-lines").contains(document.activeElement);
  const same = names.length === rows.size && names.every((name) => rows.has(name));
  if (!same || (!working && JSON.stringify(names) !== JSON.stringify([...rows.keys()]))) {
    rows = new Map(names.map((name) => [name, line(name)]));
    fill($("order-lines"), [...rows.values()].map(({ item }) => item));
  }
  for (const [name, { item, swatch, supply, input }] of rows) {
    const [key, quantity] = [types.get(name), quantities.get(name) ?? 0];
    swatch.textContent = key?.code ?? "…";
    swatch.style.setProperty("--tint", key?.tint ?? "#fff");
    supply.textContent = key?.available.toLocaleString("en") ?? "";
    input.title = supply.title = key ? `${key.available} of ${counted(key.cars, "car")} can be sent` : "";
    item.classList.toggle("ordered", quantity > 0);
    if (Number(input.value) !== quantity) input.value = quantity || "";
  }
  const total = order.reduce((sum, [, quantity]) => sum + quantity, 0);
  const named = settings.take ?? [];
  const sizes = [total && counted(total, "car"), named.length && `${named.length} named`];
  $("order-total").textContent = sizes.filter(Boolean).join(", ");
  fill($("named"), named.map((car) => {
    const onclick = () => changeSettings(`No longer named ${car}`, { take: named.filter((other) => other !== car) });
    return h("li", {}, `Named: ${car}`, h("button", { onclick, ariaLabel: `Remove ${car}` }, "Remove"));
  }));
}

export function showShortages(plan, error) {
  const reasons = new Map(error?.shortages?.map(({ type, reason }) => [type, reason]));
  const missing = new Map(Object.entries(plan?.shortfall ?? {}));
  for (const [name, { note, input }] of rows) {
    const unsent = missing.has(name) && `${counted(missing.get(name), "car")} cannot be sent.`;
    fill(note, [reasons.get(name), reasons.has(name) && partialButton(), unsent]);
    note.className = reasons.has(name) ? "problem" : "warning";
    input.ariaInvalid = reasons.has(name);
  }
  const first = $("order-lines").querySelector(".problem");
  if (first && !$("order-lines").contains(document.activeElement)) {
    $("order-lines").scrollTop = first.parentNode.offsetTop - $("order-lines").offsetTop;
  }
}

export function partialButton() {
  function onclick() {
    changeSettings("Allowed a partial plan", { partial: true });
    $("plan").focus({ preventScroll: true }); // this button is about to go
  }
  return h("button", { onclick, className: "partial" }, "Send as many as possible");
}

function line(name) {
  const swatch = h("span", { className: "swatch", ariaHidden: true });
  const supply = h("span", { className: "quiet" });
  const input = h("input", { type: "number", min: 0, step: 1, placeholder: "0", inputMode: "numeric" });
  input.ariaLabel = `Order of ${name}`;
  const note = h("p");
  input.oninput = () => setQuantity(name, Number(input.value));
  const item = h("li", {}, h("label", {}, swatch, h("b", {}, name), supply, input), note);
  return { item, swatch, supply, input, note };
}

function setQuantity(name, quantity) {
  change(`Order of ${name}`, { order: [...new Map(state().order).set(name, quantity)] }, true);
}

$("clear-order").onclick = () => change("Cleared the order", { order: [], settings: { ...state().settings, take: [] } });
$("add-line").onsubmit = (event) => {
  event.preventDefault();
  const name = $("new-line").value.trim();
  $("new-line").value = "";
  if (name && !rows.has(name)) setQuantity(name, 1);
  rows.get(name)?.input.select();
};
