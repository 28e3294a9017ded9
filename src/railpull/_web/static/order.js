// The order: a line for each of the yard's types, the named cars, and what was left over.

import { ask } from "./api.js";
import { $, counted, fill, h, redraw } from "./dom.js";
import { NO_ORDER, change, draft, namedCars, order, unnameCar } from "./draft.js";
import { chooseFile } from "./files.js";
import { recall, remember } from "./local.js";
import { closeButton, notify, offer } from "./notices.js";
import { destinationInput, orderLine } from "./order_line.js";
import { chooseColumns } from "./picker.js";
import { at, session } from "./session.js";

let rows = new Map(); // by type

const hasDestinations = ({ lines, named }) => [...lines, ...named].some(({ to }) => to);

export function showOrder() {
  const { lines, destinations } = draft();
  const addressed = hasDestinations(draft()) || recall(`destinations ${session.yard.id}`, false);
  $("with-destinations").checked = addressed;
  arrange(lines);
  const keys = new Map(session.yard.types.map((key) => [key.type, key]));
  for (const [type, row] of rows)
    row.show(
      keys.get(type),
      lines.filter((line) => line.type === type),
      addressed,
    );
  filterTypes();
  const [total, named] = [lines.reduce((sum, { quantity }) => sum + quantity, 0), namedCars()];
  $("order-total").textContent = [total && counted(total, "car"), named.length && `${named.length} named`]
    .filter(Boolean)
    .join(", ");
  redraw($("named"), [session.yard.id, named.map(({ car }) => car), addressed], () =>
    named.map((car) => namedLine(car, addressed)),
  );
  redraw($("destinations"), destinations, () => destinations.map((value) => h("option", { value })));
  showLeftOver();
}

/** What is ordered moves to the top, but not while the dispatcher is working down the list. */
function arrange(lines) {
  const standing = session.yard.types.filter(({ cars }) => cars).map(({ type }) => type);
  const names = [...new Set([...lines.map(({ type }) => type), ...standing])];
  const working = $("order-lines").contains(document.activeElement);
  if (working ? names.every((name) => rows.has(name)) : String(names) === String([...rows.keys()])) return;
  rows = new Map(names.map((name) => [name, rows.get(name) ?? orderLine(name)]));
  fill(
    $("order-lines"),
    [...rows.values()].map(({ item }) => item),
  );
}

function filterTypes() {
  const query = $("type-query").value.trim();
  const found = [...rows.keys()].filter((type) => type.toLowerCase().includes(query.toLowerCase()));
  for (const [type, { item }] of rows) item.hidden = !found.includes(type);
  Object.assign($("add-line"), {
    hidden: found.length > 0 || !query,
    textContent: `Add a line for ${query}`,
  });
  return found;
}

function namedLine({ car, to }, addressed) {
  const address = (value) =>
    change({ named: namedCars().map((one) => (one.car === car ? { ...one, to: value } : one)) }, true);
  const remove = Object.assign(
    closeButton(() => unnameCar(car)),
    { ariaLabel: `Do not name ${car}` },
  );
  const input = addressed && Object.assign(destinationInput(car, address), { value: to });
  return h("li", { className: "row" }, h("i", { className: "mark take" }), h("span", {}, car), input, remove);
}

function showLeftOver() {
  const left = session.yard.left_over?.entry === draft().declined ? null : session.yard.left_over;
  redraw($("left-over"), [session.yard.id, left], () => {
    if (!left) return [];
    const text = left.lines
      .map(({ type, quantity, to }) => `${quantity} ${type}${to && ` for ${to}`}`)
      .join(", ");
    const decline = () => change({ declined: left.entry });
    return [
      offer(`Left over from the last pull: ${text}.`, "Add to the order", () => addLeftOver(left), decline),
    ];
  });
}

function addLeftOver(left) {
  const { lines, named } = order();
  for (const line of left.lines) {
    const same = lines.find(({ type, to }) => type === line.type && to === line.to);
    if (same) same.quantity += line.quantity;
    else lines.push(line);
  }
  const more = left.named.filter(({ car }) => !named.some((one) => one.car === car));
  change({ lines, named: [...namedCars(), ...more], declined: left.entry });
}

export function showShortages(shortfall, shortages) {
  const available = new Map(shortages.map(({ type, available }) => [type, available]));
  const missing = new Map(Object.entries(shortfall));
  for (const [type, row] of rows) row.showShortage(available.get(type), missing.get(type));
}

export async function openOrder(file) {
  async function read({ sheet, column }) {
    const { lines, named, warnings } = await ask(at("order"), {
      file,
      settings: { "order-sheet": sheet, column },
    });
    document.activeElement.blur();
    change({ ...NO_ORDER, lines, named });
    notify("", warnings);
  }
  await read({}).catch((error) =>
    chooseColumns(file, {}, { roles: ["type", "quantity", "car", "to"], options: [] }, read, error),
  );
}

$("open-order").onclick = () => chooseFile(openOrder);
$("clear-order").onclick = () => change(NO_ORDER);
$("with-destinations").onchange = ({ target: { checked } }) => {
  remember(`destinations ${session.yard.id}`, checked);
  const totals = new Map();
  for (const { type, quantity } of draft().lines) totals.set(type, (totals.get(type) ?? 0) + quantity);
  const lines = [...totals].map(([type, quantity]) => ({ type, quantity, to: "" }));
  change(checked ? {} : { lines, named: namedCars().map((car) => ({ ...car, to: "" })) });
};
$("type-query").oninput = filterTypes;
$("find-type").onsubmit = $("add-line").onclick = (event) => {
  event.preventDefault();
  const [found, query] = [filterTypes(), $("type-query").value.trim()];
  if (!query) return;
  const type = found.find((name) => name.toLowerCase() === query.toLowerCase()) ?? found[0] ?? query;
  $("type-query").value = "";
  change(rows.has(type) ? {} : { lines: [...draft().lines, { type, quantity: 1, to: "" }] });
  rows.get(type).focus();
};
